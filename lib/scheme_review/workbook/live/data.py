"""The sheet that holds a portfolio's data."""

from __future__ import annotations

import math

import pandas as pd

from scheme_review.review.description import Description
from scheme_review.review.portfolio import Portfolio
from scheme_review.workbook.formula import Cell, total
from scheme_review.workbook.live.triangles import Grid, Place
from scheme_review.workbook.page import FACTOR, MONEY, Block, Input, Page


class Data:
    """A portfolio's data sheet. Each file is written once, when a formula first needs it."""

    def __init__(self, page: Page, portfolio: Portfolio, description: Description) -> None:
        self.page, self.portfolio, self.description = page, portfolio, description
        self._given: dict[str, Grid] = {}
        self._yearly: dict[str, Grid] = {}
        self._factors: dict[str, dict[int, Cell]] = {}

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
            )
            when = "At the end of" if triangle.kind == "balance" else "Amounts in"
            self.page.heading(
                self._title(name), f"{when} each {triangle.period}. {self._source(name)}"
            )
            known = {
                (int(p), int(d)): Input(v, "data") for (p, d), v in table.stack().dropna().items()
            }
            self._given[name] = shape.like(self.page, MONEY, known)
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
            self._yearly[name] = (
                grid if given.periods_a_year == 1 else self._add_quarters(name, grid)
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
        factors, grid = self._index("case_estimate" if is_balance else "payment"), self.yearly(name)
        page.heading(title, "Each financial year's amounts times its wage index factor.")
        indexed = {at: cell * factors[at[0]] for at, cell in grid.cells.items() if at[0] in factors}
        return grid.like(page, MONEY, indexed)

    def column(self, title: str, name: str, values: pd.Series) -> dict[int, Cell]:
        """Figures by accident year, from one of the portfolio's tables."""
        self.page.heading(title, self._source(name))
        return self._by_year("Accident year", "Amount", values, MONEY)

    def _index(self, of: str) -> dict[int, Cell]:
        if of not in self._factors:
            title = f"Wage index for {of.replace('_', ' ')}s"
            self.page.heading(title, "Brings each year's amounts to the valuation date's values.")
            factors = self.portfolio.index(of).loc[: self.portfolio.year]
            self._factors[of] = self._by_year("Financial year", "Factor", factors, FACTOR)
        return self._factors[of]

    def _by_year(self, corner: str, label: str, values: pd.Series, number: str) -> dict[int, Cell]:
        known = {int(year): value for year, value in values.items() if not math.isnan(value)}
        rows = {year: str(year) for year in known}
        block = Block(self.page, corner, rows, {label: label}, number, ("column",))
        return {year: block.put(year, label, Input(known[year], "data")) for year in known}

    def _add_quarters(self, name: str, years: Grid) -> Grid:
        quarters, is_balance = self.given(name), self.portfolio.triangles[name].kind == "balance"
        parts: dict[Place, list[Cell]] = {}
        for place, cell in quarters.cells.items():
            year, quarter = divmod(place[0], 4)
            development = year - quarters.accident_period(place) // 4 + quarters.developments[0]
            if year in years.periods and (quarter == 3 or not is_balance):
                parts.setdefault((year, development), []).append(cell)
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
