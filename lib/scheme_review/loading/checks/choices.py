"""Warnings of settings that do less than they seem to, or that count something twice."""

from __future__ import annotations

from collections.abc import Iterator

from scheme_review.loading.checks.basis import Fault
from scheme_review.review.fields import span
from scheme_review.review.models import Tail
from scheme_review.review.portfolio import Portfolio
from scheme_review.review.premium import PremiumBasis
from scheme_review.review.selection import Selection
from scheme_review.valuation.provision import held_total
from scheme_review.valuation.valuation import select


def valuation_warnings(portfolio: Portfolio) -> Iterator[Fault]:
    yield from _changes_in_the_data(portfolio)
    yield from _values_in_the_tail(portfolio)


def lost_reinsurance(portfolio: Portfolio) -> bool:
    """Whether recoveries were expected a year ago, and this year's are blank."""
    table = portfolio.tables.get("held_totals")
    if table is None or "reinsurance" not in table:
        return False
    last = table["reinsurance"].get(portfolio.year - 1, 0.0)
    return bool(last > 0) and held_total(portfolio, "reinsurance") is None


def premium_warnings(portfolio: Portfolio, basis: PremiumBasis) -> Iterator[Fault]:
    claims, size = basis.claims, basis.average_size
    if claims.half_year and (claims.frequency or claims.frequency_years) and basis.wages.growth:
        message = (
            "The new year's reports include its growth in wages, which the frequency adds again. "
            "Use one or the other."
        )
        yield ("claims", "half_year"), message
    if size.value:
        return
    allowed = {
        basis.reform and basis.reform.name,
        *(each.label for each in basis.loadings.values()),
    }
    first = portfolio.year - (0 if size.method == "by_group" else size.years - 1)
    for change in portfolio.basis.benefit_changes:
        in_part = size.method != "by_group" and change.first_year_share < 1
        if change.from_accident_year + in_part > first and change.name not in allowed:
            message = (
                f"The average size does not bear all of the benefit change '{change.name}'. Add "
                "a reform or a loading of that name for the rest."
            )
            yield ("average_size",), message


def _changes_in_the_data(portfolio: Portfolio) -> Iterator[Fault]:
    """One year of such payments has little weight in an average, so this waits for two."""
    for number, change in enumerate(portfolio.basis.benefit_changes):
        first = max(change.from_development, portfolio.first_development)
        reached = portfolio.development_of(change.from_accident_year)
        start = change.from_accident_year
        if reached > first and any(
            development >= first
            and _averages_any(selection, range(start, start + reached - development + 1))
            for name, adopted in select(portfolio).items()
            if name.partition(".")[0] in change.change
            for development, selection in adopted.selections.items()
        ):
            message = (
                f"Payments since {portfolio.year - reached + first} already bear this change, so "
                "averages of them count it twice. Leave out those accident years, or remove it."
            )
            yield ("benefit_changes", number), message


def _averages_any(selection: Selection, accident_years: range) -> bool:
    return not selection.is_judgement and bool(
        {*accident_years} - {*selection.without_accident_years}
    )


def _values_in_the_tail(portfolio: Portfolio) -> Iterator[Fault]:
    for group, models in portfolio.basis.groups.items():
        model = models.ppci
        if model and isinstance(model.tail, Tail) and (after := model.tail.after) is not None:
            for periods, selection in model.select.items():
                if selection.is_judgement and span(periods).start > after:
                    message = f"The tail takes over after {after}, so this is not used. Remove it."
                    yield ("groups", group, "ppci", "select", periods), message
