"""Pieces of sentences that stay true on any data."""

from __future__ import annotations

import math
from collections.abc import Iterable
from datetime import date

import pandas as pd

from scheme_review.review.formats import Format

MONTHS = "January February March April May June July August September October November December"


def percent(value: float, decimals: int = 1) -> str:
    return Format(decimals, 0.01, "%")(value) or "unknown"


def count(value: float) -> str:
    return Format()(value) or "unknown"


def _direction(new: float, old: float) -> tuple[int, str]:
    """Up (1), down (-1) or level (0) to a tenth of a per cent, and by how much unless from nil."""
    if not old:
        return (new > 0) - (new < 0), ""
    size = percent(abs(new / old - 1))
    return (0 if size == percent(0) else 1 if new > old else -1), size


def moved(new: float, old: float) -> str:
    """
    >>> moved(103, 100), moved(99, 100), moved(100.01, 100)
    ('rose by 3.0%', 'fell by 1.0%', 'did not change')
    """
    sign, size = _direction(float(new), float(old))
    amount = f"by {size}" if size else "from nil"
    return f"{either(sign, 'rose', 'fell')} {amount}" if sign else "did not change"


def against(actual: float, benchmark: float) -> str:
    """
    >>> against(95, 100), against(100, 100)
    ('5.0% below', 'level with')
    """
    sign, size = _direction(float(actual), float(benchmark))
    return f"{size} {either(sign, 'above', 'below')}".strip() if sign else "level with"


def latest_move(subject: str, series: pd.Series, value: str = "") -> str:
    """How the last figure of a series by year moved, as a chart's title says it."""
    known = series[series.abs() < math.inf]
    if len(known) < 2:
        return f"{subject} was {value} in {known.index[-1]}" if value and len(known) else subject
    move = moved(known.iloc[-1], known.iloc[-2])
    ending = "" if not value else f", at {value}" if move == "did not change" else f", to {value}"
    return f"{subject} {move} in {known.index[-1]}{ending}"


def cited(sentence: str, exhibit: str) -> str:
    """The report turns the citation into the exhibit's number.

    >>> cited("Claims fell.", "claims")
    'Claims fell ([[claims]]).'
    """
    return f"{sentence.removesuffix('.')} ([[{exhibit}]])." if exhibit else sentence


def either(value: float, positive: str, negative: str) -> str:
    return positive if value >= 0 else negative


def listed(items: Iterable[object]) -> str:
    """
    >>> listed(["a", "b", "c"])
    'a, b and c'
    """
    *rest, last = [str(item) for item in items] or ["none"]
    return f"{', '.join(rest)} and {last}" if rest else last


def plural(number: int, noun: str, nouns: str = "") -> str:
    return f"{number:,} {noun if number == 1 else nouns or noun + 's'}"


def lower(name: str) -> str:
    """A name for the middle of a sentence. One that has other capitals is left alone."""
    return name[:1].lower() + name[1:] if name[1:] == name[1:].lower() else name


def upper(text: str) -> str:
    return text[:1].upper() + text[1:]


def long_date(day: date) -> str:
    """The same in any locale."""
    return f"{day.day} {MONTHS.split()[day.month - 1]} {day.year}"


def row_label(row: object) -> str:
    return {"earlier": "Earlier", "total": "Total"}.get(str(row), str(row))
