"""Executed notebooks and commentary, put in order and numbered."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from string import ascii_uppercase

from scheme_review.loading.checks.sign_off import carried_over
from scheme_review.report import commentary, frame, notebook_blocks
from scheme_review.report.analyst_notes import analyst_notes
from scheme_review.report.commentary import Commentary
from scheme_review.report.comparison import comparison_part
from scheme_review.report.cover import cover_of
from scheme_review.report.document import Block, Notebook, Part, Report, Traced, words_of
from scheme_review.report.references import Targets
from scheme_review.review.problems import Findings, Problem
from scheme_review.review.review import Review
from scheme_review.sections import Chapter, Run

Executed = Sequence[tuple[Chapter, Sequence[tuple[Run, Notebook]]]]

CARRIED_OVER = "Carried over from last year and not yet edited"
NOT_SHOWN = "commentary/{}.md is not shown, because its section is not in this report."


def stitch(
    review: Review, folder: Path, executed: Executed, fingerprint: str, only: object = None
) -> Report:
    """`folder` holds the pictures and fonts. `only` is set when just some sections were run.

    Raises `InputError` for every placeholder that the results cannot fill. Words that point to
    something outside the report get a notice in a draft, and are an error once it is final.
    """
    description, findings, figures = review.description, Findings(), _figures(executed)
    draft = description.status == "draft"
    files = _commentary(review, folder, findings)
    places = commentary.placed(review, [chapter for chapter, _ in executed])
    written = [name for name in frame.pieces_of(description) if name in files]
    pieces = {name: files[name].block(files[name].passages[0][1]) for name in written if not only}
    shown = [file for name, file in files.items() if name in places or name in pieces]

    parts, homes, astray = [], dict[str, Part](), list[Problem]()
    for chapter, runs in executed:
        words = [file for file in shown if places.get(file.name) is chapter]
        part, problems = _part(review, chapter, runs, words)
        parts.append(part)
        homes |= {file.name: part for file in words}
        astray += problems
    if not only:
        parts = frame.framed(parts, description, pieces)
        parts += [comparison_part(review, figures)] if "published" in review.tables else []
    parts = _numbered(parts)

    targets = Targets(parts)
    for part in parts:
        targets.cite(part.blocks, part)
    for file in shown:
        wrong, excused = commentary.fill_figures(file, figures, review, bool(only))
        findings.errors += wrong
        missing = commentary.fill_references(file, targets, homes.get(file.name))
        astray += [] if only else excused + missing
    with findings.collecting():
        cover = cover_of(review, folder, fingerprint, partial=bool(only))
    findings.errors += [] if draft else astray
    findings.stop_on_errors()

    unshown = [] if only else sorted(files.keys() - {file.name for file in shown})
    notices = [*map(NOT_SHOWN.format, unshown), *map(str, astray)]
    notes = analyst_notes(review, parts, written, notices) if draft else []
    targets.cite(notes, None)
    letter = frame.letter(description, pieces)
    return Report(cover, letter, parts, _without_empty_headings(notes), notices)


def _commentary(review: Review, folder: Path, findings: Findings) -> dict[str, Commentary]:
    """The files that have words, by name. A draft flags those that are still last year's."""
    flagged = carried_over(review) if review.description.status == "draft" else set()
    files = [commentary.read(review, name, folder, findings) for name in review.commentary]
    return {
        file.name: replace(file, flag=CARRIED_OVER * (file.name in flagged))
        for file in files
        if file.has_words
    }


def _figures(executed: Executed) -> dict[str, Traced]:
    """Each figure with the first cell that gives it."""
    figures: dict[str, Traced] = {}
    for _, runs in executed:
        for run, notebook in runs:
            for key, figure in notebook_blocks.figures_in(run.name, notebook):
                figures.setdefault(key, figure)
    return figures


def _part(
    review: Review,
    chapter: Chapter,
    runs: Sequence[tuple[Run, Notebook]],
    words: list[Commentary],
) -> tuple[Part, list[Problem]]:
    """A chapter opens with its tiles and all its key points."""
    section = chapter.section
    own = section.name in review.description.own_sections
    notebooks = {run.name: notebook for run, notebook in runs}
    blocks = [
        block
        for name, notebook in notebooks.items()
        for block in notebook_blocks.report_blocks(name, notebook, own)
    ]
    tiles = [block for block in blocks if block["kind"] == "headlines"]
    points = [item for block in blocks if block["kind"] == "points" for item in block["items"]]
    rest = [block for block in blocks if block["kind"] not in ("headlines", "points")]
    if len(points) == 1 and not own:  # One sentence needs no box.
        top = [*tiles, {"kind": "paragraph", "spans": points[0]}]
    else:
        top = [*tiles, *([{"kind": "points", "items": points}] if points else [])]
    blocks, problems = commentary.with_commentary(top, _without_empty_headings(rest), words)
    part = Part(section.name, chapter.title, section.appendix, blocks, notebooks)
    return replace(part, portfolio=chapter.portfolio, own=own), problems


def _without_empty_headings(blocks: list[Block]) -> list[Block]:
    kept: list[Block] = []
    for block in reversed(blocks):
        if block["kind"] == "heading":
            block = block | {"level": min(max(block["level"], 2), 3)}
            blank = not words_of(block["spans"]).strip()
            if blank or not kept or kept[-1].get("level", 4) <= block["level"]:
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
