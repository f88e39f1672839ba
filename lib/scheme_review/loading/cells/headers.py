"""Where a header is, what its headings stand for, and how it may take more than one row.

`heads` are the headings, by column.
"""

from __future__ import annotations

import re
from functools import lru_cache
from itertools import islice, pairwise
from typing import Literal

from scheme_review.loading.cells.cells import Cell, Value, name_of, text_of
from scheme_review.loading.cells.notes import NOTE_COLUMNS
from scheme_review.loading.cells.numbers import is_number
from scheme_review.loading.cells.periods import is_label, is_lag, is_period, months_in
from scheme_review.loading.cells.units import is_currency, unit_in
from scheme_review.loading.tables.totals import is_total

# What a heading of periods stands for. A plain `period` may be of accident or of payment.
Role = Literal["accident", "financial", "period", "policy", "report", "development"]

_SPAN = r"(?:half_?years?|years?|yrs?|quarters?|qtrs?|half|months?|mths?|periods?|dates?|fy)"
_EVENT = r"(?:accident|acc|origin|injury|loss|occurrence|incident|incurral|incurred)"
_WHEN = r"(?:financial|cal(?:endar)?|payment|paid|transaction|e?val(?:uation)?|accounting)"
_AGE = r"(?:dev(?:el|elopment)?|lag|age|maturity|delay|duration)"
_ON = r"(?:_.*)?"  # A heading may run on, as in `Accident year ending 30 June`.
ROLES: dict[Role, str] = {
    "accident": rf"accident(?:_?(?:year|quarter).*)?|(?:a[yqm]|origin|year_incurred){_ON}"
    rf"|{_EVENT}_?(?:fiscal_|financial_)?{_SPAN}{_ON}|{_SPAN}_?of_?{_EVENT}{_ON}"
    r"|years?_in_which_\w+_(?:incurred|occurred)",
    "policy": rf"(?:policy|pol|underwriting|uw|u_w|treaty)_?{_SPAN}{_ON}"
    rf"|(?:year_of_account|uwy|py|yoa){_ON}",
    "report": rf"(?:report|reporting|notification|lodgement)_?{_SPAN}{_ON}"
    rf"|year_(?:reported|of_report){_ON}",
    "financial": rf"financial_?year.*|(?:{_WHEN}_?{_SPAN}|year_(?:paid|of_payment)){_ON}"
    r"|cy|e?valuation|as_?(?:at|of)(?:_date)?|diagonal",
    "development": rf"{_AGE}(?:_?(?:in_)?(?:{_SPAN}|lag|age))*|d[yqm]|months(?:_of_development)?"
    r"|(?:eval(?:uation)?|elapsed)_(?:age|months)",
    "period": rf"(?:fiscal|fund|program(?:me)?|scheme|claim)_?{_SPAN}{_ON}"
    rf"|{_SPAN}(?:_(?:start|end)(?:ing|ed)?{_ON})?|row_labels|cohort|unnamed_0|years_?ahead",
}
MEASURE = re.compile(r"\(?(%|no\.?|number|count|units?:?)\)?", re.IGNORECASE)
LONGEST_UNIT = 30  # In characters.


@lru_cache(maxsize=4096)
def role_of(heading: Value) -> Role | None:
    """
    >>> [role_of(text) for text in ("Loss Yr", "UW Year", "DevelopmentLag", "Fund year", "Paid")]
    ['accident', 'policy', 'development', 'period', None]
    """
    if not isinstance(heading, str) or not heading[:1].isalpha():
        return None
    names = name_of(heading), name_of(heading).replace("_", "")
    return next((r for r, form in ROLES.items() if any(re.fullmatch(form, n) for n in names)), None)


def unit_of(heading: Cell) -> int | None:
    """The months in a period shorter than a year, if a heading names one."""
    word = re.search("half|quarter|qtr|month|mth|^[ad][qm]$", name_of(heading.value))
    return months_in(word[0]) or months_in(word[0][1]) if word else None


def period_columns(heads: dict[int, Cell]) -> list[int]:
    """The column, if any, that labels the rows by time."""
    timed = (
        column
        for column, cell in heads.items()
        if cell.blank
        or role_of(cell.value) not in (None, "development")
        or name_of(cell.value) == "development"
    )
    return list(islice(timed, 1))


def filled(row: list[Value]) -> list[tuple[int, str]]:
    """The columns and text of a row's cells that are not blank."""
    return [(column, text_of(value)) for column, value in enumerate(row) if value != ""]


def triangle_header(rows: list[list[Value]]) -> tuple[int, int]:
    """The fullest row with a heading of periods, or else the first that labels columns of them."""
    lines = [(number, line) for number, row in enumerate(rows) if (line := filled(row))]
    worded = [
        (len(line), -place)
        for place, (_, line) in enumerate(lines)
        if _heads_periods(line, [below for _, below in lines[place + 1 : place + 4]])
    ]
    width, place = max(worded, default=(0, 0))
    for other, ((number, line), (_, below)) in enumerate(pairwise(lines)):
        if labels_columns(line, below):
            is_lower_half = other == 1 - place and line[0][0] > lines[-place][1][0][0]
            if not width or (len(line) > width and not is_lower_half and other > -place):
                return len(line) + 1, number
            break
    return (width, lines[-place][0]) if width else (0, 0)


def _heads_periods(line: list[tuple[int, str]], below: list[list[tuple[int, str]]]) -> bool:
    """A word such as `Year` may be in a title, so it counts only with periods under it."""
    if _names_our_rows(line):
        return True
    columns = {column for column, text in line if role_of(text) not in (None, "development")}
    under = (text for each in below for column, text in each if column in columns)
    return any(map(is_label, under)) and not any(map(_names_our_rows, below))


def _names_our_rows(line: list[tuple[int, str]]) -> bool:
    roles = {role_of(text): name_of(text) for _, text in line}
    return "accident" in roles or roles.get("financial", "").startswith("fi")


def labels_columns(line: list[tuple[int, str]], below: list[tuple[int, str]]) -> bool:
    """Periods across a line and down its left, whatever is in the corner, if anything."""
    (left, corner), (side, first) = line[0], below[0]
    across = [text for _, text in line[left == side :]]
    if left < side or not across or (left == side and is_label(corner)):
        return False
    labels = [text for text in across if is_label(text)]
    if 2 * len(labels) < len(across) or not in_sequence(labels):
        return False
    numbered = first in ("0", "1") and len(labels) == len(across) > 2
    return is_period(first) or numbered or (is_lag(first) and all(map(is_period, labels)))


def in_sequence(labels: list[str]) -> bool:
    """Figures can pass for labels, but do not run in even steps from the start."""
    if not all(re.fullmatch(r"[\d.+]+", text) and len(text) < 7 for text in labels):
        return True
    numbers = sorted({int(re.split(r"\D", text)[0] or 0) for text in labels})
    steps = {later - earlier for earlier, later in pairwise(numbers)}
    starts = numbers[0] in (0, 1, 3, 6, 9, 12, 15, 18) or (is_period(labels[0]) and len(steps) == 1)
    return starts and len(steps) < 2 and steps <= {1, 3, 6, 12}


def is_second_row(heads: dict[int, Cell], line: list[Cell]) -> bool:
    """A corner merged over two rows, with a heading beside it that spans the real ones."""
    spanned = sum(cell.column not in heads for cell in line)
    return line[0].column == min(heads) + 1 and 2 * spanned >= len(line) > 1


def merged_down(upper: list[Cell], heads: dict[int, Cell]) -> dict[int, Cell]:
    """A heading of totals or notes that is merged over two rows is stored in the upper one."""
    merged = dict(heads)
    for cell in upper:
        if cell.column - 1 == next(reversed(merged)) and (
            is_total(cell) or name_of(cell.value) in NOTE_COLUMNS
        ):
            merged[cell.column] = cell
    return merged


def is_unit_row(heads: dict[int, Cell], line: list[Cell]) -> bool:
    """A row of `$'000`, `$` or `%` under the headings. `000` in the corner is a code."""
    is_code = line[0].column == min(heads) and line[0].text.isdigit()
    return not is_code and all(cell.column in heads and _is_unit(cell) for cell in line)


def _is_unit(cell: Cell) -> bool:
    is_amount = is_number(cell.value) and re.search("[1-9]", cell.text)
    named = MEASURE.fullmatch(cell.text) or is_currency(cell.text) or unit_in(cell.text)
    return bool(named and not is_amount and len(cell.text) <= LONGEST_UNIT)
