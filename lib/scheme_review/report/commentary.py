"""The actuary's own words: read, filled with figures and references, and put in their places."""

from __future__ import annotations

import posixpath
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path

from scheme_review.exhibits.exhibit import name_of
from scheme_review.report import markdown, placeholders
from scheme_review.report.document import (
    Block,
    Part,
    Span,
    Traced,
    blocks_in,
    end_of,
    spans_in,
    words_of,
)
from scheme_review.report.frame import pieces_of
from scheme_review.report.pictures import read_picture
from scheme_review.report.references import Targets, names_of, place_of
from scheme_review.review import keys
from scheme_review.review.problems import Findings, Problem, suggestion
from scheme_review.review.review import Review
from scheme_review.sections import SECTIONS, Chapter, chapters

DIRECTION = re.compile(r"\{\{\s*(see|under)\s+([^\s|{}][^|{}]*)\}\}")
MOST_PROBLEMS = 40  # For one file. Looking for the nearest name to each is slow.


@dataclass
class Commentary:
    """One file. `passages` pair the span that says where some blocks go with those blocks.

    The first has no such span. `figures` and `references` are spans of those same blocks.
    """

    name: str
    flag: str = ""
    passages: list[tuple[Span | None, list[Block]]] = field(default_factory=list)
    figures: list[tuple[Span, placeholders.Placeholder]] = field(default_factory=list)
    references: list[Span] = field(default_factory=list)

    @property
    def has_words(self) -> bool:
        return any(blocks for _, blocks in self.passages)

    def block(self, blocks: list[Block]) -> Block:
        return {"kind": "commentary", "blocks": blocks, "flag": self.flag, "title": ""}

    def problem(self, at: Span | Block | None, message: str) -> Problem:
        return Problem(f"commentary/{self.name}.md", f"line {at['line']}" if at else "", message)


def check_commentary(review: Review, *, whole: bool = True) -> list[Problem]:
    """The errors in the words alone, without their pictures."""
    return commentary_findings(review, None, whole).errors


def commentary_findings(review: Review, folder: Path | None, whole: bool = True) -> Findings:
    """What can be found wrong without running a notebook.

    A review that is not `whole` has only its description and commentary, so all counts as shown.
    """
    findings, names = Findings(), _possible_names(review)
    shown = placed(review, chapters(review)) if review.commentary and whole else review.commentary
    for name in review.commentary:
        if name not in names:
            message = f"No section is called '{name}'. Rename the file. {suggestion(name, names)}"
            findings.errors.append(Commentary(name).problem(None, message))
        file = read(review, name, folder, findings)
        # A section that is left out takes its figures with it, so its keys are not asked for.
        if name in shown or name in pieces_of(review.description) or name not in names:
            known = {key: keys.is_known(key, review) for key in {p.key for _, p in file.figures}}
            unknown = [(span, p.key) for span, p in file.figures if not known[p.key]]
            for span, key in unknown[:MOST_PROBLEMS]:
                findings.errors.append(_no_figure(file, span, key, keys.near(key, review)))
    return findings


def placed(review: Review, among: Iterable[Chapter]) -> dict[str, Chapter]:
    """The chapter that each commentary file belongs to. A section's goes to its first."""
    places: dict[str, Chapter] = {}
    for chapter in among:
        places.setdefault(chapter.section.name, chapter)
        places[f"{chapter.section.name}_{chapter.portfolio}"] = chapter
    return {name: chapter for name, chapter in places.items() if name in review.commentary}


def read(review: Review, name: str, folder: Path | None, findings: Findings) -> Commentary:
    """A file with its pictures, if there is a `folder` to find them in, but no figures yet."""
    file = Commentary(name)
    try:
        blocks = markdown.parse(review.commentary[name], "commentary")
    except RecursionError:
        message = "Its lists are nested too deeply. Use fewer levels."
        findings.errors.append(file.problem(None, message))
        return file
    # Format 1 showed tables and pictures as they were typed, and still does if they are faulty.
    refused = findings.warnings if review.description.format == 1 else findings.errors
    for block in blocks_in(blocks):
        if block["kind"] == "heading":
            block["level"] = 3
        elif "line" in block and (fault := _settled(block, folder)):
            refused.append(file.problem(block, fault))
    is_piece = name in pieces_of(review.description)
    file.passages = [(None, blocks)] if is_piece else _passages(blocks)
    faults: list[Problem] = []
    for span in spans_in(block for _, passage in file.passages for block in passage):
        if "line" in span and len(faults) < MOST_PROBLEMS:
            try:
                _note_placeholder(file, span)
            except ValueError as error:
                faults.append(file.problem(span, str(error)))
    findings.errors += faults
    return file


def fill_figures(
    file: Commentary, figures: Mapping[str, Traced], review: Review, extract: bool
) -> tuple[list[Problem], list[Problem]]:
    """Put each figure in its span. Returns the keys that are wrong, and those that are excused.

    An extract, or a piece of the frame, may quote a section that the report does not have.
    """
    wrong, excused = list[Problem](), list[Problem]()
    lenient = extract or file.name in pieces_of(review.description)
    for span, placeholder in file.figures:
        key = placeholder.key
        if key in figures:
            text = placeholder.shown(figures[key].value, review.description.currency)
            span.update(text=text, cell=figures[key].cell, key=key)
        elif lenient and keys.is_known(key, review):
            span.update(_absent(key, "extract" if extract else "report"))
            excused.append(file.problem(span, f"This report has no figure '{key}'."))
        elif len(wrong) < MOST_PROBLEMS:
            wrong.append(_no_figure(file, span, key, figures))
    return wrong, excused[:MOST_PROBLEMS]


def fill_references(file: Commentary, targets: Targets, home: Part | None) -> list[Problem]:
    """Put each number in its span. Returns the references to what the report does not have."""
    problems: list[Problem] = []
    for span in file.references:
        name = span["see"]
        found = targets.find(name, home, anywhere=True)
        span.update(found or _absent(name, "report"))
        if not found and len(problems) < MOST_PROBLEMS:
            message = f"Nothing in this report is called '{name}'."
            hint = suggestion(name_of(name), dict.fromkeys(targets.names()))
            problems.append(file.problem(span, f"{message} {hint}"))
    return problems


def with_commentary(
    top: list[Block], body: list[Block], files: Iterable[Commentary]
) -> tuple[list[Block], list[Problem]]:
    """A chapter with the words of each file, and a problem for any that found no place."""
    before: dict[int, list[tuple[int, Block]]] = {}
    problems: list[Problem] = []
    for file in files:
        for under, blocks in file.passages:
            place = place_of(under["under"], body) if under else None
            if under and place is None and len(problems) < MOST_PROBLEMS:
                names = dict.fromkeys(name for block in body for name in names_of(block))
                message = (
                    f"Nothing in this chapter is called '{under['under']}', so these words "
                    f"follow its key points. {suggestion(name_of(under['under']), names)}"
                )
                problems.append(file.problem(under, message))
            if blocks:
                # Where a table ends a subsection, the table's words come before the subsection's.
                end, order = (0, 0) if place is None else (end_of(body, place), -place)
                before.setdefault(end, []).append((order, file.block(blocks)))
    chapter = list(top)
    for place in range(len(body) + 1):
        chapter += [words for _, words in sorted(before.get(place, ()), key=lambda pair: pair[0])]
        chapter += body[place : place + 1]
    return chapter, problems


def _settled(block: Block, folder: Path | None) -> str:
    """Read a picture. Returns what is wrong with it, or with a table that was left as typed."""
    if block["kind"] != "picture":
        return (
            "This row has more cells than its table's heading. Add a heading, or write \\| for |."
        )
    name, typed, fault = block.pop("file"), block.pop("typed"), ""
    try:
        if re.match(r"\w\w+://", name):
            raise ValueError(
                "The report fetches nothing. Save it in commentary/, and give its name"
            )
        path = posixpath.normpath(name.replace("\\", "/"))
        # From beside the file, as an editor's preview has it, or else from the top of the review.
        path = path if path.startswith("commentary/") else posixpath.join("commentary", path)
        if not posixpath.normpath(path).startswith("commentary/"):
            raise ValueError("It is outside commentary/. Copy it there, and give its name")
        if folder:
            alt = words_of(span for span in block["spans"] if "line" not in span).strip()
            block.update(svg=read_picture(folder, path), alt=alt or "A picture")
            return ""
    except ValueError as error:
        fault = f"'{name[:80]}' cannot be shown. {error}."
    block.update(kind="paragraph", spans=typed)
    return fault


def _passages(blocks: list[Block]) -> list[tuple[Span | None, list[Block]]]:
    """Split at each `{{ under name }}` that starts a paragraph."""
    passages: list[tuple[Span | None, list[Block]]] = [(None, [])]
    for block in blocks:
        first = block["spans"][0] if block["kind"] == "paragraph" else {}
        found = DIRECTION.fullmatch(first["text"]) if "line" in first else None
        if found and found[1] == "under":
            passages.append((first | {"under": found[2].strip()}, []))
            block = block | {"spans": block["spans"][1:]}
            if not words_of(block["spans"]).strip():
                continue
        passages[-1][1].append(block)
    return passages


def _note_placeholder(file: Commentary, span: Span) -> None:
    found = DIRECTION.fullmatch(span["text"])
    if not found:
        file.figures.append((span, placeholders.read(span["text"])))
    elif found[1] == "see":
        span["see"] = found[2].strip()
        file.references.append(span)
    else:
        raise ValueError(
            "'under' belongs in a chapter's commentary, on a line of its own after a blank one."
        )


def _absent(name: str, whole: str) -> Span:
    return {"text": f"[{name}: not in this {whole}]", "italic": True}


def _no_figure(file: Commentary, span: Span, key: str, known: Iterable[str]) -> Problem:
    nearest = suggestion(key, known)
    fix = nearest if nearest.endswith("?") else "results.json lists the keys."
    return file.problem(span, f"There is no figure '{key}'. {fix}")


def _possible_names(review: Review) -> list[str]:
    repeated = [section.name for section in SECTIONS if section.each_portfolio]
    return [
        *(section.name for section in SECTIONS),
        *pieces_of(review.description),
        *review.description.own_sections,
        *(
            f"{name}_{portfolio}"
            for name in repeated
            for portfolio in review.description.portfolios
        ),
    ]
