"""What a workbook's way of showing a number says about it. Each gives None if it says nothing."""

from __future__ import annotations

import re

from scheme_review.loading.cells.cells import Abridged, Percentage, Value
from scheme_review.loading.cells.numbers import parse

LITERAL = re.compile(r'"[^"]*"|[\\_*].|\[[^\]]*\]')  # Text, padding, colours and conditions.
SHORTENED = 500  # Shown in thousands, a number is at least this much smaller, however it rounds.


def as_formatted(number: float, number_format: str) -> Value | None:
    """From a format's code, as xlsx and xls keep it. A format of zeros makes a class code.

    >>> as_formatted(111, "0000"), as_formatted(111, "0"), as_formatted(4, '0"%"')
    ('0111', None, None)
    """
    if re.fullmatch("00+", number_format) and number >= 0 and number % 1 == 0:
        return f"{number:0{len(number_format)}.0f}"
    shape = LITERAL.sub("", number_format)
    if "%" in shape:
        return Percentage(number)
    return Abridged(number) if re.search("[0#?],+(?![,0#?])", shape) else None


def as_shown(number: float, shown: str) -> Value | None:
    """From the text that ods keeps beside the number."""
    if re.fullmatch(r"0\d+", shown) and float(shown) == number:
        return shown
    written = parse(shown.rstrip("kKmM "))
    largest = float(max(map(abs, written.readings.values()))) if written else 0
    return Abridged(number) if 0 < largest * SHORTENED <= abs(number) else None
