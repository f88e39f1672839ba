"""Number formats, kept apart from the values that they show."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass


@dataclass(frozen=True)
class Format:
    """Shows `value / scale`. `unit` goes in the column's heading, after the currency."""

    decimals: int = 0
    scale: float = 1.0
    suffix: str = ""
    unit: str | None = None
    signed: bool = False

    def __call__(self, value: float | None) -> str:
        """
        >>> FORMATS["percent"](-0.0124), FORMATS["count"](1234.4), FORMATS["change"](-1e-9)
        ('−1.2%', '1,234', '0.0%')
        """
        if value is None or not math.isfinite(value):
            return ""
        digits = f"{abs(value) / self.scale:,.{self.decimals}f}"
        nil = not digits.strip("0.,")
        sign = "" if nil else "−" if value < 0 else "+" if self.signed else ""
        return f"{sign}{digits}{self.suffix}"

    @property
    def spreadsheet(self) -> str:
        """The same format as a spreadsheet writes it."""
        code = "#,##0" + ("." + "0" * self.decimals if self.decimals else "")
        return code + ("%" if self.suffix == "%" else {1e3: ",", 1e6: ",,"}.get(self.scale, ""))


FORMATS = {
    "amount": Format(unit=""),
    "cents": Format(2, unit=""),
    "thousands": Format(scale=1e3, unit="000"),
    "millions": Format(1, scale=1e6, unit="m"),
    "count": Format(),
    "decimal": Format(1),
    "ratio": Format(2),
    "factor": Format(3),
    "factor4": Format(4),
    "percent0": Format(0, 0.01, "%"),
    "percent": Format(1, 0.01, "%"),
    "percent2": Format(2, 0.01, "%"),
    "percent3": Format(3, 0.01, "%"),
    "change": Format(1, 0.01, "%", signed=True),
    "points": Format(3, 0.01, "%", signed=True),
}

# These choose their unit from the figures' size: `money` for reading, `detail` for checking.
SCALED = {"money": 2e7, "detail": 1e9}


def choose(name: str, values: Iterable[float]) -> Format:
    """The format of this name, in a unit that suits the values."""
    if name not in SCALED:
        return FORMATS[name]
    largest = max((abs(value) for value in values if math.isfinite(value)), default=0.0)
    return FORMATS[
        "millions" if largest >= SCALED[name] else "thousands" if largest >= 1e6 else "amount"
    ]


def money(value: float, currency: str) -> str:
    """An amount as a sentence gives it.

    >>> money(422_866_000, "$"), money(-4_641_000, "$"), money(54_049.4, "$")
    ('$422.9m', '−$4.64m', '$54,049')
    """
    size = abs(value)
    shown = Format() if size < 1e6 else Format(2 if size < 1e7 else 1, 1e6, "m")
    text = shown(round(value, -3) if 1e5 <= size < 1e6 else value)
    return (
        f"{'−' if text.startswith('−') else ''}{currency}{text.lstrip('−')}" if text else "unknown"
    )
