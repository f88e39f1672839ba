"""Where a review's values came from, so that a message can name the file and the line."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from scheme_review.review.problems import Problem

Keys = tuple[str, ...]  # The way down to a setting. A list's items are numbered from 0.


@dataclass(frozen=True)
class PlainSettings:
    """A settings file as plain dicts and lists, with keys as text. Never change `values`."""

    file: str
    values: Any
    lines: Mapping[Keys, int]

    def find(self, path: Sequence[object]) -> tuple[list[str], int]:
        """As much of a path as the file has, and the line on which that ends."""
        found: Keys = ()
        for part in path:
            if (*found, str(part)) in self.lines:
                found = (*found, str(part))
        return list(found), self.lines.get(found, 0)

    def problem(self, path: Sequence[object], message: str) -> Problem:
        found, line = self.find(path)
        setting = ".".join(found)
        return Problem(self.file, f"line {line} ({setting})" if line else setting, message)

    def with_values(self, values: Any) -> PlainSettings:
        """A setting that the file does not have takes the line of the block that holds it."""
        lines = dict(self.lines)
        for keys in _every_setting(values, ()):
            lines.setdefault(keys, lines.get(keys[:-1], 0))
        return replace(self, values=values, lines=lines)

    def __deepcopy__(self, memo: object) -> PlainSettings:
        return self


@dataclass(frozen=True)
class Origins:
    """`files` are all the folder's files, and `read` those that the review uses.

    `tables` gives the file behind each table, by the table's name, such as `data/exposure`.
    `settings` has `review` and each basis file, by name, in the newest format's terms.
    `raised_by` gives the warnings that came from applying each basis file.
    `packed` are the files that go into a pack. `notices` name files that are not read. They are
    not among the review's warnings, because a pack without those files must give the same report.
    """

    files: tuple[str, ...] = ()
    read: frozenset[str] = frozenset()
    tables: Mapping[str, str] = field(default_factory=dict)
    settings: Mapping[str, PlainSettings] = field(default_factory=dict)
    raised_by: Mapping[str, tuple[Problem, ...]] = field(default_factory=dict)
    packed: tuple[str, ...] = ()
    notices: tuple[Problem, ...] = ()


def _every_setting(node: Any, above: Keys) -> Iterator[Keys]:
    if isinstance(node, dict | list):
        for key, value in node.items() if isinstance(node, dict) else enumerate(node):
            yield (*above, str(key))
            yield from _every_setting(value, (*above, str(key)))
