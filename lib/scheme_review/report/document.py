"""The stitched report, which the HTML and the PDF both set out.

A chapter is a list of blocks, each plain data with a `kind`.

heading     spans, level (2 or 3); once numbered, number and id
paragraph   spans
list        items (each a list of blocks), start (None for bullets)
points      items (each a list of spans)
commentary  blocks, flag
formula     latex
terms       head and rows, whose cells are spans: a Markdown table
verbatim    text
picture     svg, alt
headlines, table, chart: the exhibit, with its `cell`

A span is `text` with any of bold, italic, code, maths, and the `cell` and `key` of a figure.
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

    id: str
    title: str
    appendix: bool
    blocks: list[Block]
    notebooks: dict[str, Notebook]
    own: bool = False
    working: tuple[Block, ...] = ()
    number: str = ""


@dataclass(frozen=True)
class Report:
    """`notices` tell the analyst of anything of theirs that the report does not show."""

    cover: Cover
    parts: list[Part]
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


def words_of(spans: Iterable[Span]) -> str:
    return "".join(span["text"] for span in spans)


def spans_in(blocks: Iterable[Block]) -> Iterator[Span]:
    """The spans of headings, paragraphs and lists, however deep."""
    for block in blocks:
        yield from block.get("spans", ())
        if block["kind"] == "list":
            for item in block["items"]:
                yield from spans_in(item)
