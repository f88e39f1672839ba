"""The figures of one file, read by its decimal mark and in its unit."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterable
from decimal import Decimal

from scheme_review.loading.cells import limits
from scheme_review.loading.cells.cells import Abridged, Cell
from scheme_review.loading.cells.numbers import PLAIN, Written, parse
from scheme_review.loading.cells.sheets import Sheet
from scheme_review.loading.cells.units import UNITS, is_currency, unit_in

DECLARABLE = ("thousands", "millions")
MARKS = {".": "point", ",": "comma"}


class Figures:
    """`cells` are all of a file's numbers, which between them may show its decimal mark."""

    def __init__(self, sheet: Sheet, cells: Iterable[Cell]) -> None:
        self.sheet = sheet
        self.mark = sheet.notes.decimal or _decimal_mark(sheet, cells)
        self.warned = self.refused_format = False

    def read(
        self, cell: Cell, about: str = "", scale: Decimal | int = 1, small: bool = False
    ) -> float:
        """A blank is unknown. A `small` figure, such as a rate, cannot be in the thousands."""
        value = cell.value
        if value == "":
            return math.nan
        if isinstance(value, Abridged) and scale > 1 and not self.refused_format:
            self.refused_format = True  # One cell speaks for the rest.
            raise cell.refuse(_scaled_twice(value), about)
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


def _scaled_twice(value: float) -> str:
    return (
        f"This holds {value:,.15g}, and only its format shortens it, so it may be in full already. "
        "If it is, take the unit out of the headings, and declare no unit but units in review.yml. "
        "If not, clear the table's number format."
    )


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
    unit = _declared(sheet)
    source = "review.yml"
    for heading in headings:
        if stated := _stated(sheet, heading):
            if unit and unit != stated:
                raise heading.refuse(f"This says {stated}, but {source} says {unit}. Correct one.")
            if not unit:
                unit, source = stated, f"cell {heading.address}"
    return UNITS[unit] if unit else declared_scale(sheet, sheet.remarks)


def _stated(sheet: Sheet, heading: Cell) -> str | None:
    """`$` says that amounts are in full only in a row of units that also has, say, `$m`."""
    if is_currency(heading.text) and any(unit_in(cell.text) for cell in sheet.units.values()):
        return "units"
    return unit_in(heading.text)


def declared_scale(sheet: Sheet, hints: Iterable[Cell]) -> int:
    """The unit in `review.yml`, which must give one if any of the `hints` mentions one."""
    for hint in () if _declared(sheet) else hints:
        if unit := unit_in(hint.text):
            declare = sheet.setting(f"unit: {unit if unit in DECLARABLE else 'units'}")
            fix = (
                f"If they are: {declare}. If not, put unit: units."
                if unit in DECLARABLE
                else f"If they are, add ({unit}) to the heading of each column of money, or to a "
                f"triangle's first heading. If not: {declare}."
            )
            raise hint.refuse(f"This suggests that amounts are in {unit}. {fix}")
    return UNITS[_declared(sheet) or "units"]


def _declared(sheet: Sheet) -> str | None:
    """`percent` is for a table's rates, and says nothing of its money."""
    return None if sheet.notes.unit == "percent" else sheet.notes.unit
