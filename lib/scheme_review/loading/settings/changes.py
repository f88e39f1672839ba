"""Changes to plain settings, made on a copy."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from typing import Any

from scheme_review.review.fields import OPEN_END, span
from scheme_review.review.models import EARLIEST_YEAR

_SPAN = re.compile(r"\d+\s*(\+|-\s*\d+)?")


def with_setting(node: Any, keys: Sequence[str], value: object, last: int = OPEN_END) -> Any:
    """`None` removes a setting. Naming part of a span of development periods splits the span.

    No average is left over to start after the `last` period, where it would have nothing to do.
    Raises `ValueError`, with the fix, if the keys lead nowhere.

    >>> with_setting({"1-3": {"average": 5}}, ["2", "average"], 1)
    {'1': {'average': 5}, '2': {'average': 1}, '3': {'average': 5}}
    """
    if not keys:
        return value
    key, *rest = keys
    if isinstance(node, list):
        if not key.isdecimal() or int(key) > len(node):
            raise ValueError(f"'{key}' is not an item of this list. Count them from 0.")
        at = int(key)
        item = with_setting(node[at] if at < len(node) else None, rest, value, last)
        return [*node[:at], *([] if item is None else [item]), *node[at + 1 :]]
    if not isinstance(node, dict):
        if value is None:
            return node
        node = {}
    if key in node or not node or not all(_SPAN.fullmatch(name) for name in (key, *node)):
        block = node | {key: with_setting(node.get(key), rest, value, last)}
    else:
        block = _with_periods(node, span(key), rest, value, last)
    return {name: entry for name, entry in block.items() if entry is not None}


def _with_periods(
    entries: dict[str, Any], periods: range, rest: Sequence[str], value: object, last: int
) -> dict[str, Any]:
    """A whole entry replaces all that it covers. A setting within one goes into each of them."""
    inside, outside = dict[range, Any](), dict[range, Any]()
    for text, entry in entries.items():
        if (span(text).start > EARLIEST_YEAR) != (periods.start > EARLIEST_YEAR):
            outside[span(text)] = entry  # Weights mix development periods with accident years.
            continue
        for piece in _pieces(span(text), periods):
            cut_off = piece.start > max(last, span(text).start) and piece.start not in periods
            if not (cut_off and isinstance(entry, dict) and "average" in entry):
                side = inside if piece.start in periods else outside
                side[piece] = _part(entry, span(text), piece)
    if not (rest and inside):
        inside = {periods: None}
    outside |= {piece: with_setting(entry, rest, value) for piece, entry in inside.items()}
    return {_written(piece): outside[piece] for piece in sorted(outside, key=lambda p: p.start)}


def _pieces(whole: range, cut: range) -> Iterator[range]:
    inner = (edge for edge in (cut.start, cut.stop) if whole.start < edge < whole.stop)
    edges = [whole.start, *inner, whole.stop]
    return map(range, edges, edges[1:])


def _part(entry: Any, whole: range, piece: range) -> Any:
    """A list of values has one for each period, so it is cut with its span."""
    if piece == whole or not (isinstance(entry, dict) and isinstance(entry.get("values"), list)):
        return entry
    values = entry["values"][piece.start - whole.start : piece.stop - whole.start]
    others = {name: setting for name, setting in entry.items() if name != "values"}
    return ({"value": values[0]} if len(values) == 1 else {"values": values}) | others


def _written(periods: range) -> str:
    if periods.stop == OPEN_END:
        return f"{periods.start}+"
    return f"{periods.start}-{periods[-1]}" if len(periods) > 1 else str(periods.start)
