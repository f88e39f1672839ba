"""Averages that have nothing to work on, or that are not what they seem."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from scheme_review.review.fields import span
from scheme_review.review.tails import PatternTail
from scheme_review.valuation.checks.selections import is_starting_rule
from scheme_review.valuation.faults import Fault, Weight, listed
from scheme_review.valuation.groups import estimate_group
from scheme_review.valuation.selections import Adopted, SelectionSet
from scheme_review.valuation.tails import last_age, tail_start, takes_pool
from scheme_review.valuation.valuation import Valuation, project

NEGLIGIBLE = 1e-4  # Of the estimate: a selection that moves it less is not depended on.


def empty_averages(valuation: Valuation, each: SelectionSet) -> Iterator[Fault]:
    adopted, tail = valuation.selected[each.name], each.tail
    replaced = isinstance(tail, PatternTail) and not takes_pool(adopted, tail)
    used = tail_start(adopted, tail) if isinstance(tail, PatternTail) and replaced else None
    empty = [d for d in adopted.without_data if d in adopted.values.index[:used]]
    lost = [
        development for development in empty if _leaves_out_payments(valuation, each, development)
    ]
    moving = empty if empty and _depends_on(valuation, each, empty) else []
    moving = [d for d in moving if len(moving) == 1 or _depends_on(valuation, each, [d])]
    for text, rule in each.select.items():
        starting = is_starting_rule(valuation.portfolio, rule)
        path, weight = (*each.path, text), Weight.NEW_PLACEHOLDER if starting else Weight.REFUSAL
        if at := [development for development in lost if development in span(text)]:
            message = (
                f"Payments at development {listed(at)} have nothing to be measured against, so "
                "they would be left out. Weight another model before that, or give a value."
            )
            yield Fault(path, message, weight)
        if at := [d for d in moving if d in span(text) and d not in lost]:
            stand_ins = listed(f"{adopted.values[development]:,.6g}" for development in at)
            message = (
                f"There is nothing to average at development {listed(at)}, and "
                "the estimate depends "
                f"on it ({stand_ins} stands in). Average more years, or give a value."
            )
            yield Fault(path, message, weight)


def small_uplifts(valuation: Valuation, each: SelectionSet) -> Iterator[Fault]:
    """An uplift stands in for the trend, which is a surprise where it is the smaller."""
    ratio = valuation.selected[each.name].ratio
    for text, rule in each.select.items():
        if ratio.trended and isinstance(rule.uplift, float):
            trended, plain = (ratio.with_trend(t).average(rule, span(text)) for t in (True, False))
            if plain and (trend := trended / plain - 1) > max(rule.uplift, 0.0) + NEGLIGIBLE:
                message = (
                    f"An uplift takes the place of the trend, which would add {trend:.1%}. Check "
                    "that it allows for that."
                )
                yield Fault((*each.path, text, "uplift"), message, Weight.WARNING)


def _leaves_out_payments(valuation: Valuation, each: SelectionSet, development: int) -> bool:
    """Whether payments have always come there from nil claims, estimates or payments, and a year
    that the model values has yet to get there. No value could project those."""
    if each.path[0] != "groups":
        return False
    portfolio, ratio = valuation.portfolio, valuation.selected[each.name].ratio
    under = ratio.denominator.reindex_like(ratio.numerator)[development].dropna()
    amounts = ratio.numerator[development][under.index].abs()
    weights = valuation.groups[each.path[1]].weights[each.path[2]]
    to_come = weights[
        [portfolio.development_of(year) < development for year in weights.index]
    ].sum()
    return bool(not under.any() and amounts.mean() * to_come > NEGLIGIBLE * _size(valuation))


def _depends_on(valuation: Valuation, each: SelectionSet, developments: list[int]) -> bool:
    """Found by trying other values there."""
    portfolio, other = (
        valuation.portfolio,
        _moved(valuation.selected[each.name], each, developments),
    )
    if each.path[0] == "groups":
        group = each.path[1]
        before = valuation.groups[group]
        selected = {**before.selected, each.name.removeprefix(f"{group}."): other}
        change = (
            estimate_group(portfolio, group, valuation.counts, selected).adopted - before.adopted
        )
    else:
        change = (
            project(portfolio, {**valuation.selected, each.name: other}).current - valuation.current
        )
    return bool(np.abs(change.to_numpy()).sum() > NEGLIGIBLE * _size(valuation))


def _moved(adopted: Adopted, each: SelectionSet, developments: list[int]) -> Adopted:
    curve, ages = adopted.curve.copy(), np.array(developments) - adopted.values.index[0]
    if each.unused_ages and not each.repeats:  # A factor scales all that follows it.
        totals = curve.cumsum() * 1.25 ** np.searchsorted(ages, np.arange(len(curve)), "right")
        return replace(adopted, curve=np.diff(totals, prepend=0.0))
    if each.repeats and ages[-1] == len(adopted.values) - 1:
        last = None if isinstance(each.tail, PatternTail) else last_age(adopted, each.tail)
        ages = np.append(ages, np.arange(ages[-1], len(curve) if last is None else last + 1))
    curve[ages] = curve[ages] / 2 + (np.abs(curve).max() or 1.0) / 4
    return replace(adopted, curve=curve)


def _size(valuation: Valuation) -> float:
    return float(np.abs(valuation.current.to_numpy()).sum())
