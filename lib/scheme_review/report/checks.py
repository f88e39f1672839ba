"""What is wrong with a review's words, pictures and fonts, before a notebook runs."""

from __future__ import annotations

from collections.abc import Iterator
from importlib.util import find_spec
from pathlib import Path

from scheme_review.report import fonts
from scheme_review.report.commentary import commentary_findings
from scheme_review.report.cover import read_logo
from scheme_review.report.markdown import without_comments
from scheme_review.review.problems import Findings, Problem
from scheme_review.review.review import Review

NAMED = 5  # Characters in one warning.


def check_report(review: Review, folder: Path) -> Findings:
    findings = commentary_findings(review, folder)
    with findings.collecting():
        read_logo(review.description, folder)
    with findings.collecting():
        findings.warnings += _undrawable(review, fonts.read_fonts(review.description, folder))
    return findings


def _undrawable(review: Review, own: tuple[fonts.Font, ...]) -> Iterator[Problem]:
    """A warning for each file with a character that the PDF would show only by its number."""
    texts = {file: text for file, text in _texts(review) if not text.isascii()}
    unusual = {file: found for file, text in texts.items() if (found := fonts.unusual(text))}
    if not unusual or not find_spec("typst"):
        return
    with fonts.for_typst(own) as (book, _):
        for file, characters in unusual.items():
            if lacking := fonts.lacking(characters, book):
                named = ", ".join(f"{c} (U+{ord(c):04X})" for c in lacking[:NAMED])
                message = (
                    f"The PDF has no font for {named}{' and others' * (len(lacking) > NAMED)}, so "
                    "it shows each by its number. Name a font that has them under brand: fonts: "
                    "in review.yml."
                )
                yield Problem(file, _line(review, file, lacking), message)


def _line(review: Review, file: str, characters: str) -> str:
    if not file.startswith("commentary/"):
        return ""
    source = without_comments(review.commentary[Path(file).stem])
    first = min(map(source.text.index, characters))
    row = source.text.count("\n", 0, first)
    return f"line {source.lines[row]}"


def _texts(review: Review) -> Iterator[tuple[str, str]]:
    """All the words that a review gives the report, by file."""
    yield "review.yml", str(review.description.model_dump())
    for name, text in review.commentary.items():
        yield f"commentary/{name}.md", without_comments(text).text
    bases = {key: portfolio.basis for key, portfolio in review.portfolios.items()}
    for name, basis in (bases | dict(review.bases)).items():
        yield f"basis/{name}.yml", str(basis.model_dump())
    tables = dict(review.tables)
    for key, portfolio in review.portfolios.items():
        tables |= {f"data/{key}/{name}": table for name, table in portfolio.tables.items()}
    for name, table in tables.items():
        words = table.select_dtypes(exclude="number").to_numpy().ravel()
        yield name, " ".join(map(str, (*table.columns, *table.index, *words)))
