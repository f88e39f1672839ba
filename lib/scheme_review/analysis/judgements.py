"""Every value that a portfolio's basis adopts in place of a rule, and what it is worth."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import pandas as pd
from pydantic import BaseModel

from scheme_review.review.models import PerClaim, PerClaimSettled, Tail, TailFactor
from scheme_review.review.portfolio import Portfolio
from scheme_review.valuation.allowances import large_claim_cash
from scheme_review.valuation.claim_numbers import project_claims
from scheme_review.valuation.counts import Counts, count_claims
from scheme_review.valuation.economy import discount, inflate
from scheme_review.valuation.models import select_model
from scheme_review.valuation.selections import Adopted, Ratio
from scheme_review.valuation.valuation import Valuation, estimate_group, select, values_of

Path = Sequence[str]

AVERAGE = "Average"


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


def register(valuation: Valuation) -> list[Judgement]:
    """The judgements, by the size of their effect on the gross discounted estimate."""
    selected = select(valuation.portfolio)
    found = [*_utilisation(valuation), *_given_amounts(valuation)]
    for name, adopted in selected.items():
        found += _selections(valuation, name, adopted)
    for name, path, block in _blocks(valuation.portfolio):
        found += _tail(valuation, name, path, getattr(block, "tail", None))
        if isinstance(block, PerClaim):
            found += _overrides(valuation, name, path, block)
    return largest_first(found)


def largest_first(judgements: Sequence[Judgement]) -> list[Judgement]:
    """Those whose effect is unknown come last."""
    return sorted(judgements, key=lambda j: math.inf if math.isnan(j.effect) else -abs(j.effect))


def _selections(valuation: Valuation, name: str, adopted: Adopted) -> Iterator[Judgement]:
    """One value for a span of developments is one judgement, set beside their pooled average."""
    spans: dict[tuple[int, ...], list[int]] = {}
    for development, selection in adopted.selections.items():
        if selection.is_judgement:
            # The developments of one entry in the basis share one selection.
            entry = (id(selection), development) if selection.values else (id(selection),)
            spans.setdefault(entry, []).append(development)
    for developments in spans.values():
        first, last = developments[0], developments[-1]
        average, values = _pooled(adopted.ratio, developments), adopted.values.copy()
        values[developments] = adopted.ratio.neutral if math.isnan(average) else average
        yield Judgement(
            name,
            f"development {first}" + (f"-{last}" if last > first else ""),
            adopted.values[first],
            adopted.selections[first].reason or "",
            average,
            f"{adopted.ratio.neutral:g}, for want of data" if math.isnan(average) else AVERAGE,
            _effect(valuation, name, valuation.portfolio, {name: values}),
        )


def _blocks(portfolio: Portfolio) -> Iterator[tuple[str, Path, BaseModel]]:
    """Each block of the basis that may have a tail: its selection's name, its path, and itself."""
    for kind, claims in portfolio.basis.claims.items():
        yield f"claims.{kind}", ("claims", kind), claims
    for group, basis in portfolio.basis.groups.items():
        for name, model in basis.models.items():
            path = ("groups", group, name)
            yield f"{group}.{name}", path, model
            if isinstance(model, PerClaimSettled):
                yield f"{group}.{name}_settled", (*path, "settled"), model.settled
                yield f"{group}.{name}_paid", (*path, "paid"), model.paid


def _tail(valuation: Valuation, name: str, path: Path, tail: object) -> Iterator[Judgement]:
    portfolio, path = valuation.portfolio, (*path, "tail")

    def effect(setting: str, other: float | None) -> float:
        return _effect(valuation, name, _with(portfolio, (*path, setting), other), {})

    if isinstance(tail, TailFactor):
        change = effect("factor", 1.0)
        yield Judgement(name, "tail factor", tail.factor, tail.reason, math.nan, "No tail", change)
    if not isinstance(tail, Tail):
        return
    inferred = [portfolio.basis.inferred.get(".".join(p)) for p in ((*path, "decay"), path)]
    why_decay = next(filter(None, (*inferred, tail.reason)), "None is given.")
    if tail.after is not None:
        later = select(portfolio)[name].ratio.averages().loc[tail.after + 1 :].sum(min_count=1)
        instead, total = ("No tail", 0.0) if math.isnan(later) else ("Average total", later)
        change = effect("total", total)
        if tail.total is not None:
            yield Judgement(
                name, "tail total", tail.total, tail.reason or "", later, instead, change
            )
        elif tail.decay is not None:  # With no total, the decay alone makes the tail.
            yield Judgement(name, "tail decay", tail.decay, why_decay, math.nan, instead, change)
            return
    if tail.decay is not None:
        change = effect("decay", None)
        yield Judgement(
            name, "tail decay", tail.decay, why_decay, math.nan, "Implied decay", change
        )


def _overrides(valuation: Valuation, name: str, path: Path, model: PerClaim) -> Iterator[Judgement]:
    ratio = select(valuation.portfolio)[name].ratio
    for cell in model.overrides:
        others = tuple(other for other in model.overrides if other is not cell)
        without = _with(valuation.portfolio, (*path, "overrides"), others)
        yield Judgement(
            name,
            f"{cell.accident_year} at development {cell.development}",
            cell.value,
            cell.reason,
            _pooled(ratio, [cell.development]),
            "The selection",
            _effect(valuation, name, without, {}),
        )


def _utilisation(valuation: Valuation) -> Iterator[Judgement]:
    portfolio = valuation.portfolio
    for kind, basis in portfolio.basis.claims.items():
        if not (utilisation := basis.utilisation):
            continue
        name = f"claims.{kind}"
        ultimate = project_claims(portfolio, kind, valuation.adopted[name]).ultimate
        shares = Ratio(
            ultimate.to_frame(0), valuation.counts.claims[utilisation.of].ultimate.to_frame(0)
        )
        for periods, rate in utilisation.rates.items():
            others = {key: other for key, other in utilisation.rates.items() if key != periods}
            without = _with(portfolio, ("claims", kind, "utilisation", "rates"), others)
            yield Judgement(
                name,
                f"utilisation at development {periods}",
                rate,
                utilisation.reason,
                _pooled(shares, [0]),
                "Chain ladder",
                _effect(valuation, name, without, {}),
            )


def _given_amounts(valuation: Valuation) -> Iterator[Judgement]:
    portfolio = valuation.portfolio
    if older := portfolio.basis.older_years:
        amount = older.amount
        yield Judgement("older_years", "amount", amount, older.reason, math.nan, "Nil", amount)
    if large := portfolio.basis.large_claims:
        for periods, factor in large.factors.items():
            without = _with(portfolio, ("large_claims", "factors", periods), 0.0)
            effect = _discounted(valuation.large_claims - large_claim_cash(without), portfolio)
            part = f"factor at development {periods}"
            yield Judgement("large_claims", part, factor, large.reason, math.nan, "Nil", effect)


def _pooled(ratio: Ratio, developments: list[int]) -> float:
    """The all-year weighted average of some columns together."""
    top = ratio.numerator.reindex(columns=developments)
    top, bottom = top.to_numpy(), ratio.denominator.reindex_like(top).to_numpy()
    known = ~pd.isna(top + bottom)
    return float(top[known].sum() / total) if (total := bottom[known].sum()) else math.nan


def _effect(
    valuation: Valuation, name: str, portfolio: Portfolio, changes: Mapping[str, pd.Series]
) -> float:
    """Revalues only the groups that a change to the selection `name` can reach."""
    adopted, counts = {**valuation.adopted, **changes}, valuation.counts
    groups = [name.partition(".")[0]]
    if name == "finalisation" or name in [f"claims.{kind}" for kind in portfolio.basis.claims]:
        counts = count_claims(portfolio, adopted)
        groups = [g for g in portfolio.groups if _recounted(valuation, g, counts)]
        for group in groups:
            adopted |= _averages_retaken(portfolio, group, counts)
    effect = 0.0
    for group in groups:
        changed = estimate_group(portfolio, group, counts, adopted).adopted
        effect += _discounted(valuation.groups[group].adopted - changed, portfolio)
    return effect


def _recounted(valuation: Valuation, group: str, counts: Counts) -> bool:
    basis, before = valuation.portfolio.basis.groups[group], valuation.counts.claims
    kinds = [model.claims for model in (basis.ppci, basis.ppcs) if model]
    changed = [not counts.claims[kind].ultimate.equals(before[kind].ultimate) for kind in kinds]
    return bool(basis.ppac or basis.ppcf or any(changed))


def _averages_retaken(portfolio: Portfolio, group: str, counts: Counts) -> dict[str, pd.Series]:
    """Averages per claim incurred move when the ultimate claims beneath them do."""
    basis = portfolio.basis.groups[group]
    retaken: dict[str, pd.Series] = {}
    selects = {
        "ppci": [basis.ppci.select] if basis.ppci else [],
        "ppcs": [basis.ppcs.settled.select, basis.ppcs.paid.select] if basis.ppcs else [],
    }
    for model, blocks in selects.items():
        if any(not selection.is_judgement for block in blocks for selection in block.values()):
            retaken |= values_of(select_model(portfolio, group, model, counts))
    return retaken


def _discounted(cash: pd.DataFrame, portfolio: Portfolio) -> float:
    return float(discount(inflate(cash, portfolio), portfolio).to_numpy().sum())


def _with(portfolio: Portfolio, path: Path, value: object) -> Portfolio:
    return replace(portfolio, basis=with_setting(portfolio.basis, path, value))


def with_setting(settings: Any, path: Path, value: object) -> Any:
    """A copy of nested settings with one replaced.

    >>> with_setting({"a": {"b": 1, "c": 2}}, ["a", "b"], 3)
    {'a': {'b': 3, 'c': 2}}
    """
    if not path:
        return value
    first, *rest = path
    if isinstance(settings, BaseModel):
        changed = with_setting(getattr(settings, first), rest, value)
        return settings.model_copy(update={first: changed})
    return {**settings, first: with_setting(settings[first], rest, value)}
