"""Executed notebooks and commentary, put in order and numbered."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from string import ascii_uppercase

from scheme_review.loading.checks.sign_off import carried_over
from scheme_review.report import cells, commentary
from scheme_review.report.cover import cover_of
from scheme_review.report.document import Block, Notebook, Part, Report, Traced
from scheme_review.report.published import published_part
from scheme_review.review import keys
from scheme_review.review.problems import Findings
from scheme_review.review.review import Review
from scheme_review.sections import Chapter, Run

Executed = Sequence[tuple[Chapter, Sequence[tuple[Run, Notebook]]]]

CARRIED_OVER = "Carried over from last year and not yet edited"


def stitch(
    review: Review, folder: Path, executed: Executed, fingerprint: str, only: object = None
) -> Report:
    """`folder` holds the logo. `only` is set when just some sections were run.

    Raises `InputError` for every placeholder that the results cannot fill.
    """
    findings, figures = Findings(), _figures(executed)
    places = commentary.placed(review, [chapter for chapter, _ in executed])
    flagged = carried_over(review) if review.description.status == "draft" else set()

    def excused(key: str) -> bool:
        return bool(only) and keys.is_known(key, review)

    parts = []
    for chapter, runs in executed:
        words = [
            {"kind": "commentary", "blocks": blocks, "flag": CARRIED_OVER * (name in flagged)}
            for name, place in places.items()
            if place is chapter
            and (blocks := commentary.filled(review, name, figures, excused, findings))
        ]
        parts.append(_part(review, chapter, runs, words))
    with findings.collecting():
        cover = cover_of(review.description, folder, fingerprint, partial=bool(only))
    findings.stop_on_errors()
    if "published" in review.tables and not only:
        parts.append(published_part(review, figures))
    return Report(cover, _numbered(parts), [] if only else commentary.not_shown(review, places))


def _figures(executed: Executed) -> dict[str, Traced]:
    """Each figure with the first cell that gives it."""
    figures: dict[str, Traced] = {}
    for _, runs in executed:
        for run, notebook in runs:
            for key, figure in cells.figures_in(run.name, notebook):
                figures.setdefault(key, figure)
    return figures


def _part(
    review: Review, chapter: Chapter, runs: Sequence[tuple[Run, Notebook]], words: list[Block]
) -> Part:
    own = chapter.section.name in review.description.own_sections
    notebooks = {run.name: notebook for run, notebook in runs}
    blocks = [b for name, book in notebooks.items() for b in cells.report_blocks(name, book, own)]
    tiles = [block for block in blocks if block["kind"] == "headlines"]
    points = [item for block in blocks if block["kind"] == "points" for item in block["items"]]
    rest = [block for block in blocks if block["kind"] not in ("headlines", "points")]
    top = [*tiles, *([{"kind": "points", "items": points}] if points else []), *words]
    name = "-".join(filter(None, ("section", chapter.section.name, chapter.portfolio)))
    blocks = top + _without_empty_headings(rest)
    return Part(name, chapter.title, chapter.section.appendix, blocks, notebooks, own)


def _without_empty_headings(blocks: list[Block]) -> list[Block]:
    kept: list[Block] = []
    for block in reversed(blocks):
        if block["kind"] == "heading":
            block = block | {"level": min(max(block["level"], 2), 3)}
            if not kept or kept[-1].get("level", 4) <= block["level"]:
                continue
        kept.append(block)
    return kept[::-1]


def _numbered(parts: list[Part]) -> list[Part]:
    numbered, counts = [], Counter[bool]()
    for part in parts:
        if part.blocks:
            counts[part.appendix] += 1
            number = _letters(counts[True]) if part.appendix else str(counts[False])
            part = replace(part, number=number, blocks=_numbered_blocks(part.blocks, number))
        numbered.append(part)
    return numbered


def _numbered_blocks(blocks: list[Block], chapter: str) -> list[Block]:
    numbered, counts = [], Counter[str]()
    for block in blocks:
        kind = block["kind"]
        if kind in ("table", "chart") or block.get("level") == 2:
            counts[kind] += 1
            number = f"{chapter}.{counts[kind]}"
            block = block | {"number": number, "id": f"{kind}-{number.replace('.', '-')}"}
        numbered.append(block)
    return numbered


def _letters(count: int) -> str:
    """
    >>> _letters(1), _letters(26), _letters(27)
    ('A', 'Z', 'AA')
    """
    rounds, place = divmod(count - 1, 26)
    return (_letters(rounds) if rounds else "") + ascii_uppercase[place]
