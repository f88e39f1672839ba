"""Tell the notes below a table from its last rows."""

from __future__ import annotations

import re
from collections.abc import Collection

from scheme_review.loading.cells.cells import Broken, Cell
from scheme_review.loading.cells.numbers import is_number

NOTE_COLUMNS = ("note", "notes", "comment", "comments", "remark", "remarks")

NOTE = re.compile(
    r"[*†‡]|#(?![A-Z/]+\d?[!?]?$)|\(\w\)\s|//"
    r"|(?i:notes?|sources?|units?|prepared|extracted|exported|generated|printed|end of"
    r"|(?:ex|in)cludes|run (?:date|on|at|by)|(?:page|version) \d+)\b"
)
# A row of an analyst's own workings, straight below a triangle.
WORKING = re.compile(
    r"(?:\w+[ -]){0,3}(?:average|avg|mean|selected|selection|factors?|[lc]dfs?|ratios?|weighted)\b"
    r"|age.to.age|sum \w|vol\w*\.? w|tail\b|(?:to.)?ult(?:imate)?\b|(?:%|percent\w*) ?\w+"
    r"|(?:development|cumulative)$",
    re.IGNORECASE,
)
HEADING = re.compile(r"(?:foot)?notes?:?", re.IGNORECASE)
STAMP = re.compile(r"page|version|(?:run )?date|rows", re.IGNORECASE)  # With a number beside it.
NUMBERING = re.compile(r"\(?(\d{1,4})[.)]?")
# A word that has no place in the label of a period or a total.
WORD = re.compile(
    r"(?<![^\W\d])(?!(?:jan(?:uary)?|feb(?:ruary)?|mar(?:ch)?|apr(?:il)?|may|june?|july?|aug(?:ust)?"
    r"|sept?|oct(?:ober)?|(?:sept|nov|dec)(?:ember)?|dev|years?|quarter"
    r"|earlier|prior|before|and|totals?)\b)[^\W\d_]{3}",
    re.IGNORECASE,
)


def first_note(lines: list[list[Cell]], periods: Collection[int]) -> int:
    """Where the notes start, among lines that are not blank.

    `periods` are the columns that label rows by time. Where there are some, words alone cannot
    be a row. Elsewhere they can, as a class and its name are, so a note must look like one.
    """
    figures = (
        line
        for line in lines
        if any(is_number(cell.value) for cell in line) and not NOTE.match(line[0].text)
    )
    longest_label = max((len(line[0].text.split()) for line in figures), default=None)
    start = len(lines)
    for number in reversed(range(len(lines))):
        line = lines[number]
        apart = number > 0 and line[0].row > lines[number - 1][0].row + 1
        is_note = _looks_like_note(line, longest_label, apart) or (
            bool(periods) and number > 0 and _names_no_period(line, periods, apart)
        )
        leads_the_rest = bool(periods) or (len(line) == 1 and HEADING.fullmatch(line[0].text))
        if is_note and (start == number + 1 or leads_the_rest):
            start = number
        elif _has_figures(line):
            break
    return start


def _looks_like_note(line: list[Cell], longest_label: int | None, apart: bool) -> bool:
    """A note split at its commas fills several cells, but has no figure in one of its own."""
    first = line[0].text
    if isinstance(line[0].value, Broken):
        return False
    marked = NOTE.match(first)
    sentence = len(first.split()) > max(longest_label or 0, 2) and bool(WORD.search(first))
    if any(is_number(cell.value) for cell in line):
        return bool(marked) and (":" in first or first[0] in "*†‡#")
    if len(line) == 1:
        return bool(marked) or sentence or (apart and not re.search(r"\d", first))
    return bool(marked and (apart or ":" in first)) or (sentence and longest_label is not None)


def _names_no_period(line: list[Cell], periods: Collection[int], apart: bool) -> bool:
    if _has_figures(line):
        return len(line) == 2 and bool(STAMP.fullmatch(line[0].text))
    if (number := _note_number(line)) is not None:
        return number == 1  # Any other may be a row whose figures are words.
    labels = [line[0], *(cell for cell in line if cell.column in periods)]
    return (apart and len(line) == 1) or all(WORD.search(cell.text) for cell in labels)


def _has_figures(line: list[Cell]) -> bool:
    cells = line if _note_number(line) is None else line[1:]
    return any(is_number(cell.value) or isinstance(cell.value, Broken) for cell in cells)


def _note_number(line: list[Cell]) -> int | None:
    """The number in a cell of its own before some words."""
    match = NUMBERING.fullmatch(line[0].text)
    return int(match[1]) if match and len(line) > 1 and WORD.search(line[1].text) else None
