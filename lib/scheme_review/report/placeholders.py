"""`{{ key | filter }}`: the one way that a figure gets into commentary. Nothing is evaluated."""

from __future__ import annotations

import re
from dataclasses import dataclass, replace

from scheme_review.findings.words import moved
from scheme_review.review.formats import FORMATS, Format, money
from scheme_review.review.problems import suggestion

NUMBERS = {
    "millions": FORMATS["millions"],
    "thousands": Format(scale=1e3, unit="k"),
    **{name: FORMATS[name] for name in ("amount", "count", "percent", "change", "ratio")},
}
FILTERS = ("money", *NUMBERS, "moved", "direction")
DIRECTIONS = ("rose", "fell", "was unchanged")

SHAPE = re.compile(
    r"\{\{\s*(?P<key>[\w+-]+(?:\.[\w+-]+)*)\s*(?P<abs>\|\s*abs\s*)?"
    r"(?:\|\s*(?P<filter>\w+)\s*(?:\((?P<arguments>[^()]*)\)\s*)?)?\}\}"
)


@dataclass(frozen=True)
class Placeholder:
    key: str
    unsigned: bool
    filter: str
    arguments: tuple[str, ...]

    def shown(self, value: float, currency: str) -> str:
        """
        >>> read("{{ a.b | abs | percent(2) }}").shown(-0.03125001, "$")
        '3.13%'
        """
        value = abs(value) if self.unsigned else value
        if self.filter == "money":
            return money(value, currency)
        if self.filter == "moved":
            return moved(1 + value, 1)
        if self.filter == "direction":
            up, down, level = self.arguments or DIRECTIONS
            return level if abs(value) < 1e-9 else up if value > 0 else down
        shown = NUMBERS.get(self.filter) or Format(0 if abs(value) >= 1000 or value % 1 == 0 else 4)
        text = (replace(shown, decimals=int(self.arguments[0])) if self.arguments else shown)(value)
        if shown.unit is None:
            return text
        return f"{'−' * text.startswith('−')}{currency}{text.lstrip('−')}{shown.unit}"


def read(text: str) -> Placeholder:
    """Raises `ValueError`, with the fix, for anything but a key and a known filter."""
    found = SHAPE.fullmatch(text)
    if not found:
        raise ValueError(
            f"'{' '.join(text.split())[:80]}' is not a placeholder. Write {{{{ key | filter }}}}, "
            "or put \\ before the braces to show them as text."
        )
    name, given = found["filter"] or "", (found["arguments"] or "").strip()
    arguments = tuple(" ".join(a.split()).strip("\"'“”‘’") for a in given.split(",") if given)
    if name and name not in FILTERS:
        raise ValueError(f"There is no filter '{name}'. {suggestion(name, FILTERS)}")
    if arguments and (fix := _wrong_arguments(name, arguments)):
        raise ValueError(f"'{name}({given})' cannot be used. {fix}")
    return Placeholder(found["key"], bool(found["abs"]), name, arguments)


def _wrong_arguments(name: str, arguments: tuple[str, ...]) -> str:
    if name in NUMBERS:
        fits = re.fullmatch("[0-9]", ",".join(arguments))
        return "" if fits else f"Give the decimals, from 0 to 9, as in {name}(2)."
    if name == "direction":
        fix = "Give words for up, down and level, as in direction(above, below, level with)."
        return "" if len(arguments) == len(DIRECTIONS) else fix
    return "This filter takes nothing in brackets."
