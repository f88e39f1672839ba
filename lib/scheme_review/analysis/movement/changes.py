"""This year's basis beside last year's: what changed, and which judgements stayed."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import groupby

import pandas as pd
from pydantic import BaseModel

from scheme_review.analysis.movement.split import rates_a_year_on
from scheme_review.review.basis import RiskMargin
from scheme_review.review.fields import OPEN_END, BasisFile, entry_at, span
from scheme_review.review.models import EARLIEST_YEAR
from scheme_review.review.paths import with_setting
from scheme_review.review.portfolio import Portfolio
from scheme_review.review.review import Review
from scheme_review.review.selection import Selection
from scheme_review.review.tails import PatternTail
from scheme_review.valuation.economy import forward_rates
from scheme_review.valuation.footing import wage_growth
from scheme_review.valuation.valuation import select, selection_sets

NOT_ASSUMPTIONS = {"inferred", "sensitivities", "scenarios", "reason", "label", "trend_years"}
NOT_ASSUMPTIONS |= {"money_of", "empty_averages"}

Path = tuple[str, ...]
Change = tuple[Path, object, object]


def changed_settings(review: Review, last: Review) -> list[Change]:
    """Each setting whose meaning differs, with last year's value and this year's.

    A path starts with its basis file. A reworded reason or a respelt span is no change.
    """
    now, before = _bases(review), _last_bases(review, last)
    return [
        change
        for name in now
        if name in before
        for change in _differences((name,), before[name], now[name])
    ]


def unchanged_judgements(review: Review, last: Review) -> list[tuple[Path, BaseModel]]:
    """The judgements other than selections that are as they were."""
    before = dict(_judgements((), _last_bases(review, last)))
    return [
        (path, setting)
        for path, setting in _judgements((), _bases(review))
        if path in before and not any(_differences(path, before[path], setting))
    ]


def changed_rates(review: Review, last: Review) -> list[str]:
    """Which of the `inflation` and `discount` curves is neither last year's nor that a year on."""
    now, before = review.insured, last.insured
    rolled = replace(before, economic=rates_a_year_on(before.economic))
    ahead = pd.RangeIndex(1, max(len(now.economic), len(before.economic)) + 1)
    return [
        name
        for name in ("inflation", "discount")
        if all(
            (forward_rates(now, name, ahead) != forward_rates(each, name, ahead)).any()
            for each in (before, rolled)
        )
    ]


def valued_in_both(review: Review, last: Review) -> list[tuple[Portfolio, Portfolio]]:
    """Each portfolio that both years value: this year's, then last year's."""
    before = {portfolio.key: portfolio for portfolio in last.valued}
    return [(now, before[now.key]) for now in review.valued if now.key in before]


def carried_judgements(review: Review, last: Review) -> pd.DataFrame:
    """Each value adopted by judgement in both years and not changed, beside the experience."""
    rows = []
    for portfolio, before in valued_in_both(review, last):
        old_sets = selection_sets(before)
        for name, each in selection_sets(portfolio).items():
            adopted, old = (
                select(portfolio)[name],
                old_sets[name].select if name in old_sets else {},
            )
            judged = (d for d, rule in adopted.selections.items() if rule.is_judgement)
            if same := [d for d in judged if _at(each.select, d) == _at(old, d)]:
                latest, overall = adopted.ratio.averages(1), adopted.ratio.averages()
                rows += [
                    (
                        portfolio.key,
                        name,
                        each.is_money,
                        d,
                        adopted.values[d],
                        latest[d],
                        overall[d],
                    )
                    for d in same
                ]
    figures = ["adopted", "latest", "all_years"]
    table = pd.DataFrame(rows, columns=["portfolio", "name", "is_money", "development", *figures])
    return table.astype(dict.fromkeys(figures, float))


def adopted_moves(portfolio: Portfolio, last: Portfolio) -> pd.DataFrame:
    """The relative change in each adopted value. Amounts are compared after wage inflation."""
    before, sets, moves = select(last), selection_sets(portfolio), {}
    for name, adopted in select(portfolio).items():
        if (
            name in before
            and adopted.ratio.periods_a_year == before[name].ratio.periods_a_year == 1
        ):
            old = before[name].values * (
                wage_growth(portfolio, last) if sets[name].is_money else 1.0
            )
            moves[name] = (adopted.values - old) / old.where(old != 0).abs()
    return pd.DataFrame(moves).T.dropna(how="all").dropna(axis=1, how="all")


def _bases(review: Review) -> dict[str, BasisFile]:
    return {portfolio.key: portfolio.basis for portfolio in review.valued} | dict(review.bases)


def _last_bases(review: Review, last: Review) -> dict[str, BasisFile]:
    """Saying that a tail starts where it started anyway, as `roll-forward` does, is no change."""
    bases = _bases(last)
    for now, before in valued_in_both(review, last):
        starts = {name: getattr(s.tail, "after", None) for name, s in selection_sets(now).items()}
        for name, each in selection_sets(before).items():
            unsaid = isinstance(each.tail, PatternTail) and each.tail.after is None
            if unsaid and starts.get(name) == select(before)[name].values.index[-1]:
                path = (*each.tail_path, "after")
                bases[before.key] = with_setting(bases[before.key], path, starts[name])
    return bases


def _parts(setting: object) -> Mapping[str, object] | None:
    """What a block of settings holds, or `None` for a single value."""
    if isinstance(setting, BaseModel):
        return {name: part for name, part in setting if name not in NOT_ASSUMPTIONS}
    if isinstance(setting, tuple) and setting and isinstance(setting[0], BaseModel):
        return {str(number): part for number, part in enumerate(setting, 1)}
    return {str(k): v for k, v in setting.items()} if isinstance(setting, Mapping) else None


def _differences(path: Path, before: object, now: object) -> Iterator[Change]:
    old, new = _parts(before), _parts(now)
    if old is None or new is None:
        if before != now:
            yield path, before, now
    elif isinstance(now, Mapping) and _by_development(old) and _by_development(new):
        for named in (False, True):  # An accident year is compared apart from spans like 5+.
            yield from _development_differences(path, _of_years(old, named), _of_years(new, named))
    else:
        for name in {**new, **old}:
            yield from _differences((*path, name), old.get(name), new.get(name))


def _by_development(entries: Mapping[str, object]) -> bool:
    try:
        return bool([span(periods) for periods in entries])
    except ValueError:
        return False


def _of_years(entries: Mapping[str, object], named: bool) -> dict[str, object]:
    return {
        key: each for key, each in entries.items() if (span(key).start > EARLIEST_YEAR) == named
    }


def _development_differences(
    path: Path, old: Mapping[str, object], new: Mapping[str, object]
) -> Iterator[Change]:
    """Compare period by period, and join the neighbours that changed alike."""
    spans = [span(periods) for periods in (*old, *new)]
    last = max((each.start if each.stop == OPEN_END else each.stop for each in spans), default=0)
    for (before, now), alike in groupby(range(last + 1), lambda d: (_at(old, d), _at(new, d))):
        first, *rest = alike
        end = rest[-1] if rest else first
        if before != now:
            periods = f"{first}+" if end == last else f"{first}-{end}" if rest else str(first)
            yield (*path, periods), before, now


def _at(entries: Mapping[str, object], development: int) -> object:
    """The entry for one period, with a judgement as its bare value."""
    if (found := entry_at(entries, development)) is None:
        return None
    periods, entry = found
    if not isinstance(entry, Selection):
        return entry
    if entry.values:
        return entry.values[development - periods.start]
    return entry.value if entry.is_judgement else entry.model_copy(update={"reason": None})


def _judgements(path: Path, setting: object) -> Iterator[tuple[Path, BaseModel]]:
    if isinstance(setting, BaseModel) and (
        isinstance(setting, PatternTail | RiskMargin) or getattr(setting, "reason", None)
    ):
        if not isinstance(setting, Selection):
            yield path, setting
        return
    for name, part in (_parts(setting) or {}).items():
        yield from _judgements((*path, name), part)
