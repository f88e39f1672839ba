"""Every value and convention that a portfolio's basis adopts in place of a rule, and its worth."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import pandas as pd

from scheme_review.review.conventions import Conventions
from scheme_review.review.fields import OPEN_END, span
from scheme_review.review.paths import Path, setting_at, with_setting
from scheme_review.review.selection import Selection
from scheme_review.review.sharing import remembered
from scheme_review.review.tails import PatternTail, Tail, TailFactor
from scheme_review.valuation.claim_numbers import project_claims
from scheme_review.valuation.models import Choice
from scheme_review.valuation.selections import Adopted, Ratio, SelectionSet
from scheme_review.valuation.tails import tail_start
from scheme_review.valuation.valuation import Valuation, selection_sets, value

AVERAGE = "Average"
ALL_YEARS = Selection(average="all")


@dataclass(frozen=True)
class Judgement:
    """`effect` is the result as adopted, less the result with this one value replaced by `instead`.

    `subject` names a selection, such as `weekly.ppac`, or a setting. `part` is the piece of it.
    """

    subject: str
    part: str
    value: float
    reason: str
    average: float = math.nan
    instead: str = ""
    effect: float = math.nan


@remembered
def register(valuation: Valuation) -> list[Judgement]:
    """The judgements, by the size of their effect on the gross discounted estimate."""
    gross = valuation.provision.gross
    found = [
        Judgement(
            subject,
            choice.part,
            choice.value,
            choice.reason,
            choice.average,
            choice.instead,
            gross - revalued(valuation, choice.path, choice.other).provision.gross,
        )
        for subject, choice in _choices(valuation)
    ]
    # A tail that only repeats is no judgement where nothing is left for it to pay.
    return largest_first([j for j in found if not math.isnan(j.value) or abs(j.effect) >= 0.5])


def largest_first(judgements: Sequence[Judgement]) -> list[Judgement]:
    """Those whose effect is unknown come last."""
    return sorted(judgements, key=lambda j: math.inf if math.isnan(j.effect) else -abs(j.effect))


def revalued(valuation: Valuation, path: Path, other: object) -> Valuation:
    """With one setting replaced, just as editing the basis would give."""
    portfolio = valuation.portfolio
    return value(replace(portfolio, basis=with_setting(portfolio.basis, path, other)))


@remembered
def tail_share(valuation: Valuation, group: str, name: str) -> float | None:
    """How much of a model's estimate would go with the tails of its patterns, if it sets any."""
    basis, cash = valuation.portfolio.basis, valuation.groups[group].models[name]
    sets = selection_sets(valuation.portfolio).values()
    tails = [s for s in sets if s.path[1:3] == (group, name) and isinstance(s.tail, PatternTail)]
    if not tails or valuation.portfolio.open_ended or not (whole := cash.sum().sum()):
        return None
    for each in tails:
        basis = with_setting(basis, each.tail_path, "none")
    return float(1 - revalued(valuation, (), basis).groups[group].models[name].sum().sum() / whole)


@remembered
def conventions_used(valuation: Valuation) -> pd.DataFrame:
    """Each convention's `meaning`, and its `effect` on the central estimate."""
    in_use = valuation.portfolio.basis.conventions.in_use
    effects = {name: convention_effect(valuation, name) for name in in_use}
    return pd.DataFrame({"meaning": in_use, "effect": pd.Series(effects, dtype=float)})


def convention_effect(valuation: Valuation, name: str) -> float:
    """The central estimate as adopted, less that with the unbiased treatment."""
    basis = valuation.portfolio.basis
    basis = with_setting(basis, ("conventions",), unbiased(basis.conventions, name))
    if name == "averages":  # The uplifts stand in for the trend, and would go with the convention.
        for each in selection_sets(valuation.portfolio).values():
            for text in (
                text for text, rule in each.select.items() if rule.uplift == "superimposed"
            ):
                basis = with_setting(basis, (*each.path, text, "uplift"), None)
    return valuation.provision.central - revalued(valuation, (), basis).provision.central


def unbiased(conventions: Conventions, name: str) -> Conventions:
    return conventions.model_copy(update={name: type(conventions).model_fields[name].default})


def _choices(valuation: Valuation) -> Iterator[tuple[str, Choice]]:
    portfolio = valuation.portfolio
    yield from _utilisation(valuation)
    yield from _given_amounts(valuation)
    for name, each in selection_sets(portfolio).items():
        adopted = valuation.selected[name]
        choices = (*_selections(each, adopted), *_tail(valuation, each, adopted))
        yield from ((name, choice) for choice in choices)
    for group, estimate in valuation.groups.items():
        for name, experience in estimate.experiences.items():
            given = portfolio.basis.groups[group].models[name]
            for choice in given.choices(experience, estimate.selected):
                yield f"{group}.{name}", replace(choice, path=("groups", group, name, *choice.path))
        ultimates = portfolio.basis.groups[group].ultimates
        for year, ultimate in ultimates.items():
            others = {other: each for other, each in ultimates.items() if other != year}
            path = ("groups", group, "ultimates")
            yield (
                f"{group}.ultimate",
                Choice(str(year), ultimate.value, ultimate.reason, path, others, "The models"),
            )


def _selections(each: SelectionSet, adopted: Adopted) -> Iterator[Choice]:
    """One value for a span of developments is one judgement, set beside their pooled average."""
    for text, selection in each.select.items():
        used = [d for d in adopted.selections if d in span(text)] if selection.is_judgement else []
        if not each.repeats and selection.value == adopted.ratio.neutral and used:
            # Beyond the triangle, a value that adds nothing is what there would be anyway.
            used = used if adopted.ratio.numerator[used].notna().any(axis=None) else []
        for developments in [[d] for d in used] if selection.values else filter(None, [used]):
            first, last, ratio = developments[0], developments[-1], adopted.ratio
            average = ratio.average(ALL_YEARS, range(first, last + 1))
            other = ratio.neutral if math.isnan(average) else average
            yield Choice(
                f"development {first}" + (f"-{last}" if last > first else ""),
                adopted.values[first],
                selection.reason or "",
                each.path,
                _with_value(each.select, text, first if selection.values else None, other, adopted),
                f"{ratio.neutral:g}, for want of data" if math.isnan(average) else AVERAGE,
                average,
            )


def _with_value(
    select: Mapping[str, Selection],
    text: str,
    development: int | None,
    other: float,
    adopted: Adopted,
) -> dict[str, Selection]:
    """One entry, or one period of its list of values, replaced by a value in this year's money."""
    entry, periods = select[text], span(text)
    if development is None or entry.values is None or periods.stop == OPEN_END:
        return {**select, text: entry.model_copy(update={"value": other, "money_of": None})}
    now = (adopted.values.get(d, given) for d, given in zip(periods, entry.values, strict=True))
    values = tuple(
        other if d == development else each for d, each in zip(periods, now, strict=True)
    )
    return {**select, text: entry.model_copy(update={"values": values, "money_of": None})}


def _tail(valuation: Valuation, each: SelectionSet, adopted: Adopted) -> Iterator[Choice]:
    tail, path = each.tail, each.tail_path
    if each.repeats and path and tail != "none" and not adopted.ratio.open_ended:
        reason = getattr(tail, "reason", None) or "The last selection goes on applying."
        yield Choice("tail", math.nan, reason, path, "none", "No tail")
    if not isinstance(tail, PatternTail):
        return
    inferred = (
        valuation.portfolio.basis.inferred.get(".".join(p)) for p in ((*path, "decay"), path)
    )
    why_decay = next(filter(None, (*inferred, tail.reason)), "None is given.")
    if tail.curve:
        start = tail_start(adopted, tail)
        size = adopted.curve[start:].sum()
        size = 1 + size / adopted.curve[:start].sum() if isinstance(tail, TailFactor) else size
        reason = tail.reason or f"From a fitted {tail.curve.replace('_', ' ')} curve."
        yield Choice("fitted tail", size, reason, path, "none", "No tail")
    elif isinstance(tail, TailFactor) and tail.factor is not None:
        yield Choice(
            "tail factor", tail.factor, tail.reason or "", (*path, "factor"), 1.0, "No tail"
        )
        return
    elif isinstance(tail, Tail) and (tail.after is not None or not adopted.ratio.open_ended):
        later = adopted.ratio.averages().iloc[tail_start(adopted, tail) :].sum(min_count=1)
        instead, total = ("No tail", 0.0) if math.isnan(later) else ("Average total", later)
        other = tail.model_copy(update={"total": total, "money_of": None})
        if tail.total is not None:
            yield Choice("tail total", tail.total, tail.reason or "", path, other, instead, later)
        elif tail.decay is not None:  # With no total, the decay alone makes the tail.
            yield Choice("tail decay", tail.decay, why_decay, path, other, instead)
            return
    if tail.decay is not None:
        implied = (adopted.ratio.open_ended and tail.after is None) or tail.size is not None
        without = tail.model_copy(update={"decay": None}) if implied else "none"
        instead = "Implied decay" if implied else "No tail"
        yield Choice("tail decay", tail.decay, why_decay, path, without, instead)


def _utilisation(valuation: Valuation) -> Iterator[tuple[str, Choice]]:
    portfolio = valuation.portfolio
    for kind, basis in portfolio.basis.claims.items():
        if not (utilisation := basis.utilisation):
            continue
        name, path = f"claims.{kind}", ("claims", kind, "utilisation", "rates")
        ultimate = project_claims(portfolio, kind, valuation.selected[name]).ultimate
        shares = Ratio(
            ultimate.to_frame(0), valuation.counts.claims[utilisation.of].ultimate.to_frame(0)
        )
        for periods, rate in utilisation.rates.items():
            others = {key: other for key, other in utilisation.rates.items() if key != periods}
            part, average = f"utilisation at development {periods}", shares.averages()[0]
            yield (
                name,
                Choice(part, rate, utilisation.reason, path, others, "Chain ladder", average),
            )


def _given_amounts(valuation: Valuation) -> Iterator[tuple[str, Choice]]:
    basis = valuation.portfolio.basis
    if older := basis.older_years:
        yield (
            "older_years",
            Choice("amount", older.amount, older.reason, ("older_years", "amount"), 0.0, "Nil"),
        )
    for periods, factor in (setting_at(basis, ("large_claims", "factors")) or {}).items():
        path, reason = (
            ("large_claims", "factors", periods),
            setting_at(basis, ("large_claims", "reason")),
        )
        yield (
            "large_claims",
            Choice(f"factor at development {periods}", factor, reason, path, 0.0, "Nil"),
        )
