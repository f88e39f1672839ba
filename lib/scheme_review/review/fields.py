"""The kinds of value that settings hold."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from datetime import date, datetime
from decimal import Decimal
from functools import cache, lru_cache
from itertools import pairwise
from typing import Annotated, Any, Literal, TypeVar, get_args, get_origin

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field, model_validator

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

    @model_validator(mode="before")
    @classmethod
    def _words_in_any_case(cls, given: Any) -> Any:
        if not isinstance(given, dict):
            return given
        choices = _choices(cls)
        return {name: _chosen(value, choices.get(name, {})) for name, value in given.items()}


_ANY_NAME = "*"


@cache
def _choices(kind: type[Settings]) -> dict[str, dict[str, object]]:
    """For each setting, its fixed choices by their lower-case text."""
    return {
        name: {str(each).lower(): each for each in _allowed([field.annotation, *field.metadata])}
        for name, field in kind.model_fields.items()
    }


def _allowed(annotations: list[Any]) -> Iterator[object]:
    for each in annotations:
        if get_origin(each) is Literal:
            yield from get_args(each)
        elif getattr(each, "func", None) is _name:
            yield _ANY_NAME
        elif get_origin(each) is not dict:
            yield from _allowed(list(get_args(each)))


def _chosen(value: object, choices: Mapping[str, object]) -> object:
    if choices and isinstance(value, list):
        return [_chosen(item, choices) for item in value]
    if not (choices and isinstance(value, str)):
        return value
    word = "_".join(value.lower().split())
    return choices.get(word, word if _ANY_NAME in choices else value)


def read_day(text: object) -> date:
    """A date that can be read in only one way.

    >>> [str(read_day(text)) for text in ("30 June 2024", "30/06/2024", "Jun 30th, 2024")]
    ['2024-06-30', '2024-06-30', '2024-06-30']
    """
    bare = re.sub(r"(?<=\d)(st|nd|rd|th)\b|(?<=sep)t\b|[t ]00:00:00z?$", "", str(text).lower())
    parts, days = " ".join(re.findall(r"[a-z]+|\d+", bare)), set()
    for form in (
        "%Y %m %d",
        "%d %m %Y",
        "%m %d %Y",
        "%d %B %Y",
        "%d %b %Y",
        "%B %d %Y",
        "%b %d %Y",
    ):
        with suppress(ValueError):
            days.add(datetime.strptime(parts, form).date())
    if len(days) != 1:
        doubt = f"may be {' or '.join(map(str, sorted(days)))}" if days else "is not a date"
        raise ValueError(f"'{text}' {doubt}. Write it year first, such as 2024-06-30.")
    return days.pop()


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
Day = Annotated[date, BeforeValidator(read_day)]
Name = Annotated[str, AfterValidator(_name)]
Words = Annotated[str, AfterValidator(_words)]


@lru_cache(maxsize=1024)
def span(text: str) -> range:
    """The development periods that `3`, `4-8` or `9+` covers.

    >>> list(span("4-6"))
    [4, 5, 6]
    """
    match = re.fullmatch(r"(\d+)\s*(?:(\+)|-\s*(\d+))?", text.strip())
    if not match or int(match[3] or match[1]) < int(match[1]):
        raise ValueError(f"'{text}' is not a development period. Write it as 3, 4-8 or 9+.")
    return range(int(match[1]), OPEN_END if match[2] else int(match[3] or match[1]) + 1)


def no_overlap(entries: dict[str, Any]) -> dict[str, Any]:
    for first, second in pairwise(sorted(entries, key=lambda text: span(text).start)):
        if span(second).start in span(first):
            raise ValueError(f"'{first}' and '{second}' overlap. Give each period one entry.")
    return entries


ByDevelopment = Annotated[dict[str, T], AfterValidator(no_overlap), Field(min_length=1)]


def entry_at(entries: Mapping[str, T], development: int) -> tuple[range, T] | None:
    """The span that covers a development period, and its entry."""
    for text, entry in entries.items():
        if development in (periods := span(text)):
            return periods, entry
    return None


class BasisFile(Settings):
    """`inferred` maps a setting's dotted path to how its value was inferred."""

    inferred: dict[str, Words] = {}
