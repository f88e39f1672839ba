"""The kinds of value that settings hold."""

from __future__ import annotations

import re
from collections.abc import Mapping
from decimal import Decimal
from itertools import pairwise
from typing import Annotated, Any, TypeVar

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field

T = TypeVar("T")

OPEN_END = 1_000_000


class Settings(BaseModel):
    """A block of settings: immutable, and with no room for a misspelt name."""

    model_config = ConfigDict(
        frozen=True,
        extra="forbid",
        allow_inf_nan=False,
        coerce_numbers_to_str=True,
        defer_build=True,
    )


def _number(value: object) -> object:
    if isinstance(value, bool):
        raise ValueError("Write a number here, not true or false.")
    if isinstance(value, str) and (match := re.fullmatch(r"\s*([+-]?\d*\.?\d+)\s*%\s*", value)):
        return float(Decimal(match[1]) / 100)
    return value


def _rate(value: float) -> float:
    if not -1 < value <= 1:
        raise ValueError(f"{value:g} means {value:.0%}. For a percentage, write {value:g}%.")
    return value


def _name(value: str) -> str:
    if not re.fullmatch(r"[a-z][a-z0-9_]*", value):
        raise ValueError(f"'{value}' must be lower-case letters, digits and _, from a letter on.")
    return value


def _words(value: str) -> str:
    if not value.strip():
        raise ValueError("This cannot be blank.")
    return value.strip()


Number = Annotated[float, BeforeValidator(_number)]
Positive = Annotated[Number, Field(gt=0)]
Rate = Annotated[Number, AfterValidator(_rate)]
Share = Annotated[Rate, Field(ge=0)]
Count = Annotated[int, BeforeValidator(_number), Field(ge=1)]
Name = Annotated[str, AfterValidator(_name)]
Words = Annotated[str, AfterValidator(_words)]


def span(text: str) -> range:
    """The development periods that `3`, `4-8` or `9+` covers.

    >>> list(span("4-6"))
    [4, 5, 6]
    """
    match = re.fullmatch(r"(\d+)\s*(?:(\+)|-\s*(\d+))?", text.strip())
    if not match or int(match[3] or match[1]) < int(match[1]):
        raise ValueError(f"'{text}' is not a development period. Write it as 3, 4-8 or 9+.")
    return range(int(match[1]), OPEN_END if match[2] else int(match[3] or match[1]) + 1)


def _no_overlap(entries: dict[str, Any]) -> dict[str, Any]:
    for first, second in pairwise(sorted(entries, key=lambda text: span(text).start)):
        if span(second).start in span(first):
            raise ValueError(f"'{first}' and '{second}' overlap. Give each period one entry.")
    return entries


ByDevelopment = Annotated[dict[str, T], AfterValidator(_no_overlap), Field(min_length=1)]


def entry_at(entries: Mapping[str, T], development: int) -> tuple[range, T] | None:
    """The span that covers a development period, and its entry."""
    for text, entry in entries.items():
        if development in (periods := span(text)):
            return periods, entry
    return None


class BasisFile(Settings):
    """`inferred` maps a setting's dotted path to how its value was inferred."""

    inferred: dict[str, Words] = {}
