"""The analyst's own words: checked, filled with figures, and given to their chapters."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping

from scheme_review.report import placeholders, prose
from scheme_review.report.document import Block, Span, Traced, spans_in
from scheme_review.review import keys
from scheme_review.review.problems import Findings, Problem, suggestion
from scheme_review.review.review import Review
from scheme_review.sections import SECTIONS, Chapter, chapters

Found = list[tuple[Span, placeholders.Placeholder]]


def check_commentary(review: Review) -> list[Problem]:
    """What can be found wrong without running a notebook."""
    findings, names = Findings(), _possible_names(review)
    shown = placed(review, chapters(review)) if review.commentary else {}
    for name in review.commentary:
        if name not in names:
            message = f"No section is called '{name}'. Rename the file. {suggestion(name, names)}"
            findings.error(_file(name), "", message)
        for span, placeholder in _read(review, name, findings)[1]:
            # A section that is left out takes its figures with it, so its keys are not asked for.
            if (name in shown or name not in names) and not keys.is_known(placeholder.key, review):
                _no_figure(
                    findings, name, span, placeholder.key, keys.near(placeholder.key, review)
                )
    return findings.errors


def placed(review: Review, among: Iterable[Chapter]) -> dict[str, Chapter]:
    """The chapter that each commentary file belongs to. A section's goes to its first."""
    places: dict[str, Chapter] = {}
    for chapter in among:
        places.setdefault(chapter.section.name, chapter)
        places[f"{chapter.section.name}_{chapter.portfolio}"] = chapter
    return {name: chapter for name, chapter in places.items() if name in review.commentary}


def filled(
    review: Review,
    name: str,
    figures: Mapping[str, Traced],
    excused: Callable[[str], bool],
    findings: Findings,
) -> list[Block]:
    """A file's blocks, with its figures. A key that is `excused` may be absent."""
    blocks, found = _read(review, name, findings)
    for span, placeholder in found:
        key = placeholder.key
        if key in figures:
            text = placeholder.shown(figures[key].value, review.description.currency)
            span.update(text=text, cell=figures[key].cell, key=key)
        elif excused(key):
            span.update(text=f"[{key}: not in this extract]", italic=True)
        else:
            _no_figure(findings, name, span, key, figures)
    return [block | {"level": 3} if block["kind"] == "heading" else block for block in blocks]


def not_shown(review: Review, shown: Iterable[str]) -> list[str]:
    """A notice for each file that has words but no chapter to go in."""
    return [
        f"{_file(name)} is not shown, because its section is not in this report."
        for name in sorted(set(review.commentary) - set(shown))
        if _read(review, name, Findings())[0]
    ]


def _read(review: Review, name: str, findings: Findings) -> tuple[list[Block], Found]:
    try:
        blocks = prose.parse(review.commentary[name], "commentary")
    except RecursionError:
        findings.error(_file(name), "", "Its lists are nested too deeply. Use fewer levels.")
        return [], []
    found = []
    for span in spans_in(blocks):
        if "line" in span:
            try:
                found.append((span, placeholders.read(span["text"])))
            except ValueError as error:
                findings.error(_file(name), f"line {span['line']}", str(error))
    return blocks, found


def _no_figure(findings: Findings, name: str, span: Span, key: str, known: Iterable[str]) -> None:
    nearest = suggestion(key, known)
    fix = nearest if nearest.endswith("?") else "results.json lists the keys."
    findings.error(_file(name), f"line {span['line']}", f"There is no figure '{key}'. {fix}")


def _possible_names(review: Review) -> list[str]:
    repeated = [section.name for section in SECTIONS if section.each_portfolio]
    return [
        *(section.name for section in SECTIONS),
        *review.description.own_sections,
        *(f"{name}_{portfolio}" for name in repeated for portfolio in review.portfolios),
    ]


def _file(name: str) -> str:
    return f"commentary/{name}.md"
