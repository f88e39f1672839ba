"""Numbers as they are typed on the page or pasted from a spreadsheet."""

from __future__ import annotations

from decimal import Decimal
from typing import Literal

from scheme_review.loading.cells.numbers import parse
from scheme_review.review.problems import InputError, Problem

# A share is from 0% to 100%. A rate is seldom over 20%.
Unit = Literal["number", "share", "rate"]


def refusal(message: str) -> InputError:
    return InputError(Problem("", "", message))


def number_in(text: str, unit: Unit = "number") -> Decimal:
    """Without its sign, a percentage is a fraction where it could be one.

    >>> [float(number_in(text, "rate")) for text in ("2.5", "2.5%", "0.025")]
    [0.025, 0.025, 0.025]
    >>> float(number_in("($1,234)")), float(number_in("1", "share"))
    (-1234.0, 1.0)
    """
    if not (written := parse(text.strip())):
        raise refusal(f"'{text.strip()}' is not a number.")
    number = written.readings.get(".", next(iter(written.readings.values())))
    if unit == "number" or written.percent:
        return number
    if unit == "rate" and Decimal("0.2") <= abs(number) < 1:
        raise refusal(f"{number} may be {number}% or {percent(number)}. Add the % sign.")
    is_fraction = abs(number) < 1 or (unit == "share" and number == 1)
    return number if is_fraction else number / 100


def setting_in(text: str, unit: Unit = "number") -> float | str:
    """As a basis file has it."""
    number = number_in(text, unit)
    if unit != "number":
        return percent(number)
    return int(number) if number == int(number) and abs(number) < 1e15 else float(number)


def percent(number: Decimal | float) -> str:
    """
    >>> percent(0.024), percent(1.0), percent(0.1 + 0.2)
    ('2.4%', '100%', '30%')
    """
    return f"{(Decimal(f'{number:.12g}') * 100).normalize() + 0:f}%"
