"""The report as a PDF. One fixed Typst template reads it as JSON, so no text is ever markup."""

from __future__ import annotations

import json
import re
from pathlib import Path
from typing import Any

from scheme_review.locations import TEMPLATES
from scheme_review.report import fonts
from scheme_review.report.document import Block, Report, blocks_in, spans_in, words_of
from scheme_review.report.formulas import Node, formula_tree
from scheme_review.report.table_fitting import fitted, fitted_terms

STANDARDS: Any = ["a-2a", "ua-1"]  # For archiving, and for screen readers.
LACKING = (
    "This PDF's fonts lack some characters, so each is shown by its Unicode number, such as {}. "
    "The HTML report has them as they were typed."
)
PLAIN = "report.pdf is an ordinary PDF, because Typst could not write it as PDF/A and PDF/UA: {}"
LONGEST_WORD = 48
NOT_PROSE = {"svg", "logo", "latex", "link", "id", "target", "cells"}  # Fitting sees to cells.
CONTROL = re.compile(r"\\(?:u00(?:0[0-8b-f]|1[0-9a-f])|[bf]|(.))")  # As JSON escapes them.


def write_pdf(report: Report, path: Path) -> list[str]:
    """Returns a notice if it is not PDF/A. Raises `ImportError` where Typst is not installed."""
    import typst  # Some platforms have no wheel, and must still build the HTML.

    with fonts.for_typst(report.cover.fonts) as (book, families):
        content = _wrappable(_drawable(_content(report), book))
        for chapter in content["chapters"]:
            chapter["blocks"] = _set_out(chapter["blocks"], chapter["appendix"])
        content |= {name: _set_out(content[name], False) for name in ("letter", "notes")}
        inputs = {"report": json.dumps(content | {"families": families}, ensure_ascii=False)}
        compiler = typst.Compiler(TEMPLATES / "report.typ", TEMPLATES, book, sys_inputs=inputs)
        try:
            compiler.compile(output=path, format="pdf", pdf_standards=STANDARDS)
        except typst.TypstError as error:
            # A user's picture or font can break a standard, and should not cost them the report.
            compiler.compile(output=path, format="pdf")
            return [PLAIN.format(error.message)]
    return []


def _content(report: Report) -> dict[str, Any]:
    def shown(blocks: list[Block]) -> list[Block]:
        return [block | {"figures": None} for block in blocks]

    chapters = [
        {
            "id": part.id,
            "number": part.number,
            "title": part.title,
            "appendix": part.appendix,
            "blocks": shown(part.blocks),
        }
        for part in report.chapters
    ]
    cover = vars(report.cover) | {"fonts": None}
    ends = {"letter": report.letter, "notes": shown(report.notes)}
    return {"cover": cover, "chapters": chapters, **ends}


def _drawable(content: dict[str, Any], book: Any) -> dict[str, Any]:
    """A character that no font has is shown by its number, and the contents page says so."""
    text = json.dumps(content, ensure_ascii=False)
    text = CONTROL.sub(lambda escape: escape[0] if escape[1] else " ", text)
    text = text.replace("\ufeff", "")  # A stray byte-order mark, which PDF/A bans.
    numbers = {ord(c): f"[U+{ord(c):04X}]" for c in fonts.lacking(fonts.unusual(text), book)}
    content = json.loads(text.translate(numbers) if numbers else text)
    return content | {"notices": [LACKING.format(number) for number in numbers.values()][:1]}


def _wrappable(content: Any) -> Any:
    """Typst lets a word that is wider than the page run off it."""
    if isinstance(content, str):
        return fonts.breakable(content, LONGEST_WORD)
    if isinstance(content, list):
        return [_wrappable(item) for item in content]
    if isinstance(content, dict) and "maths" not in content:
        return {k: v if k in NOT_PROSE else _wrappable(v) for k, v in content.items()}
    return content


def _set_out(blocks: list[Block], appendix: bool) -> list[Block]:
    """Add what the template cannot work out quickly for itself."""
    deepest = 2  # A screen reader's outline may not skip a level, whatever a heading looks like.
    for block in blocks_in(blocks):
        kind = block["kind"]
        if kind == "heading":
            block["level"] = min(max(block["level"], 2), 3)
            block["depth"] = min(block["level"], deepest)
            deepest = 3 if block["level"] == 2 else deepest
        elif kind == "formula":
            block["tree"] = _formula(block["latex"], "block")
        elif kind == "list":
            block["short"] = len(block["items"]) <= 4 and len(words_of(spans_in([block]))) < 500
        elif kind == "terms":
            block |= fitted_terms(block)
    for span in spans_in(blocks):
        if "maths" in span:
            span["tree"] = _formula(span["text"], "inline")
    return _with_turned_pages([fitted(b, appendix) if b["kind"] == "table" else b for b in blocks])


def _formula(latex: str, display: str) -> Node:
    try:
        return formula_tree(latex, display)
    except ValueError:
        return ["text", latex]


def _with_turned_pages(blocks: list[Block]) -> list[Block]:
    """A table that turns the page takes the headings and the sentence above it along."""
    grouped: list[Block] = []
    for block in blocks:
        if block.get("turned"):
            together = [block]
            if grouped and grouped[-1]["kind"] == "paragraph":
                together.insert(0, grouped.pop())
            while grouped and grouped[-1]["kind"] == "heading":
                together.insert(0, grouped.pop())
            block = {"kind": "turned", "blocks": together}
        grouped.append(block)
    return grouped
