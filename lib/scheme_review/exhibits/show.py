"""`show`: how a notebook puts something in the report."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, TypeVar

import pandas as pd
from IPython.display import display

from scheme_review.exhibits import charts, tables
from scheme_review.exhibits.canvas import label
from scheme_review.exhibits.exhibit import MEDIA_TYPE, Exhibit, figures_by_row, figures_of, name_of
from scheme_review.exhibits.html import notebook_html
from scheme_review.exhibits.tables import Column, Line
from scheme_review.findings.finding import Finding, Sentence
from scheme_review.findings.finding import sentences as spoken
from scheme_review.findings.words import cited, row_label
from scheme_review.review import formats
from scheme_review.review.description import Description
from scheme_review.review.formats import Format, choose
from scheme_review.review.triangle import Triangle
from scheme_review.review.years import TOTAL
from scheme_review.valuation.selections import Adopted

Part = TypeVar("Part", Column, Line)


@dataclass(frozen=True)
class Show:
    """Each method shows one exhibit. One with nothing in it shows nothing."""

    description: Description
    workings_only: bool = False
    for_analyst: bool = False
    name: str = ""
    sentences: tuple[str, ...] = ()

    @property
    def working(self) -> Show:
        """The same methods, for steps that belong in the workings and not in the report."""
        return replace(self, workings_only=True)

    @property
    def analyst(self) -> Show:
        """The same methods, for notes that only a draft prints, on a page of their own."""
        return replace(self, workings_only=True, for_analyst=True)

    def only_if(self, wanted: object) -> Show:
        """The same methods, for an exhibit that stays in the workings unless it is wanted."""
        return self if wanted else self.working

    def saying(self, name: str, *sentences: Sentence) -> Show:
        """For one table or chart: its name, and the paragraph that comes before it and cites it."""
        return replace(self, name=name, sentences=tuple(_words(sentences)))

    def money(self, value: float) -> str:
        """An amount for a sentence. It shows nothing itself."""
        return formats.money(value, self.description.currency)

    def heading(self, text: str, level: int = 2) -> None:
        """The report drops a heading that has nothing under it."""
        self.exhibit({"kind": "heading", "text": text, "level": level})

    def text(self, *sentences: Sentence) -> None:
        if words := _words(sentences):
            self.exhibit({"kind": "text", "text": " ".join(words)})

    def bullets(self, *sentences: Sentence) -> None:
        if words := _words(sentences):
            self.exhibit({"kind": "bullets", "items": words})

    def points(self, *sentences: Sentence) -> None:
        """Key points. The report gathers a section's, and puts them at its top."""
        if words := _words(sentences):
            self.exhibit({"kind": "points", "items": words})

    def tests(self, failed: Iterable[Finding]) -> None:
        """Tests that failed, each with the actuary's response."""
        responses = self.description.responses
        items = [{"finding": str(f), "response": responses.get(f.subject, "")} for f in failed]
        if items:
            self.exhibit({"kind": "tests", "items": items})

    def headlines(self, *tiles: tuple[str, str, str] | bool | None) -> None:
        """Large figures, each a (label, value, note)."""
        shown = [tile for tile in tiles if isinstance(tile, tuple)]
        if items := [dict(zip(("label", "value", "note"), tile, strict=True)) for tile in shown]:
            self.exhibit({"kind": "headlines", "items": items})

    def figures(self, values: Mapping[str, float | None], meaning: str) -> None:
        """Record figures that no table holds, by their whole keys."""
        if figures := figures_of((key, value, meaning) for key, value in values.items()):
            self.working.exhibit({"kind": "figures", "figures": figures})

    def series(self, key: str, values: pd.Series, meaning: str, total: bool = False) -> None:
        """Record each row of a series as the figure `key.row`. `total` adds their sum."""
        rows = values.to_dict() | ({TOTAL: values.sum()} if total and len(values) else {})
        if figures := figures_by_row(key, rows, meaning):
            self.working.exhibit({"kind": "figures", "figures": figures})

    def table(
        self,
        title: str,
        *given: Column | bool | None,
        rows: str = "Accident year",
        total: bool = False,
        labels: Mapping[Any, str] | None = None,
        notes: Iterable[Sentence] = (),
        file: str = "",
        under: str = "",
        group_by: str = "",
    ) -> None:
        """`rows` heads the row labels, and `labels` renames them. `under` starts each column's key.

        A table given a `file` name is also written as that CSV, and can be searched and sorted.
        `group_by` is the label of a column that is printed as headings over its rows.
        """
        columns = [_keyed(column, under) for column in given if isinstance(column, Column)]
        if columns and len(columns[0].values):
            table = tables.by_column(
                title, columns, self.description.currency, rows, total, labels or {}
            )
            heads = [column["label"] for column in table["columns"]]
            table |= {"group_by": heads.index(group_by)} if group_by in heads else {}
            self._noted(table | {"file": file, "searchable": bool(file)}, notes)

    def grid(
        self,
        title: str,
        table: pd.DataFrame,
        format: str = "detail",
        rows: str = "Accident year",
        total: bool = False,
        notes: Iterable[Sentence] = (),
    ) -> None:
        if table.notna().to_numpy().any():
            self._noted(
                tables.grid(title, table, format, self.description.currency, rows, total), notes
            )

    def triangle(
        self, title: str, triangle: Triangle, format: str = "detail", notes: Iterable[Sentence] = ()
    ) -> None:
        """Financial years down the side, development years across, and each year's total."""
        rows, columns = self._labels(
            triangle.cells, triangle.period == "quarter", triangle.open_ended
        )
        corner = "Quarter" if triangle.period == "quarter" else "Financial year"
        cells = triangle.cells.rename(index=rows, columns=columns)
        self.grid(title, cells, format, corner, triangle.kind != "cumulative", notes)

    def projection(
        self, title: str, table: pd.DataFrame, format: str = "detail", years: int = 10
    ) -> None:
        """The first years of a table by accident year and year ahead."""
        self.grid(f"{title}, by year ahead", table.iloc[:, :years], format)

    def build_up(
        self,
        title: str,
        *lines: Line | bool | None,
        notes: Iterable[Sentence] = (),
        under: str = "",
    ) -> None:
        """A calculation, a step to a row. `under` starts each line's key."""
        steps = [_keyed(line, under) for line in lines if isinstance(line, Line)]
        self._noted(tables.build_up(title, steps, self.description.currency), notes)

    def averages(
        self,
        title: str,
        adopted: Adopted,
        format: str,
        portfolio: str,
        name: str,
        open_ended: bool,
        notes: Iterable[Sentence] = (),
    ) -> None:
        """Observed and adopted values, as the figures `portfolio.{observed,selected}.name.D`."""
        keys = f"{portfolio}.observed.{name}", f"{portfolio}.selected.{name}"
        labels = self._labels(
            adopted.ratio.numerator, adopted.ratio.periods_a_year == 4, open_ended
        )
        table = tables.averages(title, adopted, format, self.description.currency, keys, labels)
        self._noted(table, notes)

    def lines(
        self,
        title: str,
        subtitle: str,
        table: pd.DataFrame | pd.Series,
        format: str = "money",
        from_zero: bool = True,
        notes: Iterable[Sentence] = (),
    ) -> None:
        """`title` states the finding and `subtitle` says what is plotted, as for every chart."""
        if (known := _plottable(table)).size:
            shown = _chart_format(format, known)
            svg = charts.lines(known, shown, self.description.currency, from_zero)
            self._chart(title, subtitle, svg, known, shown, notes)

    def bars(
        self,
        title: str,
        subtitle: str,
        table: pd.DataFrame | pd.Series,
        format: str = "money",
        overlay: pd.DataFrame | None = None,
        notes: Iterable[Sentence] = (),
    ) -> None:
        """Stacked bars, with the columns of `overlay` as lines."""
        if (known := _plottable(table)).size:
            shown = _chart_format(format, known.sum(axis=1).to_frame())
            lines = _plottable(pd.DataFrame() if overlay is None else overlay.reindex(known.index))
            svg = charts.bars(known, shown, self.description.currency, lines)
            self._chart(title, subtitle, svg, known, shown, notes)

    def waterfall(self, title: str, subtitle: str, steps: pd.Series, format: str = "money") -> None:
        """The first and last of `steps` are levels, and the rest are the changes between."""
        shown = _chart_format(format, steps.to_frame())
        svg = charts.waterfall(steps, shown, self.description.currency)
        self._chart(title, subtitle, svg, steps.to_frame(""), shown, (), every_row=True)

    def ranked(
        self,
        title: str,
        subtitle: str,
        values: pd.Series,
        format: str = "money",
        notes: Iterable[Sentence] = (),
    ) -> None:
        """Horizontal bars, in the order given."""
        if (known := _plottable(values)).size:
            shown = _chart_format(format, known)
            svg = charts.ranked(known.iloc[:, 0], shown, self.description.currency)
            self._chart(title, subtitle, svg, known, shown, notes, every_row=True)

    def heat_map(
        self,
        title: str,
        subtitle: str,
        table: pd.DataFrame,
        centre: float = 1.0,
        spread: float = 0.5,
    ) -> None:
        if (known := _plottable(table)).size:
            shown = formats.FORMATS["percent0"]
            self._chart(
                title, subtitle, charts.heat_map(known, shown, centre, spread), known, shown, ()
            )

    def exhibit(self, exhibit: Exhibit) -> None:
        """Show an exhibit that is already plain data."""
        exhibit = {"figures": {}, **exhibit, "working": self.workings_only}
        if self.for_analyst:
            exhibit["analyst"] = True
        display({MEDIA_TYPE: exhibit, "text/html": notebook_html(exhibit)}, raw=True)

    def _noted(self, exhibit: Exhibit, notes: Iterable[Sentence]) -> None:
        name = self.name or name_of(exhibit.get("subtitle") or exhibit["title"])
        if self.sentences and not self.workings_only:
            self.text(cited(self.sentences[0], name), *self.sentences[1:])
        self.exhibit(exhibit | {"name": name, "notes": [*exhibit.get("notes", ()), *_words(notes)]})

    def _chart(
        self,
        title: str,
        subtitle: str,
        svg: str,
        table: pd.DataFrame,
        shown: Format,
        notes: Iterable[Sentence],
        every_row: bool = False,
    ) -> None:
        described = []
        for name, column in list(table.items())[:8]:
            known = column.dropna()
            points = known if every_row or len(known) < 3 else known.iloc[[0, -1]]
            figures = [
                f"{row_label(r)} {label(v, shown, self.description.currency)}"
                for r, v in points.items()
            ]
            described.append(f"{f'{name}: ' if table.shape[1] > 1 else ''}{', '.join(figures)}.")
        alt = f"{subtitle}. {' '.join(described)}"
        self._noted(
            {"kind": "chart", "title": title, "subtitle": subtitle, "svg": svg, "alt": alt}, notes
        )

    def _labels(
        self, cells: pd.DataFrame, quarterly: bool, open_ended: bool
    ) -> tuple[dict[Any, str], dict[Any, str]]:
        rows = (
            {row: self.description.quarter_label(row) for row in cells.index} if quarterly else {}
        )
        return rows, {cells.columns[-1]: f"{cells.columns[-1]}+"} if open_ended else {}


def _keyed(part: Part, under: str) -> Part:
    return replace(part, key=f"{under}.{part.key}") if under and part.key else part


def _words(sentences: Iterable[Sentence]) -> Sequence[str]:
    return list(spoken(sentences))


def _plottable(table: pd.DataFrame | pd.Series) -> pd.DataFrame:
    table = table.to_frame("") if isinstance(table, pd.Series) else table
    table = table.astype(float).replace([float("inf"), float("-inf")], float("nan"))
    return table.dropna(how="all").dropna(axis=1, how="all")


def _chart_format(name: str, table: pd.DataFrame) -> Format:
    values = table.to_numpy(dtype=float).ravel()
    if name in formats.SCALED and (largest := abs(table).max().max()) >= 1e6:
        return replace(formats.FORMATS["millions"], decimals=1 if largest >= 1e7 else 2)
    return choose(name, values)
