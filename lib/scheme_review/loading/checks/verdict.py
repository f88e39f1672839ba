"""What the checks have found so far, and which parts of the review are still sound."""

from __future__ import annotations

import warnings
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field

from scheme_review.review.problems import Findings, InputError, Problem
from scheme_review.review.review import Review

# A whole problem, or the path to a setting in the file being checked and what is wrong there.
Found = Iterable[Problem | tuple[Sequence[object], str]]


@dataclass
class Verdict:
    """Each finding is about a part of the review, named as its file is but without the ending.

    So the parts are `review`, `basis/premium`, `basis/economic`, `data/exposure` and so on.
    `data/<portfolio>` stands for all of a portfolio's data. A check waits for the parts that it
    needs to be sound, or it would only echo their faults.
    """

    review: Review
    findings: Findings = field(default_factory=Findings)
    faulty: set[str] = field(default_factory=set)
    raised_by: dict[str, tuple[Problem, ...]] = field(default_factory=dict)

    def sound(self, *parts: str) -> bool:
        return self.faulty.isdisjoint(parts)

    @property
    def all_sound(self) -> bool:
        return not self.faulty

    def error(self, part: str, found: Found) -> None:
        if problems := self._problems(part, found):
            self.findings.errors += problems
            self.faulty.add(part)

    def refuse(self, part: str, found: Found) -> None:
        """Errors that format 1 did not have. A format 1 review still builds, with a warning."""
        (self.warn if self.review.description.format == 1 else self.error)(part, found)

    def warn(self, part: str, found: Found) -> None:
        problems = self._problems(part, found)
        self.findings.warnings += problems
        self.raised_by[part] = (*self.raised_by.get(part, ()), *problems)

    @contextmanager
    def trying(self, part: str) -> Iterator[None]:
        """Data that no check foresaw still ends in a message, which keeps the cause."""
        try:
            with warnings.catch_warnings(action="ignore"):
                yield
        except InputError as error:
            self.error(part, error.problems)
        except (ArithmeticError, LookupError, ValueError) as error:
            message = (
                f"This cannot be applied to the data ({type(error).__name__}: {error}). "
                "Check that the data has every year that it needs, and is not all nil."
            )
            self.error(part, [Problem(f"{part}.yml", "", message)])

    def _problems(self, part: str, found: Found) -> list[Problem]:
        settings, name = self.review.origins.settings, part.removeprefix("basis/")
        return [
            each if isinstance(each, Problem) else settings[name].problem(*each) for each in found
        ]
