"""What a check finds wrong with a basis."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from enum import Enum, auto
from typing import NamedTuple

from scheme_review.review.paths import Path
from scheme_review.review.problems import suggestion


class Weight(Enum):
    """A placeholder stops only a final review. Format 1 was not stopped by a `REFUSAL` or a
    `NEW_PLACEHOLDER`, so there they are warnings."""

    ERROR = auto()
    REFUSAL = auto()
    PLACEHOLDER = auto()
    NEW_PLACEHOLDER = auto()
    WARNING = auto()


class Fault(NamedTuple):
    path: Path
    message: str
    weight: Weight = Weight.ERROR


def under(path: Path, faults: Iterable[Fault]) -> Iterator[Fault]:
    return (fault._replace(path=(*path, *fault.path)) for fault in faults)


def unknown(path: Path, names: Iterable[str], known: Iterable[str], what: str) -> Iterator[Fault]:
    known = list(known)
    for name in names:
        if name not in known:
            yield Fault((*path, name), f"'{name}' is not {what}. {suggestion(name, known)}")


def listed(items: Iterable[object]) -> str:
    return ", ".join(map(str, items))
