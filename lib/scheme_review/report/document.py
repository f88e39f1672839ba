"""The stitched report, which the HTML and the PDF both set out.

A chapter is a list of blocks, each plain data with a `kind`.

heading     spans, level (2 or 3); once numbered, number and id
paragraph   spans
list        items (each a list of blocks), start (None for bullets)
points      items (each a list of spans)
tests       items (each a finding and a response, as spans)
commentary  blocks, flag, title: the actuary's words
signatures  people (each a role, a name and lines)
formula     latex
terms       head and rows, whose cells are spans, and aligns: a Markdown table
verbatim    text
picture     svg, alt, spans (its caption)
headlines, table, chart: the exhibit, with its `cell`

A span is `text` with any of bold, italic, code, maths, a `link` to the web, the id of a `target`
in the report, and the `cell` and `key` of a figure.
A `cell` is the id in the workings of the notebook cell that made something.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

from scheme_review.report.cover import Cover

Block = dict[str, Any]
Span = dict[str, Any]
Notebook = dict[str, Any]


class Traced(NamedTuple):
    value: float
    cell: str


@dataclass(frozen=True)
class Part:
    """A chapter or appendix. One that is only in the workings has no number and no blocks.

    `notebooks` are the executed ones, by name. `own` marks an analyst's own section.
    `working` holds blocks for the workings that no notebook made.
    """

    section: str
    title: str
    appendix: bool
    blocks: list[Block]
    notebooks: dict[str, Notebook]
    portfolio: str = ""
    own: bool = False
    working: tuple[Block, ...] = ()
    number: str = ""

    @property
    def id(self) -> str:
        return "-".join(filter(None, ("section", self.section, self.portfolio)))


@dataclass(frozen=True)
class Report:
    """`notices` tell the analyst of anything of theirs that the report does not show.

    `notes` is a draft's last page, which has them and all else that is for the analyst alone.
    """

    cover: Cover
    letter: list[Block]
    parts: list[Part]
    notes: list[Block]
    notices: list[str]

    @property
    def chapters(self) -> list[Part]:
        return [part for part in self.parts if part.blocks]

    @property
    def tables(self) -> list[Block]:
        """Every table in order, with its `number` and the title of its `section`."""
        return [
            block | {"section": part.title}
            for part in self.parts
            for block in part.blocks
            if block["kind"] == "table"
        ]


def paragraph(text: str) -> Block:
    return {"kind": "paragraph", "spans": [{"text": text}]}


def heading(text: str, level: int = 2) -> Block:
    return {"kind": "heading", "spans": [{"text": text}], "level": level}


def bullets(texts: Iterable[str]) -> Block:
    return {"kind": "list", "items": [[paragraph(text)] for text in texts], "start": None}


def terms(head: Iterable[str], rows: Iterable[Iterable[str]]) -> Block:
    """A table of words, which takes no number."""
    top, *cells = [[[{"text": text}] for text in row] for row in (head, *rows)]
    return {"kind": "terms", "head": top, "rows": cells, "aligns": ["left"] * len(top)}


def grouped(table: Block) -> Block:
    """A table whose `group_by` column has become the `group` of each row, to print as a heading."""
    if (place := table.get("group_by")) is None:
        return table
    groups: dict[str, list[Block]] = {}
    for row in table["rows"]:
        cells = list(row["cells"])
        groups.setdefault(cells.pop(place)["text"], []).append(row | {"cells": cells})
    columns = [column for at, column in enumerate(table["columns"]) if at != place]
    rows = [row | {"group": name} for name, group in groups.items() for row in group]
    return table | {"columns": columns, "rows": sorted(rows, key=lambda r: r["style"] == "total")}


def words_of(spans: Iterable[Span]) -> str:
    return "".join(span["text"] for span in spans)


def blocks_in(blocks: Iterable[Block]) -> Iterator[Block]:
    """Every block in reading order, however deep."""
    for block in blocks:
        yield block
        yield from blocks_in(block.get("blocks", ()))
        if block["kind"] == "list":
            for item in block["items"]:
                yield from blocks_in(item)


def passages_in(blocks: Iterable[Block]) -> Iterator[list[Span]]:
    """Every run of spans: a heading, a paragraph, a point, a cell of a Markdown table."""
    for block in blocks_in(blocks):
        if block["kind"] == "points":
            yield from block["items"]
        elif block["kind"] == "tests":
            yield from (spans for item in block["items"] for spans in item.values())
        elif block["kind"] == "terms":
            yield from (cell for row in (block["head"], *block["rows"]) for cell in row)
        elif "spans" in block:
            yield block["spans"]


def spans_in(blocks: Iterable[Block]) -> Iterator[Span]:
    return (span for passage in passages_in(blocks) for span in passage)


def end_of(blocks: list[Block], place: int) -> int:
    """The place just after an exhibit, or after the whole subsection that a heading starts."""
    if blocks[place]["kind"] != "heading":
        return place + 1
    level, later = blocks[place]["level"], range(place + 1, len(blocks))
    return next((at for at in later if blocks[at].get("level", 9) <= level), len(blocks))
