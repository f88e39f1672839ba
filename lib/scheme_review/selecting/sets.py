"""One set of selections: what it has adopted, and its entries as the basis file has them."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import pandas as pd

from scheme_review.loading.settings.changes import with_setting
from scheme_review.review.fields import OPEN_END, entry_at, span
from scheme_review.review.formats import FORMATS, Format
from scheme_review.review.origins import Keys
from scheme_review.review.paths import setting_at
from scheme_review.review.portfolio import Portfolio
from scheme_review.review.review import Review
from scheme_review.review.selection import Selection
from scheme_review.review.tails import PatternTail
from scheme_review.selecting.trials import files_of
from scheme_review.selecting.typed import Unit, refusal
from scheme_review.valuation.footing import growth_since
from scheme_review.valuation.models.model import Model, money_year
from scheme_review.valuation.selections import Adopted, SelectionSet
from scheme_review.valuation.valuation import selection_sets, value

Entry = dict[str, Any]
EXCLUSIONS = ("without_cells", "without_years", "without_accident_years")


@dataclass(frozen=True)
class OpenSet:
    review: Review
    portfolio: Portfolio
    each: SelectionSet

    @classmethod
    def named(cls, review: Review, portfolio: str, name: str) -> OpenSet:
        found = portfolio_named(review, portfolio)
        if not (each := selection_sets(found).get(name)):
            raise refusal(f"The basis has no selections called {name}.")
        return cls(review, found, each)

    @cached_property
    def adopted(self) -> Adopted:
        return value(self.portfolio).selected[self.each.name]

    @cached_property
    def columns(self) -> list[int]:
        return [int(column) for column in self.adopted.values.index[self.each.unused_ages :]]

    @property
    def keys(self) -> Keys:
        return (self.portfolio.key, *self.each.path)

    @cached_property
    def entries(self) -> dict[str, Entry]:
        return dict(setting_at(files_of(self.review), self.keys))

    @property
    def model(self) -> Model | None:
        path, groups = self.each.path, self.portfolio.basis.groups
        return groups[path[1]].models[path[2]] if path[0] == "groups" else None

    @property
    def superimposed(self) -> float:
        return self.model.superimposed if self.model else 0.0

    @cached_property
    def format(self) -> Format:
        """Finer than the report's, where that would not tell candidates apart."""
        small = self.each.is_money and self.adopted.values.abs().max() < 100
        return FORMATS["factor4" if self.is_ladder else "cents" if small else self.each.format]

    @property
    def unit(self) -> Unit:
        return "share" if self.format.suffix == "%" else "number"

    @property
    def is_ladder(self) -> bool:
        """Whether its values are factors on a running total."""
        return bool(self.each.unused_ages) and not self.each.repeats

    @cached_property
    def last_year(self) -> pd.Series:
        """Last year's selections, with amounts in this year's money."""
        last, name = self.portfolio.last, self.each.name
        if last and name in value(last).selected:
            values = value(last).selected[name].values
        else:
            values = self.review.prior.by_year(f"{self.portfolio.key}.selected.{name}")
        if self.each.is_money and len(values):
            year = last.year if last else self.portfolio.year - 1
            values = values * growth_since(self.portfolio, year, self.superimposed)
        return values.reindex(self.columns).dropna()

    def heading(self, column: int) -> str:
        pooled = self.adopted.ratio.open_ended and column == self.columns[-1]
        return f"{column}{'+' * pooled}"

    def entry(self, column: int) -> Entry:
        found = entry_at(self.entries, column)
        return found[1] if found else {}

    def in_tail(self, column: int) -> bool:
        """Whether the tail has taken over, so that no selection is read here."""
        tail = self.each.tail
        if not isinstance(tail, PatternTail) or tail.after is None or column <= tail.after:
            return False
        return not (tail.fit and column <= span(tail.fit)[-1])

    def exclusions(self, column: int) -> Entry:
        """What a column's average leaves out, and why."""
        entry = self.entry(column)
        kept = _within({n: entry[n] for n in EXCLUSIONS if n in entry}, range(column, column + 1))
        return kept | {"reason": entry["reason"]} if kept and "reason" in entry else kept

    def with_entries(self, new: Mapping[range, Entry]) -> dict[str, Entry]:
        """The whole block. Spans are split to make room, and joined again where they agree."""
        block = dict(self.entries)
        for periods, entry in new.items():
            if entry_at(block, periods.start) == (periods, entry):
                continue
            for text in block.keys() & self.entries.keys():
                overlaps = span(text).start in periods or periods.start in span(text)
                if overlaps and (year := self._money_year(text)):
                    block[text] = block[text] | {"money_of": year}
            goes_on = periods[-1] == self.columns[-1] and self._goes_on(entry)
            text = written(range(periods.start, OPEN_END) if goes_on else periods)
            now = {"money_of": self.portfolio.year} if self._is_last_years(text, entry) else {}
            block = with_setting(block, [text], entry | now, self.columns[-1])
        block = {t: e if t in self.entries else _within(e, span(t)) for t, e in block.items()}
        return joined(block, {p for periods in new for p in periods})

    def _goes_on(self, entry: Entry) -> bool:
        """Whether the last column keeps its open end, which covers next year's new column. A
        pattern's one value does not, as it would then be paid twice."""
        last = entry_at(self.entries, self.columns[-1])
        lasting = "average" in entry or self.each.repeats or self.adopted.ratio.open_ended
        return bool(last and last[0].stop == OPEN_END and lasting and "values" not in entry)

    def _money_year(self, text: str) -> int | None:
        """An amount is known to be last year's by its key, which a split would change."""
        entry = self.each.select[text]
        is_amount = self.each.is_money and entry.is_judgement
        return money_year(self.portfolio, (*self.each.path, text), entry) if is_amount else None

    def _is_last_years(self, text: str, entry: Entry) -> bool:
        if not self.each.is_money or "average" in entry or "money_of" in entry:
            return False
        typed = Selection.model_validate(entry)
        return bool(money_year(self.portfolio, (*self.each.path, text), typed))


def portfolio_named(review: Review, key: str) -> Portfolio:
    if not (found := next((each for each in review.valued if each.key == key), None)):
        raise refusal(f"This review values no portfolio called {key}.")
    return found


def written(periods: range) -> str:
    """
    >>> [written(each) for each in (range(3, 4), range(3, 6), range(3, OPEN_END))]
    ['3', '3-5', '3+']
    """
    if periods.stop == OPEN_END:
        return f"{periods.start}+"
    return f"{periods.start}-{periods[-1]}" if len(periods) > 1 else str(periods.start)


def joined(block: Mapping[str, Entry], touched: set[int]) -> dict[str, Entry]:
    """Neighbouring spans that say the same become one, if either has just been set.

    >>> joined({"1": {"average": 2}, "2": {"average": 2}, "3+": {"average": 2}}, {2})
    {'1+': {'average': 2}}
    """
    result: dict[str, Entry] = {}
    for text, entry in block.items():
        if result and result[last := next(reversed(result))] == entry:
            before, periods = span(last), span(text)
            meets = before.stop == periods.start and {before[-1], periods.start} & touched
            if meets and not entry.keys() & {"values", "pooled"}:
                del result[last]
                text = written(range(before.start, periods.stop))
        result[text] = entry
    return result


def _within(entry: Entry, periods: range) -> Entry:
    """Without the cells of other columns, or the reason for leaving out only those."""
    if "without_cells" not in entry:
        return entry
    cells = [cell for cell in entry["without_cells"] if int(cell["development"]) in periods]
    return without_blanks(entry | {"without_cells": cells})


def without_blanks(entry: Entry) -> Entry:
    """Once nothing is left out, the reason for it goes too."""
    entry = {name: each for name, each in entry.items() if each != []}
    stays = entry.keys() & EXCLUSIONS
    return {name: each for name, each in entry.items() if stays or name != "reason"}
