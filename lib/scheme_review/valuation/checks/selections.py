"""Does each set of selections, with its tail, cover its triangle and no more?"""

from __future__ import annotations

from collections.abc import Iterator

import pandas as pd

from scheme_review.review.fields import OPEN_END, span
from scheme_review.review.portfolio import Portfolio, claims_file
from scheme_review.review.selection import Selection
from scheme_review.review.tails import PatternTail, RunOn, TailFactor
from scheme_review.review.triangle import Triangle
from scheme_review.valuation.checks.settings import uncovered
from scheme_review.valuation.faults import Fault, Weight, listed, under
from scheme_review.valuation.selections import SelectionSet, last_selected
from scheme_review.valuation.valuation import selection_sets


def selection_faults(portfolio: Portfolio) -> Iterator[Fault]:
    for each in selection_sets(portfolio).values():
        triangle = triangle_of(portfolio, each)
        yield from _gaps(each, triangle)
        yield from under(each.tail_path, _tail_faults(each, triangle))
        for text, selection in each.select.items():
            idle = _idle(each, triangle, span(text), selection)
            weight = (
                Weight.NEW_PLACEHOLDER if is_starting_rule(portfolio, selection) else Weight.REFUSAL
            )
            if idle:
                yield Fault((*each.path, text), idle, weight)
                continue
            for setting, message in _rule_faults(portfolio, each, triangle, span(text), selection):
                yield Fault((*each.path, text, *setting), message, Weight.REFUSAL)


def triangle_of(portfolio: Portfolio, each: SelectionSet) -> Triangle:
    """The triangle whose rows and columns a set of selections has."""
    if each.path[0] == "claims":
        return portfolio.triangles[claims_file(each.path[1])]
    return portfolio.payments


def is_starting_rule(portfolio: Portfolio, selection: Selection) -> bool:
    """Whether it is the rule that a new review starts with, and may be without data in a draft."""
    plain = selection.model_fields_set == {"average"} and selection.average == "all"
    return plain and portfolio.basis.empty_averages == "placeholder"


def _last(each: SelectionSet, triangle: Triangle) -> int:
    """The last development period that is selected, whether or not a tail takes over before it."""
    last = int(triangle.cells.columns[-1])
    return last if triangle.open_ended else last_selected(each.select, last)


def _after(each: SelectionSet) -> int | None:
    return each.tail.after if isinstance(each.tail, PatternTail) else None


def _gaps(each: SelectionSet, triangle: Triangle) -> Iterator[Fault]:
    columns, after = triangle.cells.columns[each.unused_ages :], _after(each)
    stop = OPEN_END if after is None else after + 1
    fitted = isinstance(each.tail, PatternTail) and each.tail.curve and triangle.open_ended
    yield from uncovered(
        each.path, each.select, [d for d in columns[: -1 if fitted else None] if d < stop]
    )
    beyond = range(triangle.cells.columns[-1] + 1, min(_last(each, triangle) + 1, stop))
    for fault in uncovered(each.path, each.select, beyond):
        yield fault._replace(weight=Weight.REFUSAL)


def _idle(each: SelectionSet, triangle: Triangle, periods: range, selection: Selection) -> str:
    """Why an entry can have no effect, if it cannot."""
    columns, after = triangle.cells.columns, _after(each)
    first, last = columns[0] + each.unused_ages, columns[-1]
    if periods[-1] < first:
        return f"The first selection is at development {first}, so this has no effect. Remove it."
    fit = each.tail.fit if isinstance(each.tail, PatternTail) else None
    if after is not None and periods.start > after and not (fit and periods.start <= span(fit)[-1]):
        return f"The tail takes over after {after}, so this is not used. Remove it."
    if periods.start <= last:
        return ""
    if triangle.open_ended:
        return f"The column {last}+ pools every later period, so this is not used. Remove it."
    if not selection.is_judgement:
        return (
            f"The triangle ends at {last}, so there is nothing to average. "
            "Give a value, or remove it."
        )
    if periods.stop == OPEN_END and not each.repeats and selection.value != each.unused_ages:
        return (
            "This would go on for ever. End the span, as in "
            f"{periods.start}-{periods.start + 4}, or use a tail."
        )
    return ""


def _rule_faults(
    portfolio: Portfolio, each: SelectionSet, triangle: Triangle, periods: range, rule: Selection
) -> Iterator[tuple[tuple[str, ...], str]]:
    given = [value for value in (rule.value, *(rule.values or ())) if value is not None]
    if each.name == "finalisation" and not all(0 <= value <= 1 for value in given):
        yield (), "A finalisation rate is from 0% to 100%. Correct it."
    if each.unused_ages and not each.repeats and not all(value > 0 for value in given):
        yield (), "A chain ladder factor must be above 0. For no development, give 1."
    if rule.uplift == "superimposed" and portfolio.basis.conventions.averages == "trended":
        yield ("uplift",), "Averages are already trended to the valuation date. Remove the uplift."
    per_year = 4 if triangle.period == "quarter" else 1
    if rule.without_extremes and rule.average in (1, 2) and per_year == 1 and not rule.pooled:
        yield ("without_extremes",), "This needs three years or more. Average more, or remove it."
    rows = triangle.cells.index
    years = pd.RangeIndex(rows[0] // per_year, rows[-1] // per_year + 1)
    accident_years = range((rows[0] - triangle.last_age) // per_year, years[-1] + 1)
    cells = [(cell.year, cell.development) for cell in rule.without_cells]
    for setting, absent in (
        ("without_years", [year for year in rule.without_years if year not in years]),
        (
            "without_accident_years",
            [y for y in rule.without_accident_years if y not in accident_years],
        ),
        (
            "without_cells",
            [f"{y} at {d}" for y, d in cells if y not in years or d not in triangle.cells],
        ),
    ):
        if absent:
            yield (
                (setting,),
                f"The triangle has no {listed(absent)} to leave out. Correct or remove it.",
            )


def _tail_faults(each: SelectionSet, triangle: Triangle) -> Iterator[Fault]:
    tail, first, last = each.tail, triangle.cells.columns[0], _last(each, triangle)
    if isinstance(tail, RunOn) and tail.until < last:
        message = f"The selections run to {last}, and the tail follows them. Give {last} or later."
        yield Fault(("until",), message)
    if not isinstance(tail, PatternTail):
        return
    if tail.after is not None and not first <= tail.after <= last:
        yield Fault(("after",), f"Choose a period from {first} to {last}.")
    if not triangle.open_ended and tail.size is None and tail.decay is None and not tail.curve:
        size = "factor" if isinstance(tail, TailFactor) else "after and total"
        yield Fault((), f"Say what the tail pays: give decay, {size}, or a curve to fit.")
    pools = triangle.open_ended and (tail.after is None or tail.after >= last)
    if pools and tail.size is not None:
        message = (
            f"The column {last}+ already has every later period, so this counts them twice. To "
            f"replace that column, give after: {last - 1}."
        )
        yield Fault((), message, Weight.REFUSAL)
    start = last if pools else (last if tail.after is None else tail.after) + 1
    if tail.until is not None and tail.until < start:
        message = (
            f"The tail starts at {start}, so it cannot stop before that. For no tail, use none."
        )
        yield Fault(("until",), message, Weight.REFUSAL)
