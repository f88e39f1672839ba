"""Actions on a set of selections and its tail."""

from __future__ import annotations

from collections.abc import Hashable
from typing import Any, Literal

from scheme_review.loading.settings.changes import with_setting
from scheme_review.loading.settings.yaml_edits import inline
from scheme_review.review.fields import OPEN_END, Count, entry_at, span
from scheme_review.review.paths import setting_at
from scheme_review.review.review import Review
from scheme_review.review.selection import Selection
from scheme_review.selecting.actions.action import Action, Edit, OnColumns, Reason, run_of, some
from scheme_review.selecting.sets import Entry, OpenSet, without_blanks, written
from scheme_review.selecting.trials import files_of
from scheme_review.selecting.typed import percent, refusal, setting_in


class OnSet(Action):
    portfolio: str
    name: str

    def open(self, review: Review) -> OpenSet:
        return OpenSet.named(review, self.portfolio, self.name)

    def title(self, review: Review) -> str:
        opened = self.open(review)
        return f"{opened.portfolio.name}: " * (len(review.valued) > 1) + opened.each.label

    @property
    def screen(self) -> str:
        return f"set/{self.portfolio}/{self.name}"


class OnSelections(OnSet, OnColumns):
    def entries(self, opened: OpenSet, reason: Reason) -> dict[range, Entry]:
        raise NotImplementedError

    def words(self, opened: OpenSet) -> str:
        raise NotImplementedError

    def edit(self, review: Review, reason: Reason) -> Edit:
        opened = self.open(review)
        if late := [column for column in self.typed(opened.columns) if opened.in_tail(column)]:
            raise refusal(f"The tail has taken over by development {late[0]}. Start it later.")
        return Edit([(opened.keys, opened.with_entries(self.entries(opened, reason)))])

    def describe(self, review: Review) -> tuple[str, str]:
        columns = run_of(self.columns[0], self.columns[-1])
        return self.title(review), f"Development {columns}: {self.words(self.open(review))}"

    def standing(self, review: Review) -> str:
        opened = self.open(review)
        rules = {c: opened.adopted.selections.get(c) for c in self.columns}
        return some(
            [
                opened.format(opened.adopted.values[c]) if rule.is_judgement else rule.describe()
                for c, rule in rules.items()
                if rule
            ]
        )

    @property
    def target(self) -> Hashable:
        return self.screen, self.columns


class Adopt(OnSelections):
    """An average. What a column leaves out stays out."""

    kind: Literal["adopt"]
    average: Count | Literal["all"]
    manner: Literal["weighted", "simple", "without_extremes", "uplift"] = "weighted"

    @property
    def rule(self) -> Entry:
        more: dict[str, Entry] = {"weighted": {}, "uplift": {"uplift": "superimposed"}}
        return {"average": self.average} | more.get(self.manner, {self.manner: True})

    def entries(self, opened: OpenSet, reason: Reason) -> dict[range, Entry]:
        new = {}
        for column in self.columns:
            entry, was = self.rule | opened.exclusions(column), opened.entry(column)
            entry = _with_reason(entry, reason.given)
            if entry | {"reason": ""} != was | {"reason": ""} or reason.given:
                new[range(column, column + 1)] = entry
        return new

    def words(self, opened: OpenSet) -> str:
        return Selection(**self.rule).describe()


class Values(OnSelections):
    kind: Literal["values"]

    def values(self, opened: OpenSet) -> list[Any]:
        return [setting_in(text, opened.unit) for text in self.typed(opened.columns).values()]

    def entries(self, opened: OpenSet, reason: Reason) -> dict[range, Entry]:
        values = self.values(opened)
        given = {"values": values} if len(set(values)) > 1 else {"value": values[0]}
        return {self.columns: given | {"reason": reason.needed}}

    def words(self, opened: OpenSet) -> str:
        return some([v if isinstance(v, str) else f"{v:,}" for v in self.values(opened)])


class LastYear(Values):
    kind: Literal["last_year"]  # type: ignore[assignment]

    def values(self, opened: OpenSet) -> list[Any]:
        if missing := [column for column in self.columns if column not in opened.last_year]:
            raise refusal(f"Last year's selection at development {missing[0]} is not known.")
        values = [float(f"{opened.last_year[column]:.7g}") for column in self.columns]
        return [percent(v) if opened.unit == "share" else v for v in values]

    def entries(self, opened: OpenSet, reason: Reason) -> dict[range, Entry]:
        why = f"Last year's selection{', indexed to this year' * opened.each.is_money}."
        return super().entries(opened, reason._replace(stand_in=why))

    def words(self, opened: OpenSet) -> str:
        return "last year's selection"


class LeaveOut(OnSet):
    """A cell, or else a year in every column that is averaged. `back` takes it in again."""

    kind: Literal["leave_out"]
    setting: Literal["without_cells", "without_years", "without_accident_years"]
    year: int
    column: int | None = None
    back: bool = False

    @property
    def item(self) -> Any:
        is_cell = self.setting == "without_cells"
        return {"year": self.year, "development": self.column} if is_cell else self.year

    def edit(self, review: Review, reason: Reason) -> Edit:
        opened = self.open(review)
        averaged = {t: entry for t, entry in opened.entries.items() if "average" in entry}
        if self.column is None and averaged:
            new = {text: self._edited(entry, reason) for text, entry in averaged.items()}
            return Edit([(opened.keys, opened.entries | new)])
        if self.column is None or not (found := entry_at(averaged, self.column)):
            raise refusal("No average is adopted there, so nothing can be left out. Adopt one.")
        periods, entry = found
        if entry.get("pooled"):  # To split it would change the average.
            text = next(text for text in averaged if span(text) == periods)
            return Edit([(opened.keys, opened.entries | {text: self._edited(entry, reason)})])
        own = {n: each for n, each in entry.items() if n != "without_cells"}
        own = own | opened.exclusions(self.column)
        own = without_blanks(own) if "without_cells" in entry else own
        new_entry = {range(self.column, self.column + 1): self._edited(own, reason)}
        return Edit([(opened.keys, opened.with_entries(new_entry))])

    def _edited(self, entry: Entry, reason: Reason) -> Entry:
        items = entry.get(self.setting, [])
        if (self.item in items) != self.back:
            return entry
        if self.back:
            return without_blanks(entry | {self.setting: [i for i in items if i != self.item]})
        return _with_reason(entry | {self.setting: [*items, self.item]}, reason.needed)

    def describe(self, review: Review) -> tuple[str, str]:
        what = {
            "without_cells": f"{self.year} at development {self.column}",
            "without_years": f"financial year {self.year}",
            "without_accident_years": f"accident year {self.year}",
        }
        return self.title(review), f"{'Take in' if self.back else 'Leave out'} {what[self.setting]}"

    def standing(self, review: Review) -> str:
        return ""

    @property
    def target(self) -> Hashable:
        return self.screen, self.setting, self.year, self.column


class Tail(OnSet):
    """`tail` is a word, or its settings as typed. Selections give way to it, or fill up to it."""

    kind: Literal["tail"]
    tail: Literal["none", "repeat"] | dict[str, str]

    @property
    def settings(self) -> Any:
        if isinstance(self.tail, str):
            return self.tail
        given = {name: text.strip() for name, text in self.tail.items() if text.strip()}
        return {n: t if n in ("curve", "fit") else setting_in(t) for n, t in given.items()} or None

    def edit(self, review: Review, reason: Reason) -> Edit:
        opened, tail = self.open(review), self.settings
        keys = (self.portfolio, *opened.each.tail_path)
        if len(keys) == 1:
            raise refusal("These selections have no tail.")
        was, entries = setting_at(files_of(review), keys), opened.entries
        if not isinstance(tail, dict):
            return Edit([(keys, tail), (opened.keys, _up_to(opened, None))], [keys] if tail else ())
        if isinstance(was, dict) and "money_of" in was and was.get("total") == tail.get("total"):
            tail["money_of"] = was["money_of"]
        if isinstance(was, dict) and tail | {"reason": ""} == was | {"reason": ""}:
            return Edit([])
        stated = tail.keys() & {"decay", "total", "factor"}
        tail = _with_reason(tail, reason.needed if stated else reason.given)
        if isinstance(after := tail.get("after"), int | None):
            fit = span(tail["fit"])[-1] if "fit" in tail else 0
            entries = _up_to(opened, None if after is None else max(after, fit))
        return Edit([(keys, tail), (opened.keys, entries)])

    def describe(self, review: Review) -> tuple[str, str]:
        return self.title(review), f"Tail: {tail_words(self.settings)}"

    def standing(self, review: Review) -> str:
        keys = (self.portfolio, *self.open(review).each.tail_path)
        return tail_words(setting_at(files_of(review), keys))

    @property
    def target(self) -> Hashable:
        return self.screen, "tail"


def tail_words(tail: Any) -> str:
    if not isinstance(tail, dict):
        return tail or "not set"
    return ", ".join(f"{n} {inline(v)}" for n, v in tail.items() if n != "reason").replace('"', "")


def _up_to(opened: OpenSet, last: int | None) -> dict[str, Entry]:
    """Entries past the last period are dropped, and an all-year average fills any gap before it."""
    entries = {t: e for t, e in opened.entries.items() if last is None or span(t).start <= last}
    bare = [c for c in opened.columns if not entry_at(entries, c) and (last is None or c <= last)]
    if not bare or bare[0] <= max((span(text).start for text in entries), default=-1):
        return entries
    periods = range(bare[0], OPEN_END if last is None else bare[-1] + 1)
    return dict(with_setting(entries, [written(periods)], {"average": "all"}))


def _with_reason(entry: Entry, reason: str) -> Entry:
    """After any that it has, and last in the entry."""
    reasons = dict.fromkeys(filter(None, (str(entry.get("reason", "")), reason)))
    if reason and reason in str(entry.get("reason", "")):
        return entry
    others = {name: each for name, each in entry.items() if name != "reason"}
    return others | {"reason": " ".join(reasons)} if reasons else others
