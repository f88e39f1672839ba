"""Does a portfolio's basis cover its data, and is the data there for its basis?"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping

from scheme_review.review.fields import entry_at
from scheme_review.review.models import (
    CaseEstimates,
    Model,
    PaidChainLadder,
    PerClaim,
    PerClaimIncurred,
    PerClaimSettled,
    Tail,
)
from scheme_review.review.portfolio import Portfolio, claims_file
from scheme_review.review.problems import suggestion

# A path into the basis file, and what is wrong there.
Fault = tuple[tuple[object, ...], str]


def needed_files(portfolio: Portfolio) -> Iterator[tuple[str, str]]:
    basis = portfolio.basis
    if not portfolio.groups:
        yield "accident_year_summary", "review.yml gives this portfolio no payment groups"
    for group in portfolio.groups:
        yield f"payments_{group}", "review.yml lists this payment group"
    for kind in basis.claims:
        yield claims_file(kind), "the basis projects these claims"
    for name, setting, why in (
        ("claims_active", "finalisation", "selects finalisation rates"),
        ("large_claims", "large_claims", "makes an allowance for large claims"),
        ("half_year", "half_year", "compares the months after the valuation date"),
    ):
        if getattr(basis, setting):
            yield name, f"the basis {why}. Or remove {setting}: from basis/{portfolio.key}.yml"
    for group, models in basis.groups.items():
        if models.pce:
            own = f"case_estimates_{group}"
            alone = len(portfolio.groups) == 1 and own not in portfolio.triangles
            yield "case_estimates" if alone else own, "the basis projects these case estimates"
        if models.ppcs:
            yield f"claims_settled_{models.ppcs.claims}", "the basis has payments per claim settled"


def unknown_names(portfolio: Portfolio) -> Iterator[Fault]:
    basis, kinds = portfolio.basis, ["all", *portfolio.description.claims]
    for group in portfolio.groups:
        if group not in basis.groups:
            yield ("groups",), f"Add a basis for the payment group '{group}'."
    yield from _among(("groups",), basis.groups, portfolio.groups, "a group in review.yml")
    yield from _among(("claims",), basis.claims, kinds, "a kind of claim in review.yml")
    for number, change in enumerate(basis.benefit_changes):
        path = ("benefit_changes", number, "change")
        yield from _among(path, change.change, portfolio.groups, "a group in review.yml")
    for kind, claims in basis.claims.items():
        if claims.utilisation:
            where = ("claims", kind, "utilisation")
            yield from _among(where, [claims.utilisation.of], basis.claims, "under claims:")
    if basis.finalisation and "all" not in basis.claims:
        yield ("finalisation",), "Finalisation rates need claim numbers. Add claims: all:."
    if basis.half_year and not basis.finalisation:
        yield ("half_year",), "The comparison needs finalisation rates. Add finalisation:."
    for group, models in basis.groups.items():
        for name, model in models.models.items():
            where = ("groups", group, name)
            if isinstance(model, PerClaimIncurred | PerClaimSettled):
                yield from _among(where, [model.claims], basis.claims, "under claims:")
            elif isinstance(model, PerClaim) and not basis.finalisation:
                yield where, "This model needs finalisation rates. Add finalisation:."


def gaps(portfolio: Portfolio) -> Iterator[Fault]:
    """Development periods and accident years for which the basis selects nothing."""
    basis, columns = portfolio.basis, list(portfolio.payments.cells.columns)
    ages = [portfolio.development_of(year) for year in reversed(portfolio.accident_years)]
    for kind, claims in basis.claims.items():
        periods = portfolio.triangles[claims_file(kind)].cells.columns[1:]
        yield from _cover(("claims", kind, "select"), claims.select, periods)
    if basis.finalisation:
        yield from _cover(("finalisation", "select"), basis.finalisation.select, columns)
    if basis.half_year:
        yield from _cover(("half_year", "shares"), basis.half_year.shares, ages)
    if basis.large_claims:
        yield from _cover(("large_claims", "factors"), basis.large_claims.factors, ages)
    for group, models in basis.groups.items():
        if models.weights:
            yield from _cover(("groups", group, "weights"), models.weights, ages)
        for name, model in models.models.items():
            yield from _model_gaps(portfolio, ("groups", group, name), model, columns)


def _model_gaps(
    portfolio: Portfolio, path: tuple[object, ...], model: Model, columns: list[int]
) -> Iterator[Fault]:
    match model:
        case PerClaimIncurred():
            yield from _pattern_gaps(portfolio, path, model.select, model.tail, columns)
        case PerClaim() | PaidChainLadder():
            first = 0 if path[-1] == "ppcf" else 1
            yield from _cover((*path, "select"), model.select, columns[first:])
        case CaseEstimates():
            yield from _cover((*path, "development"), model.development, columns[1:])
            yield from _cover((*path, "payout"), model.payout, columns[1:])
        case PerClaimSettled():
            yield from _cover((*path, "select"), model.select, columns)
            for name, pattern in (("settled", model.settled), ("paid", model.paid)):
                yield from _pattern_gaps(
                    portfolio, (*path, name), pattern.select, pattern.tail, columns
                )
    for number, cell in enumerate(model.overrides if isinstance(model, PerClaim) else ()):
        ahead = cell.development - portfolio.development_of(cell.accident_year)
        if cell.accident_year not in portfolio.accident_years or not 0 < ahead <= 100:
            yield (*path, "overrides", number), "This is not a future cell. Correct or remove it."


def _pattern_gaps(
    portfolio: Portfolio,
    path: tuple[object, ...],
    select: Mapping[str, object],
    tail: object,
    columns: list[int],
) -> Iterator[Fault]:
    after = tail.after if isinstance(tail, Tail) else None
    if after is not None and after not in columns:
        yield (*path, "tail", "after"), f"Choose a period from {columns[0]} to {columns[-1]}."
    if isinstance(tail, Tail) and after is None and not portfolio.open_ended:
        yield (*path, "tail"), "The triangle has no open-ended column, so add after:."
    yield from _cover(
        (*path, "select"), select, [d for d in columns if after is None or d <= after]
    )


def _cover(
    path: tuple[object, ...], entries: Mapping[str, object], periods: Iterable[int]
) -> Iterator[Fault]:
    if missing := [str(period) for period in periods if entry_at(entries, period) is None]:
        yield (
            path,
            f"Nothing covers development {', '.join(missing)}. Add it, or use a span like 9+.",
        )


def _among(
    path: tuple[object, ...], names: Iterable[str], known: Iterable[str], what: str
) -> Iterator[Fault]:
    known = list(known)
    for name in names:
        if name not in known:
            yield (*path, name), f"'{name}' is not {what}. {suggestion(name, known)}"
