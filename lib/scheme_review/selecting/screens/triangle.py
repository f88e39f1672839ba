"""A set's observed ratios, shaded, with what each column's average uses and leaves out."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from scheme_review.review.selection import Cell
from scheme_review.selecting.screens.parts import Part, chart, marks, part, row, series
from scheme_review.selecting.sets import OpenSet

SHADES = (0.7, 1.4, 2.8)  # Robust standard deviations from a column's median.
YEARS = {"financial": "without_years", "accident": "without_accident_years"}


@dataclass(frozen=True)
class Observed:
    """`rows` is `accident` or `financial`. By default, whichever leaves no ragged top."""

    opened: OpenSet
    rows: str = ""

    @cached_property
    def cells(self) -> dict[tuple[int, int], float]:
        """By the period of payment, and column."""
        table = self.opened.adopted.ratio.observed.reindex(columns=self.opened.columns)
        return {
            (int(period), column): value
            for period, values in zip(table.index, table.to_numpy().tolist(), strict=True)
            for column, value in zip(self.opened.columns, values, strict=True)
            if math.isfinite(value)
        }

    @cached_property
    def by(self) -> str:
        if self.rows in YEARS:
            return self.rows
        oldest = min((self._accident(*place) for place in self.cells), default=self._first)
        return "accident" if oldest >= self._first else "financial"

    @property
    def heading(self) -> str:
        return f"{self.by.capitalize()} {'year' if self._per_year == 1 else 'quarter'}"

    def table(self) -> Iterator[Part]:
        other = "financial" if self.by == "accident" else "accident"
        lines: dict[int, dict[int, Part]] = {}
        for period, column in self.cells:
            line = self._accident(period, column) if self.by == "accident" else period
            lines.setdefault(line, {})[column] = self._cell(period, column, other)
        for line, cells in sorted(lines.items()):
            year = line // self._per_year
            yield row(
                self._label(line),
                (cells.get(column, {}) for column in self.opened.columns),
                **self._year(self.by, year),
                diagonal=self._year(other, year) | {"year": year},
            )

    def charts(self) -> dict[int, Part]:
        """Each column over time."""
        opened, found = self.opened, {}
        for column in opened.columns:
            periods = [period for period, other in self.cells if other == column]
            values = [self.cells[period, column] for period in periods]
            out = [self._left_out(period, column) for period in periods]
            lines = (
                series("Observed", "observed", values, out=out),
                series("Adopted", "level", [opened.adopted.values[column]]),
                series("Last year", "level last", [opened.last_year.get(column)]),
            )
            title = f"Development {column}, by financial year"
            found[column] = chart(title, map(self._label, periods), lines, opened.unit == "share")
        return found

    def _cell(self, period: int, column: int, other: str) -> Part:
        years = self._years(period, column)
        rule, out = self.opened.adopted.selections.get(column), self._left_out(period, column)
        window = rule.average if rule else None
        used = window == "all" or (window and period > self._last - int(window) * self._per_year)
        cell = Cell(year=years["financial"], development=column)
        do = {"setting": "without_cells", "year": years["financial"], "column": column}
        do["back"] = bool(rule and cell in rule.without_cells)
        for kind, setting in YEARS.items():
            if rule and not do["back"] and years[kind] in getattr(rule, setting):
                do = {"setting": setting, "year": years[kind], "back": True}
        return part(
            text=self.opened.format(self.cells[period, column]),
            mark=marks(self._shade(period, column), out and "out", used and "used"),
            title=f"Accident year {years['accident']}, in {years['financial']}",
            do={"kind": "leave_out", **do},
            diagonal=years[other],
        )

    def _year(self, kind: str, year: int) -> Part:
        """It counts as left out once every average leaves it out."""
        rules = [r for r in self.opened.each.select.values() if not r.is_judgement]
        out = bool(rules) and all(year in getattr(rule, YEARS[kind]) for rule in rules)
        return part(
            do={"kind": "leave_out", "setting": YEARS[kind], "year": year, "back": out},
            mark=marks(out and "out"),
            title=f"{'Take in' if out else 'Leave out'} {kind} year {year}",
        )

    def _left_out(self, period: int, column: int) -> bool:
        rule, years = self.opened.adopted.selections.get(column), self._years(period, column)
        return rule is not None and (
            any(years[kind] in getattr(rule, setting) for kind, setting in YEARS.items())
            or any(
                (c.year, c.development) == (years["financial"], column) for c in rule.without_cells
            )
        )

    def _shade(self, period: int, column: int) -> str:
        middle, spread = self._spreads[column]
        distance = (self.cells[period, column] - middle) / spread if spread else 0.0
        level = sum(abs(distance) > edge for edge in SHADES)
        return f"{'high' if distance > 0 else 'low'}{level}" if level else ""

    @cached_property
    def _spreads(self) -> dict[int, tuple[float, float]]:
        columns: dict[int, list[float]] = {}
        for (_, column), value in self.cells.items():
            columns.setdefault(column, []).append(value)
        return {column: _spread(np.array(values)) for column, values in columns.items()}

    def _years(self, period: int, column: int) -> dict[str, int]:
        accident = self._accident(period, column)
        return {"financial": period // self._per_year, "accident": accident // self._per_year}

    def _accident(self, period: int, column: int) -> int:
        return period - column + self.opened.columns[0] - self.opened.each.unused_ages

    def _label(self, period: int) -> str:
        year, quarter = divmod(period, self._per_year)
        return str(year) if self._per_year == 1 else f"{year} Q{quarter + 1}"

    @cached_property
    def _per_year(self) -> int:
        return self.opened.adopted.ratio.periods_a_year

    @cached_property
    def _first(self) -> int:
        return int(self.opened.adopted.ratio.numerator.index[0])

    @cached_property
    def _last(self) -> int:
        return int(self.opened.adopted.ratio.numerator.index[-1])


def _spread(values: np.ndarray) -> tuple[float, float]:
    """The median, and a deviation that one outlier does not swell. Rounding shows no spread."""
    middle = float(np.median(values))
    gaps = np.abs(values - middle)
    spread = max(1.4826 * float(np.median(gaps)), float(gaps.mean()))
    return middle, spread if len(values) > 2 and spread > 1e-9 * abs(middle) else 0.0
