"""What the cover says, and the logo, colours and fonts that the report wears."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path

from scheme_review.findings.premium import policy_year_name
from scheme_review.findings.purpose import purpose
from scheme_review.findings.words import listed, long_date
from scheme_review.report.fonts import Font, read_fonts
from scheme_review.report.pictures import read_picture
from scheme_review.review.description import Description
from scheme_review.review.problems import InputError, Problem
from scheme_review.review.review import Review

COLOUR, ACCENT, INK, WHITE = "#12304A", "#0072B2", "#1F2933", "#FFFFFF"


@dataclass(frozen=True)
class Cover:
    """`marks` go on every page. `facts` and `statements` are (label, text). `logo` is an SVG.

    `subjects` say what the review decides, with the chief one first.
    """

    title: str
    scheme: str
    subjects: list[str]
    valuation_date: str
    report_date: str
    prepared_for: str
    date: tuple[int, int, int]
    authors: tuple[str, ...]
    draft: bool
    marks: list[str]
    facts: list[tuple[str, str]]
    statements: list[tuple[str, str]]
    fingerprint: str
    logo: str
    colours: dict[str, str]
    fonts: tuple[Font, ...]


def cover_of(review: Review, folder: Path, fingerprint: str, partial: bool) -> Cover:
    description = review.description
    draft, reported = description.status == "draft", description.report_date
    facts = {
        "Prepared for": description.prepared_for,
        "Prepared by": description.authors and listed(description.authors),
        "Peer reviewer": description.peer_reviewer and description.peer_reviewer.name,
        "Report date": reported and long_date(reported),
        "Status": description.status.capitalize(),
    }
    marks = {"Draft": draft, "Made-up data": description.made_up, "Extract": partial}
    dated = reported or description.valuation_date
    return Cover(
        title=description.title,
        scheme=description.scheme,
        valuation_date=long_date(description.valuation_date),
        subjects=_subjects(review),
        report_date=long_date(reported) if reported else "",
        prepared_for=description.prepared_for or "",
        date=(dated.year, dated.month, dated.day),
        authors=description.authors,
        draft=draft,
        marks=[mark for mark, applies in marks.items() if applies],
        facts=[(label, text) for label, text in facts.items() if text],
        statements=_statements(description, partial),
        fingerprint=fingerprint,
        logo=read_logo(description, folder),
        colours=_colours(description.brand.colour or COLOUR, description.brand.accent or ACCENT),
        fonts=read_fonts(description, folder),
    )


def read_logo(description: Description, folder: Path) -> str:
    """The logo as an SVG, or blank if there is none. Raises `InputError` if it cannot be used."""
    if not (name := description.brand.logo):
        return ""
    try:
        return read_picture(folder, name)
    except ValueError as error:
        message = f"'{name}' cannot be the logo. {error}."
        raise InputError(Problem("review.yml", "brand.logo", message)) from None


def _subjects(review: Review) -> list[str]:
    day = long_date(review.description.valuation_date)
    aim = purpose(review)
    provision = f"Outstanding claims at {day}"
    if aim == "provision":
        return [provision]
    rate = f"Premium rate{'s' * ('classes' in review.bases)} for {policy_year_name(review)}"
    return [provision, rate] if aim == "both" else [rate, f"From a valuation at {day}"]


def _statements(description: Description, partial: bool) -> list[tuple[str, str]]:
    statements = []
    if description.made_up:
        text = "The data in this report is made up. It describes no real scheme, insurer or person."
        statements.append(("Made-up data", text))
    if source := description.source:
        text = (
            f"This is a recomputation from the figures published in “{source.title}” "
            f"({source.authors}). It is not the work of that report's authors, and they have "
            "not reviewed or endorsed it."
        )
        statements.append(("An example", text))
    if partial:
        statements.append(("An extract", "Only the chosen part of the report was built."))
    return statements


def _colours(colour: str, accent: str) -> dict[str, str]:
    """The brand's colours as given for fills, and dark enough to read where they are text."""
    return {
        "brand": colour,
        "accent": accent,
        "on_brand": WHITE if _contrast(colour) >= 4 else INK,
        "heading": _readable(colour),
        "link": _readable(accent),
        "tint": _hex([255 - 0.07 * (255 - part) for part in _channels(_readable(accent))]),
    }


def _readable(colour: str) -> str:
    while _contrast(colour) < 4.5:
        colour = _hex([0.9 * part for part in _channels(colour)])
    return colour


def _contrast(colour: str) -> float:
    """Against white, as WCAG measures it."""
    red, green, blue = (((part / 255 + 0.055) / 1.055) ** 2.4 for part in _channels(colour))
    return 1.05 / (0.2126 * red + 0.7152 * green + 0.0722 * blue + 0.05)


def _channels(colour: str) -> bytes:
    return bytes.fromhex(colour[1:])


def _hex(channels: list[float]) -> str:
    return "#" + bytes(map(int, channels)).hex()
