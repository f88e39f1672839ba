"""The sheet that holds a portfolio's data."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import cast

import pandas as pd

from scheme_review.review.description import Description
from scheme_review.review.portfolio import Portfolio
from scheme_review.review.triangle import Triangle
from scheme_review.valuation.exposure import development_factors
from scheme_review.workbook.formula import Cell, total
from scheme_review.workbook.live.triangles import Grid, Place, cumulative
from scheme_review.workbook.page import FACTOR, MONEY, Block, Input, Page, labels


@dataclass(frozen=True)
class Exposure:
    """By accident year, `developed` to its final amount, and that in `real` (current) values."""

    developed: dict[int, Cell]
    real: dict[int, Cell]


class Data:
    """A portfolio's data sheet. Each file is written once, when a formula first needs it."""

    def __init__(self, page: Page, portfolio: Portfolio, description: Description) -> None:
        self.page, self.portfolio, self.description = page, portfolio, description
        self._given: dict[str, Grid] = {}
        self._yearly: dict[str, Grid] = {}
        self._factors: dict[str, dict[int, Cell]] = {}
        self._to_date: dict[str, dict[int, Cell]] = {}
        self._exposures: dict[tuple[str, int], Exposure] = {}

    def given(self, name: str) -> Grid:
        """A triangle by year or quarter, with any periods after the valuation date."""
        if name not in self._given:
            triangle = self.portfolio.triangles[name]
            quarterly = triangle.period == "quarter"
            label = self.description.quarter_label if quarterly else str
            table = triangle.cells
            shape = Grid(
                {int(period): label(period) for period in table.index},
                range(table.columns[0], table.columns[-1] + 1),
                {},
                triangle.open_ended,
                4 if quarterly else 1,
                label,
            )
            when = "At the end of" if triangle.kind == "balance" else "Amounts in"
            self.page.heading(
                self._title(name), f"{when} each {triangle.period}. {self._source(name)}"
            )
            known = {
                (int(p), int(d)): Input(v, "data") for (p, d), v in table.stack().dropna().items()
            }
            grid = shape.like(self.page, MONEY, known)
            self._given[name] = replace(grid, brought=self._brought(name, grid))
        return self._given[name]

    def yearly(self, name: str) -> Grid:
        """A triangle by year, as it stood at the valuation date."""
        if name not in self._yearly:
            given, table = self.given(name), self.portfolio.triangle(name).cells
            periods = {int(year): str(year) for year in table.index}
            cells = {at: cell for at, cell in given.cells.items() if at[0] in periods}
            grid = Grid(
                periods, range(table.columns[0], table.columns[-1] + 1), cells, given.open_ended
            )
            brought = {at: cell for at, cell in given.brought.items() if at[0] in periods}
            self._yearly[name] = (
                replace(grid, brought=brought)
                if given.periods_a_year == 1
                else self._add_quarters(name, grid)
            )
        return self._yearly[name]

    def current_values(self, page: Page, name: str) -> Grid:
        """Show a money triangle on another sheet, in the values of the valuation date."""
        title = f"{self._title(name)}, in current values"
        own = f"current_values/{name}"
        if own in self.portfolio.triangles or self.portfolio.wage_index is None:
            grid = self.yearly(own if own in self.portfolio.triangles else name)
            page.heading(title, "As on the data sheet, with no index applied.")
            return grid.like(page, MONEY, grid.cells)
        is_balance = self.portfolio.triangles[name].kind == "balance"
        factors, grid = self.index("case_estimate" if is_balance else "payment"), self.yearly(name)
        page.heading(title, "Each financial year's amounts times its wage index factor.")
        indexed = {at: cell * factors[at[0]] for at, cell in grid.cells.items() if at[0] in factors}
        return grid.like(page, MONEY, indexed)

    def column(self, title: str, name: str, values: pd.Series) -> dict[int, Cell]:
        """Figures by accident year, from one of the portfolio's tables."""
        self.page.heading(title, self._source(name))
        return self._by_year("Accident year", "Amount", values, MONEY)

    def to_date(self, name: str) -> dict[int, Cell]:
        """Each accident year's total, if all its history is known. Money is as it was paid."""
        if name not in self._to_date:
            grid = self.yearly(name)
            self.page.heading(f"{self._title(name)}, to date", "Running totals.")
            self._to_date[name] = cumulative(self.page, grid).to_date()
        return self._to_date[name]

    def index(self, of: str) -> dict[int, Cell]:
        """Factors to current values, for `payment`, `case_estimate` or `wage`. There must be a
        wage index."""
        if f"{of}_factor" not in cast(pd.DataFrame, self.portfolio.wage_index):
            of = "payment"
        if of not in self._factors:
            title = f"Wage index for {of.replace('_', ' ')}s"
            self.page.heading(title, "Brings each year's amounts to the valuation date's values.")
            factors = self.portfolio.index(of).loc[: self.portfolio.year]
            self._factors[of] = self._by_year("Financial year", "Factor", factors, FACTOR)
        return self._factors[of]

    @cached_property
    def last_factor(self) -> Cell:
        """The factor that last year's review gave to its own latest payments."""
        last = cast(Portfolio, self.portfolio.last)
        self.page.heading("Last year's wage index", "From last year's review.")
        factor = Input(last.index("payment")[last.year], "data")
        return self.page.line(f"Factor for payments in {last.year}", factor, FACTOR)

    def exposure(self, of: str, table: pd.DataFrame | None = None) -> Exposure:
        """`wages`, `premium` or `workers`, from the portfolio's own table unless given another."""
        table = self.portfolio.tables.get("exposure") if table is None else table
        if table is None:
            return Exposure({}, {})
        if (of, id(table)) not in self._exposures:
            self._exposures[of, id(table)] = self._exposure(of, table)
        return self._exposures[of, id(table)]

    def _exposure(self, of: str, table: pd.DataFrame) -> Exposure:
        portfolio = self.portfolio
        reported = table[of].loc[: portfolio.year].dropna() if of in table else pd.Series()
        if reported.empty:
            return Exposure({}, {})
        if of == "workers":
            workers = self.column("Workers", "exposure", reported)
            return Exposure(workers, workers)
        index = None if portfolio.wage_index is None else self.index("wage")
        developments = portfolio.year - reported.index + self.description.development_from
        factors = development_factors(
            portfolio.tables.get("exposure_development"), of, developments
        )
        self.page.heading(of.capitalize(), "As reported, developed, and then in current values.")
        columns = labels(("Reported", "Factor to ultimate", "Developed", "In current values"))
        block = Block(self.page, "Accident year", labels(reported.index), columns, MONEY)
        for (year, amount), factor in zip(reported.items(), factors, strict=True):
            given = block.put(year, "Reported", Input(amount, "data"))
            to_ultimate = block.put(year, "Factor to ultimate", Input(factor), FACTOR)
            developed = block.put(year, "Developed", given * to_ultimate)
            if index is None or year in index:
                block.put(year, "In current values", developed * (index[year] if index else 1))
        return Exposure(block.down("Developed"), block.down("In current values"))

    def _brought(self, name: str, grid: Grid) -> Mapping[Place, Cell]:
        """A file of running totals may begin with some that include years before its first row."""
        triangle = self.portfolio.triangles[name]
        if triangle.kind == "balance" or type(triangle) is Triangle:
            return {}
        totals = triangle.cumulative().cells.where(triangle.cells.isna()).stack().dropna()
        self.page.heading(f"{self._title(name)}, first totals", "These include earlier years.")
        given = {(int(p), int(d)): Input(total, "data") for (p, d), total in totals.items()}
        return grid.like(self.page, MONEY, given).cells

    def _by_year(self, corner: str, label: str, values: pd.Series, number: str) -> dict[int, Cell]:
        known = {int(year): value for year, value in values.items() if not math.isnan(value)}
        rows = {year: str(year) for year in known}
        block = Block(self.page, corner, rows, {label: label}, number, ("column",))
        return {year: block.put(year, label, Input(known[year], "data")) for year in known}

    def _add_quarters(self, name: str, years: Grid) -> Grid:
        quarters, is_balance = self.given(name), self.portfolio.triangles[name].kind == "balance"
        known = self.portfolio.triangle(name).cells.stack().dropna().index
        parts: dict[Place, list[Cell]] = {(int(year), int(d)): [] for year, d in known}
        for place, cell in quarters.cells.items():
            year, quarter = divmod(place[0], 4)
            development = year - quarters.accident_period(place) // 4 + quarters.developments[0]
            if (year, development) in parts and (quarter == 3 or not is_balance):
                parts[year, development].append(cell)
        self.page.heading(f"{self._title(name)}, by year", "Quarters added into years.")
        return years.like(self.page, MONEY, {at: total(cells) for at, cells in parts.items()})

    def _source(self, name: str) -> str:
        notes = self.description.files.get(f"{self.portfolio.key}/{name}")
        inferred = f" Inferred: {notes.inferred}" if notes and notes.inferred else ""
        return f"From data/{self.portfolio.key}/{name}.{inferred}"

    def _title(self, name: str) -> str:
        """A file's name in words, with the names that the review gives its groups and claims."""
        file = name.removeprefix("current_values/")
        own_names = {**self.portfolio.groups, **self.portfolio.description.claims}
        for key in sorted(own_names, key=len, reverse=True):
            if file.endswith(f"_{key}"):
                what = file.removesuffix(f"_{key}").replace("_", " ").capitalize()
                return f"{what}{' in current values' * (file != name)}: {own_names[key]}"
        return file.replace("_", " ").capitalize()
