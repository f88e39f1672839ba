"""What shows only when the basis is applied: a projection that is missing, endless or a guess."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

import numpy as np
import pandas as pd

from scheme_review.review.basis import BenefitChange
from scheme_review.review.portfolio import Portfolio, claims_file
from scheme_review.valuation.checks.averages import empty_averages, small_uplifts
from scheme_review.valuation.checks.tails import tail_faults
from scheme_review.valuation.claim_numbers import claims_history
from scheme_review.valuation.faults import Fault, Weight, listed, under
from scheme_review.valuation.groups import GroupEstimate
from scheme_review.valuation.valuation import Valuation, selection_sets, value

LARGEST = 1e18  # A projection past this has run away.


def projection_faults(portfolio: Portfolio) -> Iterator[Fault]:
    for kind in portfolio.basis.claims:
        if claims_history(portfolio, kind).latest["total"].isna().all():
            yield Fault(
                ("claims", kind), "No accident year has all its reports. Add the missing cells."
            )
            return
    valuation = value(portfolio)
    faults = list(_model_faults(valuation))
    yield from faults
    if any(fault.weight is Weight.ERROR for fault in faults):
        return
    if unusable := list(_unusable(valuation)):
        yield from unusable
        return
    for each in selection_sets(portfolio).values():
        yield from empty_averages(valuation, each)
        yield from small_uplifts(valuation, each)
        yield from tail_faults(valuation, each)
    for kind in portfolio.basis.claims:
        yield from under(("claims", kind), _claim_doubts(valuation, kind))
    yield from _benefit_faults(valuation)
    yield from _unmoved_cases(valuation)
    if valuation.provision.total <= -1:  # Less is rounding, where nothing is outstanding.
        yield _negative_provision(valuation)


def _model_faults(valuation: Valuation) -> Iterator[Fault]:
    for group, estimate in valuation.groups.items():
        check = partial(_estimate_faults, group, estimate)
        yield from valuation.portfolio.memo.recall(("faults", group), estimate, check)


def _estimate_faults(group: str, estimate: GroupEstimate) -> list[Fault]:
    faults: list[Fault] = []
    for name, each in estimate.experiences.items():
        found = each.model.check_projection(each, estimate.selected, estimate.weights[name])
        faults += under(("groups", group, name), found)
    return faults


def _unusable(valuation: Valuation) -> Iterator[Fault]:
    sound = True
    for group, estimate in valuation.groups.items():
        cash = estimate.adopted
        if years := listed(cash.index[np.isnan(cash.to_numpy()).any(axis=1)]):
            message = (
                f"Accident years {years} cannot be projected: some of their past payments, claims "
                "or case estimates are unknown. Add them, or use another model."
            )
        elif not np.abs(cash.to_numpy()).max() < LARGEST:
            message = "The projection grows without limit. Check its selections and tail."
        else:
            continue
        sound = False
        yield Fault(("groups", group), message)
    if sound and not abs(valuation.provision.total) < LARGEST:
        yield Fault(
            (), "The provision is not a finite amount. Check the rates, allowances and margin."
        )


def _claim_doubts(valuation: Valuation, kind: str) -> Iterator[Fault]:
    portfolio, numbers = valuation.portfolio, valuation.counts.claims[kind]
    history = claims_history(portfolio, kind)
    first = history.cumulative.cells.index[0]
    if (
        history.cumulative.period == "quarter"
        and first % 4
        and first // 4 not in portfolio.part_years
    ):
        message = (
            f"{claims_file(kind)} covers only part of {first // 4}, so that year is left out. Add "
            "its other quarters, with 0 if there were no claims."
        )
        yield Fault((), message, Weight.WARNING)
    latest, curve = history.latest, valuation.selected[f"claims.{kind}"].curve
    unknown = latest[
        latest["total"].isna() & (latest.index >= (portfolio.first_accident_year or 0))
    ]
    reporting = [
        year for year in unknown.index if curve[history.cumulative.latest - year + 1 :].any()
    ]
    if (
        reporting
        and kind == "all"
        and history.cumulative.period == "year"
        and portfolio.basis.finalisation
    ):
        message = (
            f"Reports to date are unknown for {listed(reporting)}, so no more are projected. Add "
            "claims_reported_opening."
        )
        yield Fault((), message, Weight.WARNING)
    if years := listed(numbers.ibnr.index[numbers.ibnr < -0.5]):
        if portfolio.basis.claims[kind].utilisation:
            message = f"This gives fewer claims than are already reported for {years}. Raise it."
            yield Fault(("utilisation",), message, Weight.WARNING)
        elif kind in portfolio.tables.get("claims_to_date", ()):
            message = f"claims_to_date is above the ultimate count for {years}. Review the factors."
            yield Fault((), message, Weight.WARNING)


def _benefit_faults(valuation: Valuation) -> Iterator[Fault]:
    portfolio = valuation.portfolio
    for number, change in enumerate(portfolio.basis.benefit_changes):
        path = ("benefit_changes", number)
        estimates = [valuation.groups[group] for group, rate in change.change.items() if rate]
        reach = [
            portfolio.first_development + len(np.trim_zeros(estimate.blended.to_numpy()[-1], "b"))
            for estimate in estimates
        ]
        if not change.change:
            yield Fault((*path, "change"), "Give a payment group and its change.", Weight.REFUSAL)
        if reach and change.from_development > max(*reach, portfolio.payments.cells.columns[-1]):
            message = (
                "Nothing is paid this late, so the change has no effect. Correct or remove it."
            )
            yield Fault((*path, "from_development"), message, Weight.REFUSAL)
        if estimates and _starts_in_pool(portfolio, change):
            message = (
                "This starts within the open-ended column, whose payments are not known by "
                "year, so its effect there is estimated."
            )
            yield Fault(path, message, Weight.WARNING)
        if not all(each.settled for each in estimates):
            message = (
                "No level of benefits fits both this change and the payments, so its effect is "
                "rough. Look for negative payments, or give it as a share of payments."
            )
            yield Fault(path, message, Weight.WARNING)
        if any(each.levels and (each.levels.future < 0).any(axis=None) for each in estimates):
            message = "This takes off more than the payments that it affects. Correct the change."
            yield Fault((*path, "change"), message, Weight.REFUSAL)


def _starts_in_pool(portfolio: Portfolio, change: BenefitChange) -> bool:
    """Whether it parts payments that were pooled before the data began, or only pooled ages."""
    if not portfolio.open_ended or portfolio.basis.conventions.pooled_years != "own_payments":
        return False
    cells = portfolio.payments.cells
    pooled = cells.index[0] - portfolio.payments.last_age
    began = portfolio.first_accident_year or 0
    return (
        began < change.from_accident_year <= pooled or change.from_development > cells.columns[-1]
    )


def _unmoved_cases(valuation: Valuation) -> Iterator[Fault]:
    """Only a warning, since a change of weights would give such a case its effect again."""
    counted = any(
        estimate.weights[name].any() and not each.model.holds_growth
        for estimate in valuation.groups.values()
        for name, each in estimate.experiences.items()
    )
    basis = valuation.portfolio.basis
    for name, shock in basis.sensitivities.items() if basis.claims and not counted else ():
        if shock.ibnr or shock.first_reporting or shock.finalisation:
            message = "No model that has weight uses claim numbers, so a change in them shows nil."
            yield Fault(("sensitivities", name), f"{message} Remove it.", Weight.WARNING)


def _negative_provision(valuation: Valuation) -> Fault:
    """Points to the likeliest cause: the lowest payment of the group that is lowest."""
    group = min(valuation.groups, key=lambda name: valuation.groups[name].adopted.to_numpy().sum())
    message = f"The provision is negative: {valuation.provision.total:,.0f}. Check the selections"
    cells: pd.DataFrame = valuation.portfolio.triangle(f"payments_{group}").cells
    if (lowest := cells.min().min()) < 0:
        development = cells.min().idxmin()
        message += (
            f", and the payment of {lowest:,.0f} in data/{valuation.portfolio.key}/payments_{group}"
            f" (financial year {cells[development].idxmin()}, development {development})"
        )
    return Fault(("groups", group), f"{message}.", Weight.WARNING)
