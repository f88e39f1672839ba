"""Pieces of sentences that stay true on any data."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from datetime import date

import pandas as pd

from scheme_review.review.formats import Format, money
from scheme_review.review.portfolio import Portfolio
from scheme_review.review.review import Review
from scheme_review.review.years import EARLIER
from scheme_review.valuation.footing import is_indexed

MONTHS = "January February March April May June July August September October November December"


@dataclass(frozen=True)
class Quantity:
    """A figure with its own wording, for a table whose rows are in different units."""

    value: float
    text: str

    def __str__(self) -> str:
        return self.text


def quantity(value: float | None, shown: Callable[[float], str]) -> Quantity | None:
    return None if value is None or not math.isfinite(value) else Quantity(float(value), shown(value))


def percent(value: float, decimals: int = 1) -> str:
    return Format(decimals, 0.01, "%")(value) or "unknown"


def percent0(value: float) -> str:
    return percent(value, 0)


def chance(value: float) -> str:
    """No method makes an outcome certain.

    >>> chance(0.999), chance(0.75), chance(0.001)
    ('over 99%', '75%', 'under 1%')
    """
    return "over 99%" if value > 0.99 else "under 1%" if value < 0.01 else percent0(value)


def percent2(value: float) -> str:
    return percent(value, 2)


def ratio(value: float) -> str:
    return Format(3 if abs(value) < 10 else 1)(value) or "unknown"


def signed(value: float, shown: Callable[[float], str]) -> str:
    return f"{either(value, '+', '−')}{shown(abs(value))}"


def span(values: pd.Series, shown: Callable[[float], str]) -> str:
    """The lowest to the highest, or the one figure if they print alike."""
    return " to ".join(dict.fromkeys((shown(values.min()), shown(values.max()))))


def is_round(value: float) -> bool:
    """Whether a figure seems to have been typed to two digits."""
    return bool(float(f"{value:.2g}") == value)


def since_last_year(now: float, last: float | None, money: Callable[[float], str]) -> str:
    """The end of a sentence. A round figure from last year allows only a rough change.

    >>> since_last_year(4.64, 3.5, str), since_last_year(423, 417.5, str)
    (", up about 33% from last year's 3.5", ", up 1.3% from last year's 417.5")
    """
    if not last:
        return ""
    rough = is_round(last) and bool(abs(now / last - 1) >= 0.05)
    sign, size = _direction(float(now), last, 0 if rough else 1)
    move = f"{either(sign, 'up', 'down')} {'about ' * rough}{size}" if sign else "unchanged"
    return f", {move} from last year's {money(last)}"


def assumed(value: float) -> str:
    """A rate in the basis, to the two decimals of the table of assumptions.

    >>> assumed(0.2465), assumed(0.115), assumed(0.05)
    ('24.65%', '11.5%', '5%')
    """
    return re.sub(r"\.?0+%", "%", percent(value, 2))


def amounts(review: Review, beside: float = 0.0) -> Callable[[float], str]:
    """How to write money that stands beside a larger amount: little more finely than that one."""
    currency, size = review.description.currency, abs(beside)

    def shown(value: float) -> str:
        if size >= 1e7 and 5e5 <= abs(value) < 1e7:
            return f"{'−' * bool(value < 0)}{currency}{abs(value) / 1e6:.1f}m"
        return money(round(value, -3) if size >= 1e6 and 1e3 <= abs(value) < 1e5 else value, currency)

    return shown


def count(value: float) -> str:
    return Format()(value) or "unknown"


def direction(new: float, old: float) -> int:
    """Up (1), down (-1) or level (0), to a tenth of a per cent."""
    return _direction(float(new), float(old))[0]


def _direction(new: float, old: float, decimals: int = 1) -> tuple[int, str]:
    """The direction as far as it shows, and by how much unless from nil."""
    if not old:
        return (new > 0) - (new < 0), ""
    size = percent(abs(new / old - 1), decimals)
    return (0 if size == percent(0, decimals) else 1 if new > old else -1), size


def moved(new: float, old: float, decimals: int = 1) -> str:
    """
    >>> moved(103, 100), moved(99, 100), moved(100.01, 100)
    ('rose by 3.0%', 'fell by 1.0%', 'did not change')
    """
    sign, size = _direction(float(new), float(old), decimals)
    amount = f"by {size}" if size else "from nil"
    return f"{either(sign, 'rose', 'fell')} {amount}" if sign else "did not change"


def against(actual: float, benchmark: float, decimals: int = 1) -> str:
    """
    >>> against(95, 100), against(100, 100)
    ('5.0% below', 'level with')
    """
    sign, size = _direction(float(actual), float(benchmark), decimals)
    return f"{size} {either(sign, 'above', 'below')}".strip() if sign else "level with"


def cited(sentence: str, exhibit: str) -> str:
    """The report turns the citation into the exhibit's number.

    >>> cited("Claims fell.", "claims")
    'Claims fell ([[claims]]).'
    """
    return f"{sentence.removesuffix('.')} ([[{exhibit}]])." if exhibit else sentence


def from_to(last: float, now: float, shown: Callable[[float], str] = assumed) -> str:
    """
    >>> from_to(0.145, 0.12), from_to(0.06, 0.06)
    ('fell from 14.5% to 12%', 'stayed at 6%')
    """
    if shown(last) == shown(now):
        return f"stayed at {shown(now)}"
    return f"{either(now - last, 'rose', 'fell')} from {shown(last)} to {shown(now)}"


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


def party(portfolio: Portfolio) -> str:
    """Its name in a sentence. A plural, such as Insurers, is no proper name."""
    name = re.sub("^The ", "the ", portfolio.name)
    return lower(name) if name.endswith("s") else name


def whose(review: Review, portfolio: Portfolio) -> str:
    """The words that say which portfolio is meant, if there is more than one."""
    return f" for {party(portfolio)}" if len(review.valued) > 1 else ""


def footing(portfolio: Portfolio) -> str:
    """How past amounts are stated. With no index, they are not in current values."""
    return "in current values" if is_real(portfolio) else "unadjusted for inflation"


def is_real(portfolio: Portfolio) -> bool:
    return all(is_indexed(portfolio, group) for group in portfolio.groups)


def upper(text: str) -> str:
    return text[:1].upper() + text[1:]


def long_date(day: date) -> str:
    """The same in any locale."""
    return f"{day.day} {MONTHS.split()[day.month - 1]} {day.year}"


def year_name(row: object) -> str:
    """A row of a table by year, as a sentence names it."""
    return "the oldest years" if row == EARLIER else str(row)


def row_label(row: object) -> str:
    return {"earlier": "Earlier", "total": "Total"}.get(str(row), str(row))
