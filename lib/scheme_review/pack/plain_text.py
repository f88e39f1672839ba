"""Figures and settings as a terminal shows them."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from typing import Any

LONGEST_LIST = 25


def number(value: float) -> str:
    """
    >>> number(422866000.123), number(12.0), number(0.0123456789), number(float("nan"))
    ('422,866,000.12', '12', '0.0123457', 'blank')
    """
    if math.isnan(value):
        return "blank"
    return f"{value:,.2f}".removesuffix(".00") if abs(value) >= 1000 else f"{value:.6g}"


def setting(node: Any) -> str:
    """A part of a YAML file, on one line.

    >>> setting({"select": {"0+": {"average": 3}}, "years": [1, 2]})
    '{select: {0+: {average: 3}}, years: [1, 2]}'
    """
    if isinstance(node, dict):
        return f"{{{', '.join(f'{name}: {setting(part)}' for name, part in node.items())}}}"
    if isinstance(node, list):
        return f"[{', '.join(map(setting, node))}]"
    return "not set" if node is None else str(node)


def under(heading: str, lines: Sequence[str], every: bool = True) -> Iterator[str]:
    """A heading and its indented lines, or nothing if there are none."""
    if lines:
        yield heading
        shown = lines if every else lines[:LONGEST_LIST]
        yield from (f"  {line}" for line in shown)
        if len(shown) < len(lines):
            yield f"  and {len(lines) - len(shown):,} more"
