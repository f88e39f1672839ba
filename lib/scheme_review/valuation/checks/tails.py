"""Tails that are unset, that do not decay, or that reach years which the data does not have."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import compress

import numpy as np

from scheme_review.review.tails import PatternTail
from scheme_review.valuation.faults import Fault, Weight
from scheme_review.valuation.pool import SLOWEST_DECAY, STAND_IN_DECAY
from scheme_review.valuation.selections import Adopted, SelectionSet
from scheme_review.valuation.tails import LEFT_OVER, RUN_OFF_YEARS, fitted_line, tail_start
from scheme_review.valuation.valuation import Valuation


def tail_faults(valuation: Valuation, each: SelectionSet) -> Iterator[Fault]:
    adopted, tail, path = valuation.selected[each.name], each.tail, each.tail_path
    in_group = each.path[0] == "groups"
    if (
        path
        and tail is None
        and in_group
        and not adopted.ratio.open_ended
        and _is_used(valuation, each)
    ):
        message = "Nothing is paid after the triangle ends. Set a tail, or tail: none."
        if each.repeats:
            message = (
                "The last selection repeats for ever. Set tail: to repeat, none, or {until: 20}."
            )
        always = not each.repeats and path[:-1] == each.path[:3]
        yield Fault(path, message, Weight.PLACEHOLDER if always else Weight.NEW_PLACEHOLDER)
    if isinstance(tail, PatternTail) and tail.curve:
        yield from (fault._replace(path=path) for fault in _curve_faults(adopted, tail))
    if adopted.pool_decay is not None and not adopted.pool_decay < SLOWEST_DECAY:
        message = (
            f"The open-ended column shows no run-off, so a decay of {STAND_IN_DECAY} stands in. "
            "Set tail: {decay: ...}."
        )
        yield Fault(path, message, Weight.NEW_PLACEHOLDER)
    if in_group and path and _is_used(valuation, each):
        yield from _older_years(valuation, each)


def _is_used(valuation: Valuation, each: SelectionSet) -> bool:
    """Whether its model has weight, or serves one that has."""
    _, group, name, *_ = each.path
    estimate = valuation.groups[group]
    weighted = compress(estimate.experiences.values(), np.nansum(estimate.weights.to_numpy(), 0))
    return any(name in (each.name, *each.model.draws_on()) for each in weighted)


def _curve_faults(adopted: Adopted, tail: PatternTail) -> Iterator[Fault]:
    slope, _ = fitted_line(adopted, tail)
    if np.isnan(slope):
        yield Fault(
            (), "A curve needs two periods that show development. Change fit, or give a decay."
        )
    elif slope >= 0:
        yield Fault((), "The fitted curve does not decay. Fit other periods, or give the tail.")
    elif tail.curve == "inverse_power" and slope >= -1 and tail.until is None:
        message = (
            f"This curve falls so slowly that it stops only after {RUN_OFF_YEARS} years. "
            "Add until:."
        )
        yield Fault((), message, Weight.WARNING)
    elif (
        share := adopted.curve[tail_start(adopted, tail) :].sum() / (adopted.curve.sum() or 1)
    ) > 0.5:
        message = (
            f"This curve puts {share:.0%} of the cost in the tail. Check its fit, or add until:."
        )
        yield Fault((), message, Weight.WARNING)


def _older_years(valuation: Valuation, each: SelectionSet) -> Iterator[Fault]:
    """Where the data cannot say how many years are still in the tail, or how large they were."""
    portfolio, curve = valuation.portfolio, np.abs(valuation.selected[each.name].curve)
    tail, known = each.tail, portfolio.first_accident_year is not None
    if known or portfolio.basis.older_years:
        return
    # A steady scheme has this much outstanding on the years older than each age.
    older = curve[::-1].cumsum().cumsum()[::-1]
    missed = older[len(portfolio.accident_years) + 1] > LEFT_OVER / 20 * older[1]
    if each.repeats:  # Its curve is no pattern, so judge by the oldest year that the data has.
        left = valuation.groups[each.path[1]].models[each.path[2]].abs().sum(axis=1)
        missed = tail is not None and left.iloc[0] > LEFT_OVER / 100 * left.sum()
    if missed and not portfolio.open_ended:
        message = (
            "The tail would still be paying on years before "
            f"{portfolio.accident_years[0]}, which the "
            "data does not have. If there were any, add them, or older_years."
        )
        yield Fault(each.tail_path, message, Weight.WARNING)
    stops = isinstance(tail, PatternTail) and (
        tail.until is not None or tail.curve == "inverse_power"
    )
    if (
        portfolio.open_ended
        and stops
        and portfolio.basis.conventions.pooled_years == "own_payments"
    ):
        message = (
            "How soon the open-ended column ends depends on the sizes of "
            "years older than the data. "
            "They are taken to have grown as later years did."
        )
        yield Fault(each.tail_path, message, Weight.WARNING)
