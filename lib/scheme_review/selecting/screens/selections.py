"""The screen for one set of selections: its triangle, candidates, adopted row and tail."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from scheme_review.review.paths import setting_at
from scheme_review.review.review import Review
from scheme_review.review.selection import Selection
from scheme_review.selecting.actions.selections import Adopt
from scheme_review.selecting.actions.settings import text_of
from scheme_review.selecting.screens.models import superimposed_field
from scheme_review.selecting.screens.parts import Part, chart, marks, option, part, row, series
from scheme_review.selecting.screens.triangle import Observed
from scheme_review.selecting.sets import OpenSet
from scheme_review.selecting.trials import block_at, files_of, kind_of
from scheme_review.valuation.selections import adopt
from scheme_review.valuation.valuation import value

WINDOWS = {1: "Latest", 2: "2 years", 3: "3 years", 5: "5 years", "all": "All years"}
MANNERS = {
    "weighted": "Weighted",
    "simple": "Simple",
    "without_extremes": "Without extremes",
    "uplift": "Uplifted",
}
TAIL_FIELDS = {
    "after": "After",
    "until": "Until",
    "decay": "Decay",
    "total": "Total",
    "factor": "Factor",
    "fit": "Fitted to",
}
CURVES = {"exponential": "Exponential fit", "inverse_power": "Inverse power fit"}
DECAYS = ("0.5", "0.7", "0.8", "0.9")
TAIL_SHOWN = 8, 12  # Periods before the last column, and after it.


def set_screen(opened: OpenSet, saved: Review, rows: str) -> Part:
    portfolio, each, observed = opened.portfolio, opened.each, Observed(opened, rows)
    screen = f"set/{portfolio.key}/{each.name}"
    panels = [_tail_panel(opened)] if each.tail_path and opened.columns else []
    if opened.model:
        rate = superimposed_field(opened.review, portfolio, each.path[1], each.path[2], screen)
        panels.append({"title": "Growth above wages", "fields": [rate]})
    return {
        "title": each.label,
        "about": _about(opened),
        "portfolio": portfolio.key,
        "base": {"portfolio": portfolio.key, "name": each.name},
        "rows": observed.by,
        "manners": {manner: MANNERS[manner] for manner in _manners(opened)},
        "grid": {
            "corner": observed.heading,
            "columns": [
                {
                    "key": column,
                    "label": opened.heading(column),
                    "note": _rule_words(opened, column),
                }
                for column in opened.columns
            ],
            "body": list(observed.table()),
            "foot": [*_candidates(opened), *_last_year(opened), _adopted(opened, saved)],
        },
        "charts": observed.charts(),
        "panels": panels,
    }


def averages(opened: OpenSet, action: Adopt) -> dict[int, float]:
    """What an action would adopt in each column that has something to average."""
    rule = Selection(**action.rule)
    own = {c: opened.exclusions(c) for c in opened.columns}
    select = {str(c): Selection(**action.rule, **own[c]) if own[c] else rule for c in own}
    found = adopt(opened.adopted.ratio, select, opened.superimposed)
    values = found.values.to_dict()
    return {c: values[c] for c in opened.columns if c not in found.without_data}


def _about(opened: OpenSet) -> str:
    if model := opened.model:
        _, group, name, *_ = opened.each.path
        estimate = value(opened.portfolio).groups[group]
        weighted = (e for n, e in estimate.experiences.items() if estimate.weights[n].any())
        if not any(name in (each.name, *each.model.draws_on()) for each in weighted):
            return "This model has no weight, so it does not move the provision. See Blend."
        return f"{model.method}.{' In current values.' * opened.each.is_money}"
    if opened.is_ladder:
        return "Chain ladder factors. Each leads into its period."
    return "Claims finalised over claims handled."


def _manners(opened: OpenSet) -> list[str]:
    untrended = opened.portfolio.basis.conventions.averages == "untrended"
    uplifts = untrended and opened.each.is_money and opened.superimposed
    return [manner for manner in MANNERS if manner != "uplift" or uplifts]


def _candidates(opened: OpenSet) -> Iterator[Part]:
    free = [column for column in opened.columns if not opened.in_tail(column)]
    for manner in _manners(opened) if free else ():
        for window, label in WINDOWS.items():
            if manner == "without_extremes" and window in (1, 2):
                continue
            do: Part = {"kind": "adopt", "average": window, "manner": manner}
            action = Adopt(**do, portfolio="", name="", first=0, last=0)
            found, rule = averages(opened, action), action.rule
            cells = (
                _candidate(opened, column, found.get(column), do, rule) for column in opened.columns
            )
            whole = do | {"first": free[0], "last": free[-1]}
            title = f"Adopt the {Selection(**rule).describe()} in every column"
            yield row(label, cells, manner=manner, do=whole, priced=True, title=title)


def _candidate(opened: OpenSet, column: int, found: float | None, do: Part, rule: Part) -> Part:
    if found is None or opened.in_tail(column):
        return part(text=opened.format(found), mark="idle")
    entry = opened.entry(column)
    current = {n: v for n, v in entry.items() if n != "reason" and not isinstance(v, list)} == rule
    return part(
        text=opened.format(found), do=do, priced=not current, mark=marks(current and "current")
    )


def _last_year(opened: OpenSet) -> Iterator[Part]:
    if len(last := opened.last_year):
        cells = (
            _candidate(opened, column, last.get(column), {"kind": "last_year"}, {"last": "year"})
            for column in opened.columns
        )
        title = "Last year's selection" + ", in this year's money" * opened.each.is_money
        yield row("Last year", cells, mark="last", title=title)


def _adopted(opened: OpenSet, saved: Review) -> Part:
    before = saved.portfolios[opened.portfolio.key]
    was = value(before).selected.get(opened.each.name)
    projected, cells = _projected(opened), []
    for column in opened.columns:
        rule, now = opened.adopted.selections.get(column), opened.adopted.values[column]
        if rule is None or opened.in_tail(column):
            pooled = opened.adopted.ratio.open_ended and column == opened.columns[-1]
            text = "" if pooled else opened.format(projected.get(column))
            cells.append(part(text=text, under="tail", mark="idle"))
            continue
        old = was.values.get(column, math.nan) if was else math.nan
        moved = was is not None and was.selections.get(column) != rule
        cells.append(
            part(
                text=opened.format(now),
                under=_rule_mark(rule, column in opened.adopted.without_data),
                mark=marks(rule.is_judgement and "judged", moved and "moved"),
                title=moved and f"Saved: {opened.format(old)}",
                type={"kind": "values"},
            )
        )
    return row("Adopted", cells, mark="adopted")


def _rule_mark(rule: Selection, empty: bool) -> str:
    if rule.is_judgement or empty:
        return "no data" if empty else "value"
    kinds = (rule.simple and "simple", rule.without_extremes and "mid", rule.pooled and "pool")
    return marks(
        "all" if rule.average == "all" else f"{rule.average} yr", *kinds, rule.uplift and "up"
    )


def _rule_words(opened: OpenSet, column: int) -> str:
    if not (rule := opened.adopted.selections.get(column)) or opened.in_tail(column):
        return f"Development {column} is in the tail."
    words = "a value" if rule.is_judgement else f"the {rule.describe()}"
    return f"Development {column} takes {words}. {rule.reason or ''}".strip()


def _projected(opened: OpenSet) -> dict[int, float]:
    """The value at every development period, once the tail is added."""
    curve, first = opened.adopted.curve, int(opened.adopted.values.index[0])
    if opened.is_ladder:
        totals = curve.cumsum()
        curve = np.append(1.0, totals[1:] / np.where(totals[:-1], totals[:-1], np.nan))
    return dict(enumerate(curve[: len(opened.adopted.values) + TAIL_SHOWN[1]].tolist(), first))


def _tail_panel(opened: OpenSet) -> Part:
    keys = (opened.portfolio.key, *opened.each.tail_path)
    tail, block = setting_at(files_of(opened.review), keys), block_at(kind_of(keys[0]), keys[1:])
    given = {n: text_of(v) for n, v in tail.items()} if isinstance(tail, dict) else {}
    names = [name for name in TAIL_FIELDS if block and name in block.model_fields]
    now = {n: given[n] for n in (*names, "curve") if n in given} if given else tail or {}
    options = [
        option(label, {"kind": "tail", "tail": other}, other == now)
        for label, other in _tails(opened, given)
    ]
    inputs = [{"name": n, "label": TAIL_FIELDS[n], "text": given.get(n, "")} for n in names]
    form = {"inputs": inputs, "type": {"kind": "tail"}, "curve": given.get("curve", "")}
    return part(
        title="Tail",
        options=options,
        form=form,
        note=given.get("reason")
        or ("Not set." if not tail and not opened.adopted.ratio.open_ended else ""),
        chart=_tail_chart(opened),
    )


def _tails(opened: OpenSet, given: dict[str, str]) -> Iterator[tuple[str, Any]]:
    if opened.each.repeats:
        if opened.adopted.ratio.open_ended:  # Its last column goes on unless it is stopped.
            yield "No end", {}
        else:
            yield from {"None": "none", "Repeat the last": "repeat"}.items()
        later = (opened.columns[-1] + more for more in (5, 10, 20))
        yield from ((f"Until {until}", {"until": str(until)}) for until in later)
        return
    yield ("Its own run-off", {}) if opened.adopted.ratio.open_ended else ("None", "none")
    ends = {name: given[name] for name in ("after", "until") if name in given}
    fit = {"fit": given["fit"]} if "fit" in given else {}
    yield from ((label, ends | fit | {"curve": curve}) for curve, label in CURVES.items())
    size = {name: given[name] for name in ("total", "factor") if name in given}
    yield from ((f"Decay {decay}", ends | size | {"decay": decay}) for decay in DECAYS)


def _tail_chart(opened: OpenSet) -> Part:
    adopted, projected, columns = opened.adopted, _projected(opened), opened.columns
    separate = columns[: -1 if adopted.ratio.open_ended and not opened.each.repeats else None]
    start = min(max(columns[0] + 2, columns[-1] - TAIL_SHOWN[0]), columns[-1])
    shown = [column for column in projected if column >= start]
    observed = adopted.ratio.averages().reindex(separate).to_dict()
    fitted = {} if adopted.fitted is None else adopted.fitted
    lines = (
        series("All-year average", "observed alone", map(observed.get, shown)),
        series("Projected", "adopted", map(projected.get, shown)),
        series("Fitted", "last", map(fitted.get, shown)),
    )
    return chart("By development", shown, lines, opened.unit == "share")
