"""Text files and sheets to plain tables, without the titles, totals and notes around them.

An extract may be larger than memory, so it is streamed, and copied only if it has to change.
"""

from __future__ import annotations

import codecs
import csv
import re
import shutil
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from itertools import islice, zip_longest
from pathlib import Path

from scheme_review.loading.cells.cells import Grid, Value
from scheme_review.loading.cells.delimited import DELIMITERS, SAMPLE_CHARACTERS, SAMPLE_ROWS
from scheme_review.loading.cells.notes import NOTE
from scheme_review.loading.cells.text import decode, encodings
from scheme_review.records.sources.headers import count_known, measure_of
from scheme_review.records.sources.part import Part
from scheme_review.review.problems import InputError, Problem

Row = list[str]

BLOCK = 1 << 22
_DATE = re.compile(r"(\d{1,4}[-/. ]\w+[-/., ]+\d{2,4}|\w{3,9} \d\d?,? \d{4}|\d\d[A-Za-z]{3}\d\d)")
_DIGIT = re.compile(r"\d")
_TOTAL = re.compile(r"(?i)(grand |report |sub.?)?totals?\b|.* totals?:?$")
_TRAILER = re.compile(r"(?i)\(?\d+ (rows?|records?)\b|(record |row )?count\b|trailer|trl$|eof$")


def text_part(path: Path, shown: str, new_file: Callable[[], Path]) -> Part:
    path = _as_utf8(path, shown, new_file)
    with path.open(encoding="utf-8-sig", newline="") as file:
        lines = file.readlines(SAMPLE_CHARACTERS)[: 5 * SAMPLE_ROWS]
    stated = re.match(r'"?sep=(.)', "".join(lines[:1]))
    samples = {each: list(_split(lines, each)) for each in (stated[1] if stated else DELIMITERS)}
    delimiter = max(samples, key=lambda each: _header_row(samples[each])[0])
    table = _Table(shown, samples[delimiter], delimiter)
    if table.is_bare and _has_only_records(path, lines[0], table):
        return table.part(path)
    with path.open(encoding="utf-8-sig", newline="") as file:
        return table.copy(_split(file, delimiter), new_file())


def sheet_part(grid: Grid, shown: str, new_file: Callable[[], Path]) -> Part:
    width = max(map(len, grid.rows))
    rows = [[*map(_as_text, row), *[""] * (width - len(row))] for row in grid.rows]
    table = _Table(shown, rows[: 5 * SAMPLE_ROWS], ",", is_sheet=True)
    _refuse_swapped_dates(table, rows)
    return table.copy(rows, new_file())


class _Table:
    """Where a table starts and how wide it is, going by its first rows."""

    def __init__(self, shown: str, rows: list[Row], delimiter: str, is_sheet: bool = False) -> None:
        if not any(any(row) for row in rows):
            raise InputError(Problem(shown, "row 1", "This is blank. Start with the column names."))
        self.shown, self.delimiter, self.is_sheet = shown, delimiter, is_sheet
        self.top, self.start, self.header = _headings(rows)
        self.repeats = [row for row in rows[: self.start] if any(row)]
        self.titles = tuple(" ".join(filter(None, row)) for row in rows[: self.top] if any(row))
        self.body = [row for row in rows[self.start :] if not self.is_furniture(row)]
        # Some systems end every record, or only the header, with a separator.
        widths = Counter(map(len, self.body)).most_common(1)
        self.width = widths[0][0] if widths else len(self.header)
        named = max(at for at, name in enumerate(self.header, 1) if name)
        if self.width < named or any(any(row[len(self.header) :]) for row in self.body):
            self.width = len(self.header)
        self.is_bare = self.start == 1 and self.width == len(self.header)
        self.header = (self.header + [""] * self.width)[: self.width]

    def part(self, path: Path, skipped: Iterable[int] = ()) -> Part:
        columns = zip_longest(*self.body, [""] * self.width, fillvalue="")
        examples = [next(filter(None, column), "") for column in islice(columns, self.width)]
        return Part(
            path,
            self.shown,
            self.delimiter,
            tuple(" ".join(name.split()) for name in self.header),
            ("VARCHAR",) * self.width,
            tuple(examples),
            titles=self.titles,
            skipped=tuple(skipped),
            is_sheet=self.is_sheet,
        )

    def copy(self, rows: Iterable[Row], path: Path) -> Part:
        skipped = list(range(1, self.start))
        with path.open("w", encoding="utf-8", newline="") as file:
            writer = csv.writer(file, delimiter=self.delimiter, lineterminator="\n")
            writer.writerow(f"c{at}" for at in range(self.width))
            for number, row in islice(enumerate(rows, 1), self.start, None):
                if self.is_furniture(row):
                    skipped.append(number)
                elif len(row) == self.width:
                    writer.writerow(row)
                else:
                    raise InputError(ragged_row(self.shown, number, self.width))
        return self.part(path, skipped)

    def is_furniture(self, row: Row) -> bool:
        """Whether a row is blank, a rule, a total, a note or a heading again: never a record."""
        filled = [cell for cell in row if cell]
        if not any(cell.strip("-=_ +") for cell in filled) or row in self.repeats:
            return True
        first, is_full = filled[0], len(filled) >= len(self.header)
        is_words = " " in first and not is_full and not any(map(_DIGIT.search, filled))
        if is_words or (
            len(filled) == 1 and (" " in first or first.isalpha() or NOTE.match(first))
        ):
            return all(first.count(other) < 2 for other in DELIMITERS if other != ",")
        if is_full and first.lower().rstrip("s:") not in ("total", "grand total"):
            return False
        is_note = NOTE.match(first) and (first[0].isalpha() or " " in first)
        if is_note or _TOTAL.match(first) or _TRAILER.match(first):
            return len(filled) <= 2 or not any(_DATE.match(cell) for cell in filled)
        return False


def ragged_row(shown: str, row: int, width: int) -> Problem:
    message = f"Expected {width} columns. Look for a stray quote or separator."
    return Problem(shown, f"row {row}", message)


def _split(lines: Iterable[str], delimiter: str) -> Iterator[Row]:
    """`="0111"` is how an export keeps a spreadsheet from dropping a zero."""
    for row in csv.reader(lines, delimiter=delimiter, skipinitialspace=True):
        cells = (cell.strip(" \t\xa0\ufeff\x1a\0") for cell in row)
        yield [cell[2:-1] if cell[:2] == '="' and cell[-1] == '"' else cell for cell in cells]


def _header_row(rows: list[Row]) -> tuple[tuple[int, int], int]:
    """The first of the rows with the most headings that we know, or else with the most words."""
    best, widest = ((0, 0), 0), max((sum(map(bool, row)) for row in rows), default=0)
    for number, row in enumerate(rows[:SAMPLE_ROWS]):
        words = [cell for cell in row if cell and not cell[0].isdigit()]
        if best[0][0] and any(map(_DATE.match, row)) and sum(map(bool, row)) >= widest - 1:
            break  # The records have begun.
        known = count_known(words)
        if (fit := (known if known > 1 else 0, len(words))) > best[0]:
            best = fit, number
    return best


def _headings(rows: list[Row]) -> tuple[int, int, Row]:
    """Where the headings start and end. In two rows, such as Paid over Medical, they are joined."""
    top = _header_row(rows)[1]
    for first in (top - 1, top):
        if first < 0 or first + 1 >= len(rows):
            continue
        upper, lower = rows[first], rows[first + 1]
        spans = any(measure_of(cell) for cell in upper[1:]) and not all(upper)
        if spans and sum(map(bool, lower)) > 1 and not any(map(_DIGIT.search, lower)):
            header, above = [], ""
            for high, low in zip_longest(upper, lower, fillvalue=""):
                above = high or above
                joined = low and measure_of(above) and not count_known([low])
                header.append(f"{above} {low}" if joined else low or high)
            if any(header):
                return first, first + 2, header
    return top, top + 1, rows[top] if any(rows[top]) else next(row for row in rows if any(row))


def _has_only_records(path: Path, header: str, table: _Table) -> bool:
    """A quick look for anything that would need a copy. It may see what is not there."""
    odd = re.compile(
        rb'\n[ \t,;|"]*(?:[\r\n]|--|==|\xef\xbb\xbf|(?i:grand |sub.?)?(?i:total)|(?i:page )|%s)'
        % re.escape(header.strip('"').encode()[:20])
    )
    feeds = returns = pairs = 0
    last = b""
    with path.open("rb") as file:
        block = file.readline()
        while block:
            if odd.search(b"\n" * bool(last) + block) or b'="' in block or b' "' in block:
                return False
            feeds += block.count(b"\n")
            if b"\r" in block:
                returns, pairs = returns + block.count(b"\r"), pairs + block.count(b"\r\n")
            last, block = block, file.read(BLOCK) + file.readline()
    tail = last[-SAMPLE_CHARACTERS:].decode("utf-8", "replace").splitlines()[-1:]
    one_ending = not returns or returns == pairs == feeds
    return one_ending and not any(map(table.is_furniture, _split(tail, table.delimiter)))


def _as_utf8(path: Path, shown: str, new_file: Callable[[], Path]) -> Path:
    """The file itself if it is UTF-8, or else a copy of it that is."""
    with path.open("rb") as file:
        first, *others = encodings(file.read(BLOCK))
    if first == "utf-8":
        if not (block := _not_utf8(path)):
            return path
        decode(block, shown)  # This refuses what is not Windows-1252 either.
    copy = new_file()
    with (
        path.open(encoding=others[-1] if others else first, newline="") as source,
        copy.open("w", encoding="utf-8", newline="") as target,
    ):
        shutil.copyfileobj(source, target, BLOCK)
    return copy


def _not_utf8(path: Path) -> bytes:
    with path.open("rb") as file:
        while block := file.read(BLOCK) + file.readline():
            try:
                codecs.decode(block, "utf-8")
            except UnicodeDecodeError:
                return block
    return b""


def _as_text(value: Value) -> str:
    if isinstance(value, float):
        return str(int(value)) if value.is_integer() else repr(float(value))
    return str(value)


def _refuse_swapped_dates(table: _Table, rows: list[Row]) -> None:
    """Excel reads text in the wrong order where it can, and leaves the rest as text."""
    for at, name in enumerate(table.header):
        cells = {row[at][:10] for row in rows[table.start :]}
        days = [int(cell[8:]) for cell in cells if re.fullmatch(r"\d{4}-\d\d-\d\d", cell)]
        texts = [m for cell in cells if (m := re.match(r"(\d\d?)/(\d\d?)/\d", cell))]
        if days and texts and max(days) <= 12 < min(max(int(m[1]), int(m[2])) for m in texts):
            message = (
                "Dates up to the 12th are dates and the rest are text, so Excel has probably "
                "swapped their days and months. Use the file as it was exported."
            )
            raise InputError(Problem(table.shown, f"column {name}", message))
