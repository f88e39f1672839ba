"""The one data structure: amounts by the period in which they arose and by development."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
import pandas as pd

Kind = Literal["incremental", "cumulative", "balance"]
Period = Literal["year", "quarter"]


@dataclass(frozen=True, eq=False)
class Triangle:
    """Payments, claim counts or balances.

    `cells` has a row for each financial year and a column for each development year, so no
    cell lies in the future. A missing value is unknown, which is never the same as zero.
    The last column of an open-ended triangle (`10+`) pools every older accident year.

    A year is named by the calendar year in which it ends. A quarter is numbered
    4 x its financial year + 0, 1, 2 or 3. `part_years` are accident years that the file gives
    only part of.

    >>> paid = Triangle(pd.DataFrame({0: [100.0, 120.0], 1: [np.nan, 50.0]}, index=[2023, 2024]))
    >>> paid.to_date().to_dict()
    {2023: 150.0, 2024: 120.0}
    """

    cells: pd.DataFrame
    kind: Kind = "incremental"
    open_ended: bool = False
    period: Period = "year"
    part_years: tuple[int, ...] = ()

    def __post_init__(self) -> None:
        for labels in (self.cells.index, self.cells.columns):
            if len(labels) == 0 or (np.diff(labels.to_numpy()) != 1).any():
                raise ValueError("A triangle's periods must rise by one, with none missing.")

    @classmethod
    def from_accident_periods(
        cls,
        table: pd.DataFrame,
        latest: int,
        kind: Kind = "incremental",
        open_ended: bool = False,
        period: Period = "year",
    ) -> Triangle:
        """Turn a table with a row for each accident period, known up to the period `latest`."""
        periods = pd.RangeIndex(int(table.index.min()), latest + 1)
        cells = _slide(table.reindex(periods), 1)
        return cls(cells, kind, open_ended, period)

    @property
    def latest(self) -> int:
        return int(self.cells.index[-1])

    @property
    def last_age(self) -> int:
        """Periods from the accident period to the last column."""
        return len(self.cells.columns) - 1

    def with_cells(self, cells: pd.DataFrame) -> Triangle:
        return replace(self, cells=cells)

    def times(self, factors: pd.Series) -> Triangle:
        """Multiply each financial year's row by that year's factor."""
        return self.with_cells(self.cells.mul(factors.reindex(self.cells.index), axis=0))

    def up_to(self, period: int) -> Triangle:
        """The triangle as it stood at the end of an earlier period."""
        return self.with_cells(self.cells.loc[:period])

    def by_accident(self) -> pd.DataFrame:
        """A row for each accident period. `future()` tells future cells from unknown ones."""
        periods = pd.RangeIndex(self.cells.index[0] - self.last_age, self.latest + 1)
        table = _slide(self.cells.reindex(periods), -1)
        return table.loc[table.first_valid_index() :]

    def future(self) -> pd.DataFrame:
        """True for each cell of `by_accident()` that has yet to happen."""
        table = self.by_accident()
        happens = table.index.to_numpy()[:, None] + np.arange(self.last_age + 1)
        return pd.DataFrame(happens > self.latest, table.index, table.columns)

    def diagonal(self, period: int | None = None) -> pd.Series:
        """One period's cells (by default the latest), by accident period, oldest first."""
        period = self.latest if period is None else period
        row = self.cells.loc[period].to_numpy()
        return pd.Series(row[::-1], pd.RangeIndex(period - self.last_age, period + 1))

    def previous(self) -> pd.DataFrame:
        """For each cell, the same accident period's cell one period before."""
        before = np.full(self.cells.shape, np.nan)
        before[1:, 1:] = self.cells.to_numpy()[:-1, :-1]
        return pd.DataFrame(before, self.cells.index, self.cells.columns)

    def opening(self) -> pd.DataFrame:
        """A balance at the start of each period. The open-ended column keeps its own as well."""
        opening = self.previous().to_numpy(copy=True)
        opening[:, 0] = 0.0
        if self.open_ended:
            opening[1:, -1] += self.cells.to_numpy()[:-1, -1]
        return pd.DataFrame(opening, self.cells.index, self.cells.columns)

    def cumulative(self, opening: pd.Series | None = None) -> Triangle:
        """Running totals. `opening` holds each accident period's total before the first row."""
        if self.kind != "incremental":
            return self
        totals = self.cells.to_numpy(copy=True)
        older = self.cells.index[0] - np.arange(1, self.last_age + 1)
        totals[0, 1:] += np.nan if opening is None else opening.reindex(older).to_numpy()
        for row in range(1, len(totals)):
            totals[row, 1:] += totals[row - 1, :-1]
        cells = pd.DataFrame(totals, self.cells.index, self.cells.columns)
        return replace(self, cells=cells, kind="cumulative")

    def incremental(self) -> Triangle:
        if self.kind != "cumulative":
            return self
        before = self.previous()
        before.iloc[:, 0] = 0.0
        return replace(self, cells=self.cells - before, kind="incremental")

    def to_date(self) -> pd.Series:
        """Each accident period's latest total, or unknown if part of its history is."""
        table = self.cumulative().by_accident()
        ages = np.minimum(self.latest - table.index.to_numpy(), self.last_age)
        return pd.Series(table.to_numpy()[np.arange(len(table)), ages], table.index)

    def annual(self) -> Triangle:
        """A quarterly triangle by financial year."""
        return self if self.period == "year" else self.in_years(4)

    def in_years(self, per_year: int) -> Triangle:
        """Add shorter periods into years. A cell is known only if all its periods are.

        If the triangle starts with its oldest accident period, nothing came before that.
        """
        first = int(self.cells.index[0])
        whole_years = range(first // per_year * per_year, (self.latest + 1) // per_year * per_year)
        parts = self.incremental().cells.reindex(whole_years)
        period = np.broadcast_to(parts.index.to_numpy()[:, None], parts.shape)
        accident = period - np.arange(self.last_age + 1)
        older = self.cells.iloc[0, 1:]
        before = (accident < first) & (accident >= whole_years.start) & (older.fillna(0) == 0).all()
        cells = pd.DataFrame(
            {
                "year": period.ravel() // per_year,
                "development": (period // per_year - accident // per_year).ravel()
                + parts.columns[0],
                "amount": np.where(before & parts.isna(), 0.0, parts).ravel(),
            }
        )
        if self.kind == "balance":
            cells = cells[period.ravel() % per_year == per_year - 1]
        table = cells.groupby(["year", "development"])["amount"].sum(skipna=False).unstack()
        table = table.loc[table.first_valid_index() :, : table.T.last_valid_index()]
        kind: Kind = "balance" if self.kind == "balance" else "incremental"
        table = table.rename_axis(index=None, columns=None)
        return Triangle(table, kind, self.open_ended, part_years=self.part_years)


def _slide(table: pd.DataFrame, direction: int) -> pd.DataFrame:
    """Move each column down (1) or up (-1) by its age, which swaps the two kinds of row."""
    values = table.to_numpy(dtype=float)
    rows = np.arange(len(values))[:, None] - direction * np.arange(values.shape[1])
    inside = (rows >= 0) & (rows < len(values))
    moved = np.take_along_axis(values, np.where(inside, rows, 0), axis=0)
    return pd.DataFrame(np.where(inside, moved, np.nan), table.index, table.columns)
