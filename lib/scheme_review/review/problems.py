"""What is wrong with a user's input, and where."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from difflib import get_close_matches


@dataclass(frozen=True)
class Problem:
    """`file` is relative to the review folder. `message` says what is wrong and the fix."""

    file: str
    place: str
    message: str

    def __str__(self) -> str:
        return f"{', '.join(filter(None, (self.file, self.place)))}: {self.message}"


class InputError(Exception):
    """Input that cannot be used. `problems` lists everything found."""

    def __init__(self, *problems: Problem) -> None:
        self.problems = tuple(dict.fromkeys(problems))
        super().__init__("\n".join(map(str, self.problems)))


@dataclass
class Findings:
    """Collects problems, so that one run reports them all."""

    errors: list[Problem] = field(default_factory=list)
    warnings: list[Problem] = field(default_factory=list)

    def error(self, file: str, place: str, message: str) -> None:
        self.errors.append(Problem(file, place, message))

    def warn(self, file: str, place: str, message: str) -> None:
        self.warnings.append(Problem(file, place, message))

    @contextmanager
    def collecting(self) -> Iterator[None]:
        """Note an `InputError` raised in the block, and carry on after it."""
        try:
            yield
        except InputError as error:
            self.errors.extend(error.problems)

    def stop_on_errors(self) -> None:
        if self.errors:
            raise InputError(*self.errors)


def suggestion(name: object, known: Iterable[object]) -> str:
    """A sentence that offers the nearest known name, or lists a few.

    >>> suggestion("wekly", ["weekly", "legal"])
    "Did you mean 'weekly'?"
    """
    names = [str(item) for item in known]
    if near := get_close_matches(str(name), names, n=1):
        return f"Did you mean '{near[0]}'?"
    return f"Choose from: {', '.join(names[:15])}." if names else "None is defined."
