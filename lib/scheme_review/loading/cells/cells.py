"""The cells of a saved table, each of which knows its place."""

from __future__ import annotations

import re
from dataclasses import dataclass
from typing import NamedTuple

from scheme_review.loading.cells import limits
from scheme_review.review.problems import InputError, Problem


class Broken(str):
    """What a workbook has in place of a value: an error, or a formula never calculated."""


UNSAVED = Broken("a formula with no saved value")


class Percentage(float):
    """A fraction that a workbook shows as a percentage."""


class Abridged(float):
    """A number that a workbook shows in thousands or millions."""


# A float is a number that a workbook stored as one. Its dates arrive as text, year first.
Value = str | float
# As R, Python, databases and an American annual statement write an empty cell.
NO_VALUE = ("NA", "NaN", "nan", "NULL", "XXX")


@dataclass(frozen=True)
class Grid:
    """A text file split at `delimiter`, or a workbook's `sheet`. Rows may differ in length.

    Where a sheet has several tables, each has a grid with the others blanked out. That starts at
    the row `top`, and `block` is its number. `added` counts the rows and columns of labels that
    the file itself lacks.
    """

    file: str
    rows: list[list[Value]]
    sheet: str = ""
    delimiter: str = ""
    top: int = 0
    block: int = 0
    added: tuple[int, int] = (0, 0)


class Cell(NamedTuple):
    """Row -1 is the sheet's tab, whose name can say what a title would."""

    grid: Grid
    row: int
    column: int
    value: Value

    @property
    def text(self) -> str:
        return text_of(self.value)

    @property
    def blank(self) -> bool:
        return self.value == ""

    @property
    def percent(self) -> bool:
        return isinstance(self.value, Percentage) or "%" in self.text

    @property
    def address(self) -> str:
        rows, columns = self.grid.added
        letters, number = "", max(self.column + 1 - columns, 1)
        while number:
            number, letter = divmod(number - 1, 26)
            letters = chr(ord("A") + letter) + letters
        return f"{letters}{max(self.row + 1 - rows, 1)}"

    @property
    def quoted(self) -> str:
        """The cell's text as a message shows it."""
        text = " ".join(self.text.split())
        return repr(text if len(text) <= 40 else f"{text[:40]}...")

    def problem(self, message: str, about: str = "") -> Problem:
        """`about` says what the cell stands for, such as its year."""
        sheet = f"sheet '{self.grid.sheet}', " if self.grid.sheet else ""
        where = f"cell {self.address}" if self.row >= 0 else "its name"
        place = sheet + where + (f" ({about})" if about else "")
        return Problem(self.grid.file, place, message)

    def refuse(self, message: str, about: str = "") -> InputError:
        """A broken cell is refused as such, whatever was hoped for in it."""
        if isinstance(self.value, Broken):
            fix = "Open the workbook and save it" if self.value == UNSAVED else "Mend the formula"
            message = f"This cell holds {self.value}. {fix}, or enter the value."
        return InputError(self.problem(message, about))


def text_of(value: Value) -> str:
    return value if isinstance(value, str) else f"{value:.15g}"


def tidy(text: str) -> str:
    """Text without the spaces, seen and unseen, that pasting leaves at its ends."""
    return text.strip().strip("\u200b\ufeff\u200e\u200f").strip()


def same_text(text: str) -> str:
    """Text as it is compared with a setting: in any case and spacing."""
    return " ".join(text.casefold().split())


def name_of(value: Value) -> str:
    """A heading as a name, whatever its case and spacing, and without a part in brackets.

    >>> name_of(" Written  Premium ($000)"), name_of("AccidentYear")
    ('written_premium', 'accident_year')
    """
    text = re.sub(r"[(\[].*", "", text_of(value)[:200], flags=re.DOTALL)
    text = re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", text)
    return "_".join(re.findall(r"[^\W_]+", text.lower()))


def too_many_cells(file: str, times: int = 1) -> InputError:
    message = (
        f"Its cells in use span more than the limit of {times * limits.CELLS:,}. "
        "Keep only the table, and clear any stray cells far from it."
    )
    return InputError(Problem(file, "", message))
