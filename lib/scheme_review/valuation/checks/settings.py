"""Settings that name what does not exist, have no effect, or contradict each other."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping

from scheme_review.review.fields import entry_at, span
from scheme_review.review.paths import Path, setting_at
from scheme_review.review.portfolio import Portfolio, claims_file
from scheme_review.review.selection import Dated
from scheme_review.valuation.faults import Fault, Weight, listed, under, unknown
from scheme_review.valuation.models import models_of
from scheme_review.valuation.tails import RUN_OFF_YEARS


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
    for group in basis.groups:
        for model in models_of(portfolio, group).values():
            yield from model.needs(portfolio, group)


def unknown_names(portfolio: Portfolio) -> Iterator[Fault]:
    basis, kinds = portfolio.basis, ["all", *portfolio.description.claims]
    for group in portfolio.groups:
        if group not in basis.groups:
            yield Fault(("groups",), f"Add a basis for the payment group '{group}'.")
    yield from unknown(("groups",), basis.groups, portfolio.groups, "a group in review.yml")
    yield from unknown(("claims",), basis.claims, kinds, "a kind of claim in review.yml")
    for number, change in enumerate(basis.benefit_changes):
        path = ("benefit_changes", number, "change")
        yield from unknown(path, change.change, portfolio.groups, "a group in review.yml")
    for kind, claims in basis.claims.items():
        if claims.utilisation:
            where = ("claims", kind, "utilisation")
            yield from unknown(where, [claims.utilisation.of], basis.claims, "under claims:")
    if basis.finalisation and "all" not in basis.claims:
        yield Fault(("finalisation",), "Finalisation rates need claim numbers. Add claims: all:.")
    if basis.half_year and not basis.finalisation:
        yield Fault(("half_year",), "The comparison needs finalisation rates. Add finalisation:.")
    for group in basis.groups:
        for name, model in models_of(portfolio, group).items():
            yield from under(("groups", group, name), model.check_basis(portfolio, group))


def setting_faults(portfolio: Portfolio) -> Iterator[Fault]:
    basis, years = portfolio.basis, portfolio.years_in_triangle
    ages = [portfolio.development_of(year) for year in reversed(years)]
    if basis.half_year:
        yield from uncovered(("half_year", "shares"), basis.half_year.shares, ages)
    if basis.large_claims:
        yield from uncovered(("large_claims", "factors"), basis.large_claims.factors, ages)
    for group in basis.groups:
        yield from under(("groups", group), _group_faults(portfolio, group))
    for path, message in (*_idle(portfolio), *_idle_cases(portfolio)):
        yield Fault(path, message, Weight.REFUSAL)
    yield from _dates(portfolio)


def uncovered(path: Path, entries: Mapping[str, object], periods: Iterable[int]) -> Iterator[Fault]:
    if missing := listed(period for period in periods if entry_at(entries, period) is None):
        yield Fault(path, f"Nothing covers development {missing}. Add it, or use a span like 9+.")


def dated_amounts(portfolio: Portfolio) -> Iterator[tuple[Path, Dated]]:
    """Every setting of the basis that holds money, by its path."""
    for group in portfolio.basis.groups:
        for name, model in models_of(portfolio, group).items():
            yield from ((("groups", group, name, *path), each) for path, each in model.amounts())


def _group_faults(portfolio: Portfolio, group: str) -> Iterator[Fault]:
    basis, years = portfolio.basis.groups[group], portfolio.years_in_triangle
    ages = {year: portfolio.development_of(year) for year in reversed(years)}
    unweighted = [age for year, age in ages.items() if basis.weights_at(year, age) is None]
    yield from uncovered(("weights",), {}, unweighted)
    separate = portfolio.accident_years[int(portfolio.open_ended) :]
    shown = f"Choose one from {separate[0]} to {separate[-1]}." if len(separate) else ""
    for text in basis.weights_by(accident_year=True):
        if not any(year in span(text) for year in separate):
            yield Fault(("weights", text), f"No such accident year is projected alone. {shown}")
    for year in basis.ultimates:
        paid = portfolio.triangle(f"payments_{group}").to_date().dropna()
        if year not in separate:
            yield Fault(("ultimates", year), f"No such accident year is projected alone. {shown}")
        elif year not in paid.index or portfolio.year - year > portfolio.payments.last_age:
            message = "The triangle does not have all that this year has paid. Add its payments."
            yield Fault(("ultimates", year), message)
        elif abs(basis.ultimates[year].value) < abs(paid[year]):
            message = (
                f"This is less than the {paid[year]:,.0f} already paid, so it expects refunds."
            )
            yield Fault(("ultimates", year), message, Weight.WARNING)
    for name, model in models_of(portfolio, group).items():
        if model.trend_years and not model.yearly_cost:
            message = "No trend is fitted to this model, so this has no effect. Remove it."
            yield Fault((name, "trend_years"), message, Weight.REFUSAL)


def _idle(portfolio: Portfolio) -> Iterator[tuple[Path, str]]:
    basis = portfolio.basis
    if basis.indexing == "none" and portfolio.wage_index is not None:
        yield ("indexing",), "There is a wage index, and it is used. Remove one or the other."
    if (basis.last_cash_flow_year or 0) > max(RUN_OFF_YEARS, len(portfolio.accident_years)):
        yield ("last_cash_flow_year",), f"Payments end after {RUN_OFF_YEARS} years. Remove this."
    oldest = portfolio.development_of(portfolio.accident_years[0])
    for kind, claims in basis.claims.items():
        pooled = portfolio.triangles[claims_file(kind)].open_ended
        if claims.older_years_report and not (
            pooled and basis.conventions.pooled_years == "claim_counts"
        ):
            message = (
                "This is for an open-ended column under pooled_years: claim_counts. Remove it."
            )
            yield ("claims", kind, "older_years_report"), message
        if claims.utilisation and claims.utilisation.of == kind:
            yield (
                ("claims", kind, "utilisation"),
                "These claims cannot be a share of themselves. Set of:.",
            )
        for text in claims.utilisation.rates if claims.utilisation else ():
            if span(text).start > oldest or span(text)[-1] < portfolio.first_development:
                message = "No accident year is at this development. Correct or remove it."
                yield ("claims", kind, "utilisation", "rates", text), message


def _idle_cases(portfolio: Portfolio) -> Iterator[tuple[Path, str]]:
    basis = portfolio.basis
    needs = {"finalisation": "finalisation", "ibnr": "claims", "first_reporting": "claims"}
    for name, shock in basis.sensitivities.items():
        if not any(change for setting, change in shock if setting != "label"):
            yield ("sensitivities", name), "This case changes nothing. Give a change, or remove it."
        for setting, block in needs.items():
            if getattr(shock, setting) and not getattr(basis, block):
                message = f"The basis has no {block}:, so this has no effect. Remove it."
                yield ("sensitivities", name, setting), message


def _dates(portfolio: Portfolio) -> Iterator[Fault]:
    last = portfolio.last
    for path, amount in dated_amounts(portfolio):
        before = setting_at(last.basis, path) if last else None
        if not amount.money_of:
            continue
        if amount.money_of > portfolio.year:
            yield Fault(
                (*path, "money_of"),
                f"This is after the valuation. Give {portfolio.year} or earlier.",
            )
        elif (
            isinstance(before, Dated)
            and before.amounts != amount.amounts
            and amount.money_of < portfolio.year
        ):
            message = (
                f"This amount is new, but is read as in the money of {amount.money_of}. "
                "If it is in "
                "this year's, remove money_of."
            )
            yield Fault(path, message, Weight.WARNING)


def unset(portfolio: Portfolio) -> Iterator[Fault]:
    basis = portfolio.basis
    placeholders: list[tuple[Path, str]] = []
    given = any(name.startswith("current_values/") for name in portfolio.triangles)
    if portfolio.wage_index is None and basis.indexing is None and not given:
        message = "Past payments are not indexed. Add data/wage_index.csv, or set indexing: none."
        placeholders.append((("indexing",), message))
    if basis.provision and basis.provision.claims_handling is None:
        message = "No claims handling expenses are allowed for. Set a rate, even if 0%."
        placeholders.append((("provision", "claims_handling"), message))
    if basis.provision and basis.provision.risk_margin is None:
        message = "There is no risk margin. Set one, or risk_margin: none."
        placeholders.append((("provision", "risk_margin"), message))
    return (Fault(path, message, Weight.PLACEHOLDER) for path, message in placeholders)
