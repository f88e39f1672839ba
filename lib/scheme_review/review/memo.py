"""Results kept with the data that they came from, so that trying another basis is quick."""

from __future__ import annotations

from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from functools import wraps
from typing import Any, TypeVar, cast

T = TypeVar("T")
F = TypeVar("F", bound=Callable[..., Any])

KEPT = 4  # Results under one name, each for other settings.


@dataclass(eq=False)
class Memo:
    facts: tuple[object, ...] = ()
    results: dict[Hashable, list[tuple[object, Any]]] = field(default_factory=dict)

    def of(self, facts: tuple[object, ...]) -> Memo:
        """This memo if it is of these very objects, or else an empty one."""
        same = len(facts) == len(self.facts) and all(map(_same, facts, self.facts))
        return self if same else Memo(facts)

    def recall(self, name: Hashable, settings: object, work: Callable[[], T]) -> T:
        """The result of `work`, which may depend only on the facts and on `settings`."""
        held = self.results.get(name, [])
        found = next((each for each in held if each[0] == settings), None) or (settings, work())
        self.results[name] = [found, *(each for each in held if each is not found)][:KEPT]
        return cast(T, found[1])


def kept(method: F) -> F:
    """For a method of an object with a `memo`, that depends on its facts alone."""

    @wraps(method)
    def recall(self: Any, *arguments: Hashable) -> Any:
        return self.memo.recall((method.__name__, arguments), (), lambda: method(self, *arguments))

    return cast(F, recall)


def _same(fact: object, other: object) -> bool:
    return fact is other or (isinstance(fact, int | str) and fact == other)
