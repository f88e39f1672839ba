"""One portfolio's data and basis: everything that its valuation needs."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property, reduce

import numpy as np
import pandas as pd

from scheme_review.review.basis import PortfolioBasis
from scheme_review.review.description import PortfolioDescription
from scheme_review.review.memo import Memo, kept
from scheme_review.review.triangle import Triangle
from scheme_review.review.years import Table, pool_before


def claims_file(kind: str) -> str:
    return "claims_reported" if kind == "all" else f"claims_{kind}"


@dataclass(frozen=True, eq=False)
class Portfolio:
    """`triangles` and `tables` are named as their files are, without the ending.

    `basis` is empty for a portfolio that has summary tables and no triangles. `part_years`
    are accident years with only part of a year's exposure. `last` is this portfolio as last
    year's review had it.
    """

    key: str
    description: PortfolioDescription
    year: int
    triangles: Mapping[str, Triangle]
    tables: Mapping[str, pd.DataFrame]
    basis: PortfolioBasis
    wage_index: pd.DataFrame | None
    economic: pd.DataFrame
    part_years: tuple[int, ...] = ()
    last: Portfolio | None = None
    memo: Memo = field(default_factory=Memo, repr=False)

    def __post_init__(self) -> None:
        """A copy with only another basis keeps what has been worked out from the data."""
        facts = tuple(v for name, v in vars(self).items() if name not in ("basis", "memo"))
        object.__setattr__(self, "memo", self.memo.of(facts))

    @property
    def name(self) -> str:
        return self.description.name

    @property
    def groups(self) -> Mapping[str, str]:
        return self.description.groups

    @property
    def kinds(self) -> dict[str, str]:
        """The kinds of claim that are projected, with their names."""
        names = {"all": "Claims", **self.description.claims}
        return {kind: names.get(kind, kind) for kind in self.basis.claims}

    @kept
    def triangle(self, name: str) -> Triangle:
        """A triangle by year, as it stood at the valuation date."""
        return self.triangles[name].annual().up_to(self.year)

    @kept
    def index(self, of: str) -> pd.Series:
        """Factors by financial year to current values, for `payment`, `case_estimate` or `wage`."""
        if self.wage_index is None:
            return pd.Series(1.0, pd.RangeIndex(self.year - 300, self.year + 2))
        payment = self.wage_index["payment_factor"]
        return self.wage_index.get(f"{of}_factor", payment).fillna(payment)

    @property
    def index_growth(self) -> float:
        """The factor from last year's current values to this year's."""
        index = self.index("case_estimate")
        latest = index.get(self.year, 1.0)
        return float(index.get(self.year - 1, latest) / latest)

    @kept
    def current_values(self, name: str) -> Triangle:
        """A money triangle in the values of the valuation date."""
        if f"current_values/{name}" in self.triangles:
            return self.triangle(f"current_values/{name}")
        triangle = self.triangle(name)
        return triangle.times(
            self.index("case_estimate" if triangle.kind == "balance" else "payment")
        )

    @property
    @kept
    def payments(self) -> Triangle:
        """All groups together, in the money of the day."""
        return self._all_groups(
            [self.triangle(f"payments_{group}") for group in self.groups], False
        )

    @property
    @kept
    def real_payments(self) -> Triangle:
        """All groups together, in current values."""
        groups = [self.current_values(f"payments_{group}") for group in self.groups]
        return self._all_groups(groups, True)

    def _all_groups(self, groups: list[Triangle], real: bool) -> Triangle:
        cells = reduce(pd.DataFrame.add, (triangle.cells for triangle in groups))
        if "payments_total" in self.triangles:  # It fills the years before payments were split.
            total = (self.current_values if real else self.triangle)("payments_total")
            cells = cells.combine_first(total.cells)
        return groups[0].with_cells(cells)

    @property
    def open_ended(self) -> bool:
        return self.payments.open_ended

    @property
    def first_development(self) -> int:
        return int(self.payments.cells.columns[0])

    @property
    def years_in_triangle(self) -> pd.RangeIndex:
        """The accident years on the latest diagonal or, unless it is pooled, since the first
        row."""
        oldest = self.year - self.payments.last_age
        if not self.open_ended:
            oldest = min(oldest, int(self.payments.cells.index[0]))
        return pd.RangeIndex(oldest, self.year + 1)

    @cached_property
    def accident_years(self) -> pd.RangeIndex:
        """The years projected: all that the data knows of, unless an amount is given for the older
        ones. In an open-ended triangle the oldest stands for all before it."""
        years = self.years_in_triangle
        if self.open_ended or self.basis.older_years:
            return years
        return pd.RangeIndex(min(years[0], self._oldest_in_data()), self.year + 1)

    @property
    def first_accident_year(self) -> int | None:
        """The year in which the scheme began, if the data shows that nothing came before it.

        A few nils on old years in the first row do not show that, as a small scheme has those.
        """
        first, cells = self._oldest_in_data(), self.payments.cells
        before = cells.to_numpy()[0, max(cells.index[0] - first + 1, 0) :]
        opening = self.tables.get("claims_reported_opening")
        counted = opening is not None and first in opening.index
        shown = first >= cells.index[0] or np.isnan(before).all() or counted
        return first if shown and first > cells.index[0] - self.payments.last_age else None

    @kept
    def _oldest_in_data(self) -> int:
        """The oldest accident year with a payment or a claim."""
        counts = [self.triangle(name) for name in self.triangles if name == claims_file("all")]
        years = [self.year]
        for triangle in (self.payments, *counts):
            rows, ages = np.nonzero(np.nan_to_num(triangle.cells.to_numpy()))
            years += list(triangle.cells.index.to_numpy()[rows] - ages)
        if (opening := self.tables.get("claims_reported_opening")) is not None:
            years += list(opening.index[opening["claims"] > 0])
        return int(min(years))

    @property
    def case_estimate_files(self) -> list[str]:
        """Those that add up to all case estimates: the total, or else every group's, or none."""
        if "case_estimates" in self.triangles:
            return ["case_estimates"]
        names = [f"case_estimates_{group}" for group in self.groups]
        return names if set(names) <= set(self.triangles) else []

    def development_of(self, accident_year: int) -> int:
        """The development year that an accident year has just finished."""
        return self.year - accident_year + self.first_development

    @property
    def first_separate_year(self) -> int:
        """The oldest accident year with a row of its own in the report."""
        oldest = self.years_in_triangle[0] + self.open_ended
        return max(oldest, self.year + 1 - (self.description.separate_years or self.year))

    def with_earlier(self, table: Table) -> Table:
        """Amounts by accident year, with the oldest years added into one `earlier` row."""
        return pool_before(table, self.first_separate_year)
