"""The report as a PDF. One fixed Typst template reads it as JSON, so no text is ever markup."""

from __future__ import annotations

import json
from pathlib import Path
from typing import Any

from scheme_review.locations import TEMPLATES
from scheme_review.publishing.report.document import Block, Report, Span
from scheme_review.publishing.report.fitting import fitted
from scheme_review.publishing.report.typeface import FONTS, breakable

LACKING = (
    "This PDF's fonts lack some characters, so each is shown by its Unicode number, such as {}. "
    "The HTML report has them as they were typed."
)


def write_pdf(report: Report, path: Path) -> None:
    """Raises `ImportError` where Typst is not installed."""
    import typst  # Some platforms have no wheel, and must still build the HTML.

    fonts = typst.Fonts(include_system_fonts=False, font_paths=[FONTS])
    content: dict[str, Any] = {
        "cover": vars(report.cover),
        "notices": report.notices * report.cover.draft,
        "chapters": [
            {"number": c.number, "title": c.title, "appendix": c.appendix, "blocks": c.blocks}
            for c in report.chapters
        ],
    }
    for chapter in content["chapters"]:
        chapter["blocks"] = [_block(block) for block in chapter["blocks"]]
    text = json.dumps(content, ensure_ascii=False)
    if lacking := _lacking(text, fonts):
        text = text.translate(lacking)
    pdf = typst.compile(
        TEMPLATES / "report.typ", root=TEMPLATES, font_paths=fonts, sys_inputs={"report": text}
    )
    path.write_bytes(pdf)


def _block(block: Block) -> Block:
    kind = block["kind"]
    if kind == "table":
        return fitted(block)
    if kind == "formula":
        return {"kind": kind, "typst": _typst_maths(block["latex"])}
    if kind == "commentary":
        return block | {"blocks": [_block(inner) for inner in block["blocks"]]}
    if kind == "list":
        return block | {"items": [[_block(inner) for inner in item] for item in block["items"]]}
    if kind == "points":
        return block | {"items": [_spans(item) for item in block["items"]]}
    if kind == "terms":
        rows = [[_spans(cell) for cell in row] for row in (block["head"], *block["rows"])]
        return block | {"head": rows[0], "rows": rows[1:]}
    if "spans" in block:
        return block | {"spans": _spans(block["spans"])}
    return {name: value for name, value in block.items() if name != "figures"}


def _spans(spans: list[Span]) -> list[Span]:
    return [
        span | {"text": (_typst_maths if "maths" in span else breakable)(span["text"])}
        for span in spans
    ]


def _typst_maths(latex: str) -> str:
    from tylax import latex_to_typst

    return latex_to_typst(latex)


def _lacking(text: str, fonts: Any) -> dict[int, str]:
    return {}
