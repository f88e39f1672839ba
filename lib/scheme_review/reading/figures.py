"""The figures of one file, read by its decimal mark and in its unit."""

from __future__ import annotations

import math
import re
from collections import Counter
from collections.abc import Iterable
from decimal import Decimal

from scheme_review.reading import limits
from scheme_review.reading.cells import Cell
from scheme_review.reading.numbers import CURRENCY, PLAIN, Written, parse
from scheme_review.reading.sheets import Sheet

UNITS = {"units": 1, "thousands": 1_000, "millions": 1_000_000}
SYMBOLS = {"thousands": "['’‘]?000['’]?s?|k|thousands?", "millions": "m|mn|millions?"}
MARKS = {".": "point", ",": "comma"}


class Figures:
    """`cells` are all of a file's numbers, which between them may show its decimal mark."""

    def __init__(self, sheet: Sheet, cells: Iterable[Cell]) -> None:
        self.sheet = sheet
        self.mark = sheet.notes.decimal or _decimal_mark(sheet, cells)
        self.warned = False

    def read(
        self, cell: Cell, about: str = "", scale: Decimal | int = 1, small: bool = False
    ) -> float:
        """A blank is unknown. A `small` figure, such as a rate, cannot be in the thousands."""
        value = cell.value
        if value == "":
            return math.nan
        if isinstance(value, float) or (self.mark == "." and PLAIN.fullmatch(value)):
            number = float(value) if scale == 1 else float(Decimal(str(value)) * scale)
        else:
            number = float(self._written(cell, about, small) * scale)
        if not abs(number) < limits.NUMBER:
            raise cell.refuse(f"{cell.quoted} is too large to be right. Correct it.", about)
        return number + 0.0  # Without the sign of a negative zero.

    def amount(self, cell: Cell, about: str = "", scale: int = 1) -> float:
        """Money or a count."""
        if isinstance(cell.value, str) and "%" in cell.value and parse(cell.value):
            raise cell.refuse(f"{cell.quoted} is a percentage. Enter the amount itself.", about)
        return self.read(cell, about, scale)

    def _written(self, cell: Cell, about: str, small: bool) -> Decimal:
        if not (written := parse(cell.text)):
            raise cell.refuse(f"{cell.quoted} is not a number. Enter one, or 0 for nil.", about)
        if self.mark in written.readings:
            return written.readings[self.mark]
        if self.mark:
            declare = self.sheet.setting(f'decimal: "{next(iter(written.readings))}"')
            message = (
                f"{cell.quoted} is not a number with a decimal {MARKS[self.mark]}. Correct it. "
                f"Or, if the whole file is written this way: {declare}."
            )
            raise cell.refuse(message, about)
        if small or written.percent or not written.ambiguous:
            return min(written.readings.values(), key=abs)
        return self._in_doubt(cell, about, written)

    def _in_doubt(self, cell: Cell, about: str, written: Written) -> Decimal:
        """Semicolons suggest a decimal comma too strongly for a point to be assumed."""
        point, comma = (f"{written.readings[mark]:f}" for mark in MARKS)
        doubt = f"{cell.quoted} may mean {point} or {comma}, and no other number shows which."
        declare = self.sheet.setting('decimal: "."') + ', or ",", for the decimal mark'
        if self.sheet.grid.delimiter == ";":
            raise cell.refuse(f"{doubt} To say: {declare}.", about)
        if not self.warned:
            message = f"{doubt} It is read as {point}. To say: {declare}."
            self.sheet.findings.warnings.append(cell.problem(message, about))
            self.warned = True
        return written.readings["."]


def _decimal_mark(sheet: Sheet, cells: Iterable[Cell]) -> str | None:
    """The mark that most of the telling numbers have. Commas between cells imply a point."""
    if sheet.grid.delimiter == ",":
        return "."
    votes, dollars = Counter[str](), False
    for cell in cells:
        if isinstance(cell.value, str) and (written := parse(cell.value)):
            votes.update(written.readings.keys() if len(written.readings) == 1 else ())
            dollars = dollars or written.dollars
    if votes:
        return max(MARKS, key=votes.__getitem__)
    return "." if dollars and sheet.grid.delimiter != ";" else None


def money_scale(sheet: Sheet, *headings: Cell) -> int:
    """The unit of some money: as `review.yml` declares it, or as its own heading states it.

    A title or note that speaks of a unit may be about something else, so it is not acted on.
    """
    declared = sheet.notes.unit
    for heading in headings:
        if stated := unit_in(heading.text):
            if declared and declared != stated:
                message = f"This says {stated}, but review.yml says {declared}. Correct one."
                raise heading.refuse(message)
            return UNITS[stated]
    for remark in () if declared else sheet.remarks:
        if hinted := unit_in(remark.text):
            message = (
                f"This suggests that amounts are in {hinted}. If they are: "
                f"{sheet.setting(f'unit: {hinted}')}. If not, put unit: units."
            )
            raise remark.refuse(message)
    return UNITS[declared or "units"]


def unit_in(text: str) -> str | None:
    """
    >>> unit_in("Paid ($'000)"), unit_in("All in millions"), unit_in("Over $1m, or $500,000")
    ('thousands', 'millions', None)
    """
    for unit, symbol in SYMBOLS.items():
        forms = (
            rf"{CURRENCY} ?(?:{symbol})(?![\w,.]\w|\w)",
            rf"[(\[] ?(?:{symbol}) ?{CURRENCY}? ?[)\]]",
            rf"\b{unit}\b",
            *([r"(?<![\d,.] )(?<![\w,.])['’‘]?000"] if unit == "thousands" else []),
        )
        if re.search("|".join(forms), text[:1000], re.IGNORECASE):
            return unit
    return None
