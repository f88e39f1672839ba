"""What each cell of an executed notebook shows, as blocks."""

from __future__ import annotations

import base64
import re
from collections.abc import Iterator
from typing import Any

from scheme_review.exhibits.exhibit import CITATION, MEDIA_TYPE, Exhibit
from scheme_review.findings.words import MONTHS
from scheme_review.report import markdown
from scheme_review.report.document import Block, Notebook, Span, Traced, heading, paragraph
from scheme_review.report.pictures import as_svg

Cell = dict[str, Any]

# A figure in a sentence, with its sign and unit. Years and the days of dates are not figures.
FIGURE = re.compile(
    rf"((?<![\w.,/-])(?!(?:19|20)\d\d\b|\d\d? (?:{'|'.join(MONTHS.split())}))"
    r"[−+]?(?:[A-Z]{0,3}[$£€¥])?\d+(?:[,.]\d+)*[%mk]?)"
)
TERMINAL_COLOUR = re.compile(r"\x1b\[[0-9;]*m")


def numbered_cells(name: str, notebook: Notebook) -> Iterator[tuple[str, Cell]]:
    """Each cell with its id in the workings. They count from 1, and every cell counts."""
    for number, cell in enumerate(notebook["cells"], 1):
        yield f"{name}-cell-{number}", cell


def figures_in(name: str, notebook: Notebook) -> Iterator[tuple[str, Traced]]:
    for anchor, cell in numbered_cells(name, notebook):
        for output in cell.get("outputs", ()):
            exhibit = output.get("data", {}).get(MEDIA_TYPE, {})
            for key, figure in exhibit.get("figures", {}).items():
                yield key, Traced(figure["value"], anchor)


def report_blocks(name: str, notebook: Notebook, own: bool) -> Iterator[Block]:
    """What a notebook puts in the report.

    An analyst's own also gives its plain outputs, and all its Markdown if none is tagged `report`.
    """
    all_markdown = own and not any("report" in _tags(cell) for cell in notebook["cells"])
    for anchor, cell in numbered_cells(name, notebook):
        if cell["cell_type"] == "markdown" and (all_markdown or "report" in _tags(cell)):
            for place, block in enumerate(cell_blocks(anchor, cell, own)):
                is_title = block.get("level") == 1 and not place and cell is notebook["cells"][0]
                if not is_title:  # The chapter has its own.
                    yield block
        elif cell["cell_type"] == "code":
            for block in cell_blocks(anchor, cell, own):
                if not block.get("working", not own):
                    yield block


def analyst_blocks(name: str, notebook: Notebook) -> Iterator[Block]:
    """What a notebook has to say to the analyst alone."""
    for anchor, cell in numbered_cells(name, notebook):
        for output in cell.get("outputs", ()):
            if (exhibit := output.get("data", {}).get(MEDIA_TYPE, {})).get("analyst"):
                yield _exhibit_block(exhibit, anchor)


def cell_blocks(anchor: str, cell: Cell, own: bool) -> list[Block]:
    """Everything that a cell shows, but its code."""
    if cell["cell_type"] == "markdown":
        return markdown.parse("".join(cell["source"]), "own notebook" if own else "notebook")
    if cell["cell_type"] == "raw":
        return [_verbatim(cell["source"])]
    return [block for output in cell["outputs"] for block in _output_blocks(output, anchor)]


def _output_blocks(output: dict[str, Any], anchor: str) -> list[Block]:
    """HTML and scripts from a notebook are never used, so the page stays offline and inert."""
    data = output.get("data", {})
    if data.get(MEDIA_TYPE, {}).get("kind") == "maths":
        blocks = markdown.parse("\n\n".join(data[MEDIA_TYPE]["items"]), "notebook")
        return [block | {"working": data[MEDIA_TYPE]["working"]} for block in blocks]
    if MEDIA_TYPE in data:
        return [_exhibit_block(data[MEDIA_TYPE], anchor) | {"working": data[MEDIA_TYPE]["working"]}]
    if output["output_type"] == "stream":
        aside = {"working": True} if output["name"] == "stderr" else {}
        return [_verbatim(output["text"]) | aside]
    if "text/markdown" in data:
        return markdown.parse("".join(data["text/markdown"]), "own notebook")
    for media_type in ("image/svg+xml", "image/png", "image/jpeg"):
        if media_type in data:
            return [_picture("".join(data[media_type]), media_type, anchor)]
    return [_verbatim(data.get("text/plain", "[This output can be seen only in the notebook.]"))]


def _exhibit_block(exhibit: Exhibit, anchor: str) -> Block:
    kind = exhibit["kind"]
    if kind == "heading":
        return heading(exhibit["text"], exhibit["level"])
    if kind == "text":
        return _sentence(exhibit["text"], anchor)
    if kind == "bullets":
        items = [[_sentence(item, anchor)] for item in exhibit["items"]]
        return {"kind": "list", "items": items, "start": None}
    if kind == "points":
        return {"kind": kind, "items": [_traced(item, anchor) for item in exhibit["items"]]}
    if kind == "tests":
        tests = [
            {"finding": _traced(item["finding"], anchor), "response": _plain(item["response"])}
            for item in exhibit["items"]
        ]
        return {"kind": kind, "items": tests}
    return exhibit | {"cell": anchor}


def _sentence(text: str, anchor: str) -> Block:
    return {"kind": "paragraph", "spans": _traced(text, anchor)}


def _plain(text: str) -> list[Span]:
    return [{"text": text}] if text else []


def _traced(text: str, anchor: str) -> list[Span]:
    """A citation has no text until the report is numbered."""
    spans: list[Span] = []
    for place, piece in enumerate(CITATION.split(text)):
        spans += [{"text": "", "cites": piece}] if place % 2 else _figures(piece, anchor)
    return spans


def _figures(text: str, anchor: str) -> list[Span]:
    return [
        {"text": piece, "cell": anchor} if place % 2 else {"text": piece}
        for place, piece in enumerate(FIGURE.split(text))
        if piece
    ]


def _picture(text: str, media_type: str, anchor: str) -> Block:
    try:
        content = text.encode() if media_type == "image/svg+xml" else base64.b64decode(text)
        svg = as_svg(content, media_type)
    except ValueError as error:
        return paragraph(f"[A picture is not shown. {error}.]")
    alt = "A picture from the notebook"
    return {"kind": "picture", "svg": svg, "alt": alt, "spans": [], "cell": anchor}


def _verbatim(text: str | list[str]) -> Block:
    return {"kind": "verbatim", "text": TERMINAL_COLOUR.sub("", "".join(text)).rstrip()}


def _tags(cell: Cell) -> list[str]:
    return cell.get("metadata", {}).get("tags", [])
