"""All the claim counts that the payment models are measured against."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace

from scheme_review.review.basis import FinalisationBasis
from scheme_review.review.portfolio import Portfolio
from scheme_review.workbook.formula import Cell, Term, smaller
from scheme_review.workbook.live.averages import Ratio
from scheme_review.workbook.live.claim_numbers import ClaimNumbers, project_claims, with_utilisation
from scheme_review.workbook.live.curves import Curve, curve_block, repeated
from scheme_review.workbook.live.data import Data
from scheme_review.workbook.live.projections import Projection, full_horizon
from scheme_review.workbook.live.selections import adopt
from scheme_review.workbook.live.triangles import Grid, combine, opening_balances
from scheme_review.workbook.page import COUNT, MONEY, PERCENT, Block, Page, labels


@dataclass(frozen=True)
class Flow:
    past: Grid
    future: Projection


@dataclass(frozen=True)
class Counts:
    """`flows` has the claims `active` and `finalised`, if the basis has finalisation rates."""

    claims: Mapping[str, ClaimNumbers]
    flows: Mapping[str, Flow]


def count_claims(page: Page, data: Data) -> Counts:
    """Project each kind of claim, then run off the active claims."""
    basis = data.portfolio.basis
    claims = {kind: project_claims(page, data, kind) for kind in basis.claims}
    for kind in basis.claims:
        claims[kind] = with_utilisation(page, data.portfolio, kind, claims)
    if basis.finalisation and (reports := claims["all"].future):
        return Counts(claims, _finalise(page, data, basis.finalisation, claims["all"], reports))
    return Counts(claims, {})


def latest_balances(
    page: Page,
    portfolio: Portfolio,
    balances: Grid,
    carried: Callable[[Term, int, int], Term],
    number: str,
) -> dict[int, Cell]:
    """Active claims or case estimates at the valuation date, by accident year.

    A year that has left the triangle is `carried` on from its last balance, an age at a time.
    """
    latest, last = balances.diagonal(), balances.last_age
    gone = [year for year in portfolio.accident_years if portfolio.year - year > last]
    gone = [year for year in gone if year + last in balances.periods]
    if not gone or portfolio.basis.older_years:
        return latest
    page.heading(
        "Years that have left the triangle",
        "Each is carried on from its last balance to the valuation date, as the others will be.",
    )
    ages = {
        age: str(age + balances.developments[0])
        for age in range(last, portfolio.year - gone[0] + 1)
    }
    block = Block(page, "Accident year, by development", labels(gone), ages, number)
    seen = balances.column(-1)
    for year in gone:
        latest[year] = block.put(year, last, seen.get(year + last, 0))
        for age in range(last + 1, portfolio.year - year + 1):
            latest[year] = block.put(year, age, carried(latest[year], year, age))
    return latest


def _finalise(
    page: Page, data: Data, basis: FinalisationBasis, claims: ClaimNumbers, reports: Projection
) -> dict[str, Flow]:
    active, reported = data.yearly("claims_active"), data.yearly("claims_reported")
    page.part("Finalisation")
    page.heading("Active at the start of the year", "The claims active at the end of the last.")
    opening = opening_balances(page, active)
    page.heading("Claims handled", "Those active at the start of the year, plus those reported.")
    both = {
        at: cell + reported.cells.get(at, 0)
        for at, cell in opening.cells.items()
        if at in reported.cells
        or (at[0] in reported.periods and at[1] not in reported.developments)
    }
    handled = active.like(page, MONEY, both)
    page.heading("Claims finalised", "Those handled that are not active at the end of the year.")
    finalised = active.like(page, MONEY, combine(handled, active, Cell.__sub__))
    portfolio = data.portfolio
    ratio = Ratio(
        ("Finalisation rates", "Claims finalised over claims handled."),
        replace(finalised, open_ended=portfolio.open_ended),
        handled.cells,
        PERCENT,
        neutral=1.0,
        last_resort=portfolio.part_years,
    )
    adopted = repeated(adopt(page, ratio, basis.select))
    page.heading("Rates projected", "At most 100%. The last applies to every later year.")
    block = curve_block(page, active, ["Rate"], len(adopted.cells), PERCENT)
    capped = [block.put("Rate", age, smaller(rate, 1)) for age, rate in enumerate(adopted.cells)]
    rates = Curve(capped, endless=True)

    def carried(balance: Term, year: int, age: int) -> Term:
        return (balance + claims.incurred(year) * claims.share_reported(age)) * (1 - rates.at(age))

    latest = latest_balances(page, portfolio, active, carried, COUNT)
    to_handle, to_finalise = _run_off(page, portfolio, latest, rates, reports)
    return {"active": Flow(opening, to_handle), "finalised": Flow(finalised, to_finalise)}


def _run_off(
    page: Page, portfolio: Portfolio, active: Mapping[int, Cell], rates: Curve, reports: Projection
) -> tuple[Projection, Projection]:
    horizon = full_horizon(portfolio)
    page.heading(
        "Projected claims active at the start of the year",
        "The year before's, plus its reports, less its claims finalised.",
    )
    opening = Projection(page, portfolio, horizon, COUNT, is_balance=True)
    page.heading("Projected claims finalised", "Opening claims plus reports, times the rate.")
    finalised = Projection(page, portfolio, horizon, COUNT)
    for year in portfolio.accident_years:
        carried: Term = active.get(year, 0)
        for ahead in range(1, horizon + 1):
            handled = opening.put(year, ahead, carried) + reports.at(year, ahead)
            rate = rates.at(portfolio.year - year + ahead)
            carried = handled - finalised.put(year, ahead, handled * rate)
    return opening.add_totals(), finalised.add_totals()
