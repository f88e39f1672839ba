"""The report as a PDF. One fixed Typst template reads it as JSON, so no text is ever markup."""

from __future__ import annotations

import json
import re
from pathlib import Path
from typing import Any

from scheme_review.locations import TEMPLATES
from scheme_review.report.document import Block, Report, Span, spans_in, words_of
from scheme_review.report.fitting import fitted
from scheme_review.report.typeface import FONTS, advances, breakable

LACKING = (
    "This PDF's fonts lack some characters, so each is shown by its Unicode number, such as {}. "
    "The HTML report has them as they were typed."
)
PROBE = b"#set document(date: datetime(year: 2000, month: 1, day: 1))\n#sys.inputs.text"
LONGEST_WORD = 48
NOT_PROSE = {"svg", "logo", "latex", "cells"}  # Fitting a table sees to its cells.
CONTROL = re.compile(r"\\(?:u00(?:0[0-8b-f]|1[0-9a-f])|[bf]|(.))")  # As JSON escapes them.


def write_pdf(report: Report, path: Path) -> None:
    """Raises `ImportError` where Typst is not installed."""
    import typst  # Some platforms have no wheel, and must still build the HTML.

    fonts = typst.Fonts(include_system_fonts=False, font_paths=[FONTS])
    content = _wrappable(_drawable(_content(report), fonts))
    for chapter in content["chapters"]:
        blocks = [_block(block, chapter["appendix"]) for block in chapter["blocks"]]
        chapter["blocks"] = _with_turned_pages(blocks)
    inputs = {"report": json.dumps(content, ensure_ascii=False)}
    template = TEMPLATES / "report.typ"
    path.write_bytes(typst.compile(template, root=TEMPLATES, font_paths=fonts, sys_inputs=inputs))


def _content(report: Report) -> dict[str, Any]:
    chapters = [
        {
            "number": part.number,
            "title": part.title,
            "appendix": part.appendix,
            "blocks": [block | {"figures": None} for block in part.blocks],
        }
        for part in report.chapters
    ]
    notices = report.notices if report.cover.draft else []
    return {"cover": vars(report.cover), "notices": notices, "chapters": chapters}


def _drawable(content: dict[str, Any], fonts: Any) -> dict[str, Any]:
    """Typst draws an empty box for a character that no font has, and does not say so."""
    text = json.dumps(content, ensure_ascii=False)
    text = CONTROL.sub(lambda escape: escape[0] if escape[1] else " ", text)
    lacking = _lacking("".join(sorted(set(text) - set(advances(bold=False)))), fonts)
    numbers = {ord(character): f"[U+{ord(character):04X}]" for character in lacking}
    content = json.loads(text.translate(numbers) if lacking else text)
    content["notices"] += [LACKING.format(number) for number in list(numbers.values())[:1]]
    return content


def _lacking(characters: str, fonts: Any) -> str:
    """Those that Typst's own fallback fonts cannot draw either. Writing PDF/A refuses them."""
    import typst

    try:
        if characters:
            inputs = {"text": " ".join(characters)}
            typst.compile(PROBE, font_paths=fonts, sys_inputs=inputs, pdf_standards="a-2b")
    except typst.TypstError:
        half = len(characters) // 2
        parts = (characters[:half], characters[half:])
        return "".join(_lacking(part, fonts) for part in parts) if half else characters
    return ""


def _wrappable(content: Any) -> Any:
    """Typst lets a word that is wider than the page run off it."""
    if isinstance(content, str):
        return breakable(content, LONGEST_WORD)
    if isinstance(content, list):
        return [_wrappable(item) for item in content]
    if isinstance(content, dict) and "maths" not in content:
        return {k: v if k in NOT_PROSE else _wrappable(v) for k, v in content.items()}
    return content


def _block(block: Block, appendix: bool) -> Block:
    kind = block["kind"]
    if kind == "table":
        return fitted(block, appendix)
    if kind == "formula":
        return {"kind": kind, "typst": _typst_maths(block["latex"])}
    if kind == "commentary":
        return block | {"blocks": [_block(inner, appendix) for inner in block["blocks"]]}
    if kind == "list":
        items = [[_block(inner, appendix) for inner in item] for item in block["items"]]
        short = len(items) <= 6 and len(words_of(spans_in([block]))) < 900  # So kept whole.
        return block | {"items": items, "short": short}
    if kind == "points":
        return block | {"items": [_spans(item) for item in block["items"]]}
    if kind == "terms":
        head, *rows = [[_spans(cell) for cell in row] for row in (block["head"], *block["rows"])]
        return block | {"head": head, "rows": rows}
    return block | {"spans": _spans(block.get("spans", []))}


def _with_turned_pages(blocks: list[Block]) -> list[Block]:
    """A table that turns the page takes the headings above it along."""
    grouped: list[Block] = []
    for block in blocks:
        if block.get("turned"):
            together = [block]
            while grouped and grouped[-1]["kind"] == "heading":
                together.insert(0, grouped.pop())
            block = {"kind": "turned", "blocks": together}
        grouped.append(block)
    return grouped


def _spans(spans: list[Span]) -> list[Span]:
    return [s | {"text": _typst_maths(s["text"])} if "maths" in s else s for s in spans]


def _typst_maths(latex: str) -> str:
    from tylax import latex_to_typst

    return latex_to_typst(latex)
