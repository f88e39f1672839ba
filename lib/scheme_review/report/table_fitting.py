"""Fit a table to the page: its type size, its columns' widths, and where it splits.

Typst does not say when a figure overflows its cell, and is slow to measure a table for itself,
so widths come from the font's own measurements. They are in ems until a size is chosen.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from scheme_review.report.document import Block, grouped, words_of
from scheme_review.report.fonts import breakable, width

UPRIGHT, TURNED = 482.0, 728.0  # Points between the margins.
SIZES = (8.5, 8.0, 7.5, 7.0, 6.5)
APPENDIX_SIZE = 7.5  # At most. It fits three typical tables to a page.
SPLIT_SIZE = 7.0
GAP = 1.0  # Between columns.
DAGGER = 0.5  # More, after a column with judgements marked.
INDENT = 1.0  # More, before a column of words.
READABLE = 13.0  # A column of words is wrapped no narrower than this.
LONG = 32.0  # Past this, a column of words waits until the figures have their room.
ROOMY = 8.0  # A column of figures is spread no wider than this.
NARROWEST, NEARLY_FULL = 0.5, 0.8  # Shares of the page. One that is nearly full is made full.
HEADING_LINES = 3  # With the line for the unit.
LINE, RULED = 1.2, 0.42  # The height of a line in a cell, and what each row adds to that.
KEPT_WHOLE = 250.0  # Points. A taller table may run over a page, so that no large gap is left.
TERMS_SIZE = 8.8
PAGEFUL = 60
HEAVY = {"total", "subtotal", "adopted"}


@dataclass(frozen=True)
class Column:
    """`least` is its width when wrapped as far as is readable, and `most` when not wrapped.

    At the `usual` width, three rows in four are not wrapped.
    """

    head: str
    under: str
    numeric: bool
    texts: list[str]
    least: float
    usual: float
    most: float
    marked: frozenset[int] = frozenset()
    strong: bool = False


def fitted(table: Block, appendix: bool) -> Block:
    """The table as panels that each fit the page. Every panel repeats the row labels.

    One that is too wide is split, unless it runs to pages, when they are turned if that will do.
    """
    table = grouped(table)
    labels, *columns = _columns(table)
    least = labels.least + sum(column.least for column in columns)
    turned = len(table["rows"]) > PAGEFUL and UPRIGHT / APPENDIX_SIZE < least <= TURNED / SIZES[-1]
    page = TURNED if turned else UPRIGHT
    sizes = [size for size in SIZES if size <= APPENDIX_SIZE or not appendix]
    size = next((size for size in sizes if least * size <= page), SPLIT_SIZE)
    groups = _split(columns, page / size - labels.least)
    panels = [_panel([labels, *group], table, page, size, len(groups) > 1) for group in groups]
    kept = {name: table.get(name) for name in ("kind", "id", "number", "title", "notes")}
    return kept | {"size": size, "turned": turned, "panels": panels}


def fitted_terms(table: Block) -> Block:
    """The size and widths of a Markdown table. It cannot be split, so its type shrinks instead."""
    columns: list[Column] = []
    for side, *cells in zip(table["aligns"], table["head"], *table["rows"], strict=True):
        head, *texts = map(words_of, cells)
        numeric = side == "right" and all(len(text) < READABLE for text in texts)
        gap = GAP + INDENT * bool(columns and not numeric)
        columns.append(_column(head, "", numeric, texts, [True] * len(texts), gap))
    size = min(TERMS_SIZE, UPRIGHT / sum(column.least for column in columns))
    widths = _widths(columns, UPRIGHT / size)
    whole = _height(columns, widths, range(len(table["rows"]))) * size <= KEPT_WHOLE / 2
    return {"size": round(size, 2), "widths": [round(ems, 3) for ems in widths], "whole": whole}


def _columns(table: Block) -> list[Column]:
    rows = table["rows"]
    heavy = [row["style"] in HEAVY for row in rows]
    columns = [_column(table["corner"], "", False, [row["label"] for row in rows], heavy, GAP)]
    for place, head in enumerate(table["columns"]):
        cells = [row["cells"][place] for row in rows]
        texts, strong = [cell["text"] for cell in cells], bool(head.get("strong"))
        marked = {row for row, cell in enumerate(cells) if cell["marked"]}
        under = f"{head['unit']} {head['letter']}".strip()
        gap = GAP + (DAGGER * bool(columns[-1].marked) if head["numeric"] else INDENT)
        bold = [strong or each for each in heavy]
        column = _column(head["label"], under, head["numeric"], texts, bold, gap)
        columns.append(replace(column, marked=frozenset(marked), strong=strong))
    return columns


def _column(
    head: str, under: str, numeric: bool, texts: list[str], heavy: list[bool], gap: float
) -> Column:
    head, texts = breakable(head), [breakable(text) for text in texts]
    widths = sorted(map(width, texts, heavy)) or [0.0]
    usual, body = widths[len(widths) * 3 // 4], widths[-1]
    short = min(_wrapped_width(head, HEADING_LINES - bool(under)), READABLE)
    heading = max(_longest_word([head]), width(under, True), short)
    wrapped = min(body, READABLE)
    if not numeric:
        # Occasional remarks take two lines, to leave room for the words that are on every row.
        remarks = min(max(_wrapped_width(text, 2) for text in {"", *texts}), READABLE)
        wrapped = max(wrapped if usual else remarks, _longest_word(texts))
    most = max(body, heading, min(width(head, True), READABLE))
    return Column(head, under, numeric, texts, max(wrapped, heading) + gap, usual + gap, most + gap)


def _wrapped_width(text: str, lines: int) -> float:
    """The least width at which the words take no more than so many lines."""
    words = text.split(" ")
    if lines == 1 or not 1 < len(words) < 12:
        return width(text, True) / (lines if len(words) > 1 else 1)
    return min(
        max(width(" ".join(words[:at]), True), _wrapped_width(" ".join(words[at:]), lines - 1))
        for at in range(1, len(words))
    )


def _longest_word(texts: Sequence[str]) -> float:
    words = {word for text in texts for word in text.replace("\u200b", " ").split(" ")}
    return max((width(word, True) for word in words), default=0.0)


def _split(columns: list[Column], room: float) -> list[list[Column]]:
    """As few panels as will fit, with the columns shared evenly among them."""
    for count in range(1, len(columns)):
        each = math.ceil(len(columns) / count)
        groups = [columns[start : start + each] for start in range(0, len(columns), each)]
        if all(sum(column.least for column in group) <= room for group in groups):
            return groups
    return [[column] for column in columns] or [[]]


def _panel(
    columns: list[Column], table: Block, page: float, size: float, split: bool
) -> dict[str, Any]:
    rows = table["rows"]
    # Where a triangle is split, its later panels have rows with nothing in them.
    shown = [
        place
        for place in range(len(rows))
        if not split or any(column.texts[place] for column in columns[1:])
    ]
    widths = _widths(columns, page / size)
    return {
        "widths": [round(ems, 3) for ems in widths],
        "numeric": [column.numeric for column in columns],
        "heads": [(column.head, column.under) for column in columns],
        "styles": [rows[place]["style"] for place in shown],
        "rows": [[_cell(column, place) for column in columns] for place in shown],
        "groups": [rows[place].get("group", "") for place in shown],
        "strong": [column.strong for column in columns],
        "whole": size * _height(columns, widths, shown) <= KEPT_WHOLE,
    }


def _height(columns: list[Column], widths: list[float], rows: Sequence[int]) -> float:
    lines = sum(
        max(
            math.ceil(width(column.texts[row], False) / ems) if column.most > ems else 1
            for column, ems in zip(columns, widths, strict=True)
        )
        for row in rows
    )
    return LINE * (lines + HEADING_LINES) + RULED * len(rows)


def _cell(column: Column, row: int) -> str | dict[str, str]:
    return {"marked": column.texts[row]} if row in column.marked else column.texts[row]


def _widths(columns: list[Column], room: float) -> list[float]:
    """Spare room goes to unwrapping words, then to spreading figures, then to headings.

    A table with little in it is left narrow, so that the eye can get from a label to its figure.
    """
    widths = [column.least for column in columns]
    for targets in (
        [0.0 if column.numeric else min(column.usual, LONG) for column in columns],
        [0.0 if column.numeric else min(column.most, LONG) for column in columns],
        [ROOMY * column.numeric for column in columns],
        [column.most for column in columns],
    ):
        wants = [max(target - now, 0.0) for target, now in zip(targets, widths, strict=True)]
        share = min(1.0, max(room - sum(widths), 0.0) / (sum(wants) or 1.0))
        widths = [now + share * want for now, want in zip(widths, wants, strict=True)]
    taken = sum(widths) / room
    stretch = max(1.0, (1.0 if taken > NEARLY_FULL else NARROWEST) / taken)
    return [stretch * ems for ems in widths]
