"""Tables: by column, as a grid, as a build-up, and as observed and adopted averages."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from string import ascii_lowercase
from typing import Any

import pandas as pd

from scheme_review.exhibits.exhibit import (
    Exhibit,
    Figure,
    TableCell,
    TableColumn,
    TableRow,
    figures_by_row,
    figures_of,
    name_of,
)
from scheme_review.findings.words import Quantity, listed, row_label, upper
from scheme_review.review.formats import FORMATS, SCALED, Format, choose
from scheme_review.review.years import TOTAL
from scheme_review.valuation.selections import Adopted


@dataclass(frozen=True, eq=False)
class Column:
    """`format` names one of `FORMATS`, or `money`, `detail` or `text`.

    With a `key`, each row is recorded as the figure `key.row`. `total` is the figure for the
    total row where that is not the column's sum. `note` gives the column's formula or source;
    `{0}` in it stands for the first column's letter.
    """

    label: str
    values: pd.Series
    format: str = "money"
    key: str = ""
    note: str = ""
    total: float | None = None
    strong: bool = False

    @staticmethod
    def each(
        table: pd.DataFrame,
        format: str = "money",
        under: str = "",
        labels: Mapping[Any, str] | None = None,
    ) -> list[Column]:
        """One for each column of a table. With `under`, each is keyed by its heading."""
        return [
            Column(
                (labels or {}).get(label, str(label)),
                values,
                format,
                under and f"{under}.{name_of(str(label))}",
            )
            for label, values in table.items()
        ]


@dataclass(frozen=True)
class Line:
    """One step of a build-up. A line with no value is left out."""

    label: str
    value: float | None
    format: str = "money"
    key: str = ""
    note: str = ""
    style: str = ""


ADDITIVE = {"money", "detail", "thousands", "millions", "count"}


def by_column(
    title: str,
    columns: Sequence[Column],
    currency: str,
    corner: str,
    total: bool,
    labels: Mapping[Any, str],
) -> Exhibit:
    """The first column's rows are the table's. A column with nothing in it is left out."""
    rows = list(columns[0].values.index)
    filled = [_filled(column, rows, total) for column in columns]
    rows += [TOTAL] if total and TOTAL not in rows else []
    shown = [i for i, values in enumerate(filled) if any(map(_known, values.values()))] or [0]
    lettered = any(columns[i].note for i in shown) and len(shown) > 1
    names = [column.label.lower() for column in columns]
    letters = [f"({_letter(shown.index(i))})" if i in shown else n for i, n in enumerate(names)]
    scaled = [
        v for i in shown if columns[i].format in SCALED for v in filled[i].values() if _known(v)
    ]
    formats = {
        i: None if columns[i].format == "text" else choose(columns[i].format, scaled) for i in shown
    }
    figures: dict[str, Figure] = {}
    for i in shown:
        if key := columns[i].key:
            figures |= figures_by_row(
                key, filled[i], f"{title}: {names[i]}", _formula(columns[i].note, names)
            )
    return _table(
        title,
        corner,
        [
            _column(
                columns[i].label,
                formats[i],
                currency,
                letters[i] if lettered else "",
                columns[i].strong,
            )
            for i in shown
        ],
        [
            TableRow(
                label=labels.get(row, row_label(row)),
                style="total" if row == TOTAL else "",
                cells=[_cell(filled[i].get(row), formats[i]) for i in shown],
            )
            for row in rows
        ],
        [
            f"{letters[i] if lettered else columns[i].label} {_formula(columns[i].note, letters)}"
            for i in shown
            if columns[i].note
        ],
        figures,
    )


def grid(
    title: str, table: pd.DataFrame, format: str, currency: str, corner: str, total: bool
) -> Exhibit:
    """Figures all of one kind, such as a triangle. `total` adds each row's."""
    table = table.dropna(how="all")
    if total:
        table = table.assign(Total=table.sum(axis=1))
    shown = choose(format, table.to_numpy(dtype=float).ravel())
    rows = [
        _row(row_label(r), v, shown, "total" if r == TOTAL else "")
        for r, v in zip(table.index, table.to_numpy(), strict=True)
    ]
    columns = [_column(str(label), FORMATS["count"], currency) for label in table.columns]
    return _table(_with_unit(title, shown, currency), corner, columns, rows, [], {})


def build_up(title: str, lines: Sequence[Line], currency: str) -> Exhibit:
    """A calculation, one step to a row, with how each is reached beside it."""
    lines = [line for line in lines if _known(line.value)]
    amounts = [line.value for line in lines if line.format in SCALED and line.value is not None]
    explained = any(line.note for line in lines)
    rows = []
    figures: dict[str, Figure] = {}
    for line in lines:
        shown = choose(line.format, amounts)
        cells = [_cell(line.value, shown), *([_cell(line.note, None)] if explained else [])]
        rows.append(
            TableRow(label=_with_unit(line.label, shown, currency), style=line.style, cells=cells)
        )
        if line.key:
            figures |= figures_of(
                [(line.key, line.value, f"{title}: {line.label.lower()}")], line.note
            )
    columns = [
        _column("Value", FORMATS["count"], currency),
        *([_column("Basis", None, "")] if explained else []),
    ]
    return _table(title, "", columns, rows, [], figures)


def averages(
    title: str,
    adopted: Adopted,
    format: str,
    currency: str,
    keys: tuple[str, str],
    labels: tuple[Mapping[Any, str], Mapping[Any, str]],
) -> Exhibit:
    """Observed ratios, with averages and the adopted row beneath. Judgements are marked.

    `keys` are those of the latest observed row and of the adopted row. `labels` rename rows
    and columns.
    """
    ratio, (row_labels, column_labels) = adopted.ratio, labels
    observed = ratio.observed
    filled = observed.notna().any() | adopted.values.notna()
    columns = ratio.developments[filled[ratio.developments]]
    shown = choose(format, observed.to_numpy().ravel())
    recent = observed[columns].dropna(how="all").tail(10 if ratio.periods_a_year == 1 else 12)
    rows = [
        _row(row_labels.get(r, str(r)), v, shown)
        for r, v in zip(recent.index, recent.to_numpy(), strict=True)
    ]
    windows = [years for years in (3, 5) if years * ratio.periods_a_year < len(observed)]
    for years in (*windows, None):
        label = f"Last {years} years" if years else "All years"
        rows.append(_row(label, ratio.averages(years)[columns], shown, "summary"))
    rows.append(_row("Adopted", adopted.values[columns], shown, "adopted"))
    rules = {d: adopted.selections[d] for d in columns if d in adopted.selections}
    for cell, development in zip(rows[-1]["cells"], columns, strict=True):
        cell["marked"] = development in rules and rules[development].is_judgement
    figures = (
        figures_by_row(keys[0], observed.iloc[-1].to_dict(), f"{title}: latest year, development")
        if len(observed)
        else {}
    )
    for development, rule in rules.items():
        figure = (
            f"{keys[1]}.{development}",
            adopted.values[development],
            f"{title}: adopted, development {development}",
        )
        figures |= figures_of([figure], rule.describe())
    heads = [_column(column_labels.get(d, str(d)), FORMATS["count"], currency) for d in columns]
    corner = "Financial year" if ratio.periods_a_year == 1 else "Quarter"
    notes = _rule_notes(adopted, list(rules), column_labels)
    return _table(_with_unit(title, shown, currency), corner, heads, rows, notes, figures)


def _rule_notes(adopted: Adopted, developments: list[int], labels: Mapping[Any, str]) -> list[str]:
    by_rule: dict[str, list[int]] = {}
    for development in developments:
        rule = adopted.selections[development]
        words = (
            "no experience to average" if development in adopted.without_data else rule.describe()
        )
        by_rule.setdefault(words, []).append(development)
    rules = {words: listed(_runs(periods, labels)) for words, periods in by_rule.items()}
    judged = [f"† At {at}, {words}" for words, at in rules.items() if words.startswith("judgement")]
    averaged = [
        f"at {at}, {words}" for words, at in rules.items() if not words.startswith("judgement")
    ]
    return [f"Adopted {'; '.join(averaged)}."] * bool(averaged) + [upper(note) for note in judged]


def _runs(periods: list[int], labels: Mapping[Any, str]) -> Iterable[str]:
    starts = [d for d in periods if d - 1 not in periods]
    ends = [d for d in periods if d + 1 not in periods]
    for start, end in zip(starts, ends, strict=True):
        last = labels.get(end, str(end))
        yield last if start == end else f"{start}–{last}"


def _formula(note: str, columns: list[str]) -> str:
    """Put the columns in place of {0}, {1} and so on. Any other braces are a user's own words."""
    named = {f"{{{position}}}": name for position, name in enumerate(columns)}
    return re.sub(r"\{\d+\}", lambda found: named.get(found[0], found[0]), note)


def _filled(column: Column, rows: list[Any], total: bool) -> dict[Any, Any]:
    given = column.values.to_dict()
    values = {row: given.get(row) for row in rows}
    if total and TOTAL not in values:
        known = [value for value in values.values() if _known(value)]
        adds = column.format in ADDITIVE and known
        values[TOTAL] = column.total if column.total is not None else sum(known) if adds else None
    return values


def _known(value: Any) -> bool:
    return (
        bool(value)
        if isinstance(value, str | Quantity)
        else value is not None and math.isfinite(value)
    )


def _letter(position: int) -> str:
    return ascii_lowercase[position % 26] * (position // 26 + 1)


def _with_unit(label: str, shown: Format, currency: str) -> str:
    return label if shown.unit is None else f"{label} ({currency}{shown.unit})"


def _column(
    label: str, shown: Format | None, currency: str, letter: str = "", strong: bool = False
) -> TableColumn:
    unit = "" if shown is None or shown.unit is None else f"{currency}{shown.unit}"
    column = TableColumn(label=label, unit=unit, letter=letter, numeric=shown is not None)
    if strong:
        column["strong"] = True
    return column


def _cell(value: Any, shown: Format | None) -> TableCell:
    if isinstance(value, Quantity):
        code = FORMATS["percent2" if value.text.endswith("%") else "count"].spreadsheet
        return TableCell(text=value.text, value=value.value, format=code, marked=False)
    if shown is None or isinstance(value, str) or not _known(value):
        return TableCell(
            text=str(value) if _known(value) else "", value=None, format="", marked=False
        )
    return TableCell(text=shown(value), value=float(value), format=shown.spreadsheet, marked=False)


def _row(label: str, values: Iterable[Any], shown: Format, style: str = "") -> TableRow:
    return TableRow(label=label, style=style, cells=[_cell(value, shown) for value in values])


def _table(
    title: str,
    corner: str,
    columns: list[TableColumn],
    rows: list[TableRow],
    notes: list[str],
    figures: dict[str, Figure],
) -> Exhibit:
    return {
        "kind": "table",
        "title": title,
        "corner": corner,
        "columns": columns,
        "rows": rows,
        "notes": notes,
        "searchable": False,
        "file": "",
        "figures": figures,
    }
