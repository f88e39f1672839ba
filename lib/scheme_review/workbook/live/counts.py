"""All the claim counts that the payment models are measured against."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

from scheme_review.review.basis import FinalisationBasis
from scheme_review.workbook.formula import Cell, Term, smaller
from scheme_review.workbook.live.claim_numbers import ClaimNumbers, project_claims, with_utilisation
from scheme_review.workbook.live.data import Data
from scheme_review.workbook.live.projections import Projection, full_horizon
from scheme_review.workbook.live.selections import Ratio, adopt
from scheme_review.workbook.live.tails import repeat_last
from scheme_review.workbook.live.triangles import Grid, combine, opening_balances
from scheme_review.workbook.page import COUNT, MONEY, PERCENT, Block, Page


@dataclass(frozen=True)
class Flow:
    past: Grid
    future: Projection


@dataclass(frozen=True)
class Counts:
    """`flows` has the claims behind `ppac` and `ppcf`, if the basis has finalisation rates."""

    claims: Mapping[str, ClaimNumbers]
    flows: Mapping[str, Flow]


def count_claims(page: Page, data: Data) -> Counts:
    """Project each kind of claim, then run off the active claims."""
    basis = data.portfolio.basis
    claims = {kind: project_claims(page, data, kind) for kind in basis.claims}
    for kind in basis.claims:
        claims[kind] = with_utilisation(page, data.portfolio, kind, claims)
    if basis.finalisation and (reports := claims["all"].future):
        return Counts(claims, _finalise(page, data, basis.finalisation, reports))
    return Counts(claims, {})


def _finalise(
    page: Page, data: Data, basis: FinalisationBasis, reports: Projection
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
    page.heading("Finalisation rates", "Claims finalised over claims handled.")
    adopted = adopt(page, Ratio(finalised, handled.cells, PERCENT, neutral=1.0), basis.select)
    page.heading("Rates projected", "At most 100%. The last applies to every later year.")
    block = Block(page, "Development", {"rate": "Rate"}, active.headings, PERCENT, ("row",))
    rates = {d: block.put("rate", d, smaller(rate, 1)) for d, rate in adopted.items()}
    future_opening, future_finalised = _run_off(page, data, active, rates, reports)
    return {"ppac": Flow(opening, future_opening), "ppcf": Flow(finalised, future_finalised)}


def _run_off(
    page: Page, data: Data, active: Grid, rates: Mapping[int, Cell], reports: Projection
) -> tuple[Projection, Projection]:
    portfolio, horizon = data.portfolio, full_horizon(data.portfolio)
    page.heading(
        "Projected claims active at the start of the year",
        "The year before's, plus its reports, less its claims finalised.",
    )
    opening = Projection(page, portfolio, horizon, COUNT, is_balance=True)
    page.heading("Projected claims finalised", "Opening claims plus reports, times the rate.")
    finalised = Projection(page, portfolio, horizon, COUNT)
    for year in portfolio.accident_years:
        carried: Term = active.diagonal().get(year, 0)
        for ahead in opening.ahead:
            handled = opening.put(year, ahead, carried) + reports.at(year, ahead)
            rate = repeat_last(rates, active.developments, portfolio.year - year + ahead)
            carried = handled - finalised.put(year, ahead, handled * rate)
    return opening.add_totals(), finalised.add_totals()
