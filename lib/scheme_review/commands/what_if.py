"""The headline figures with other settings. Nothing is written."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from scheme_review.locations import find_review
from scheme_review.review.formats import FORMATS
from scheme_review.review.problems import Findings, Problem
from scheme_review.selecting.headlines import Headline, figures, headlines
from scheme_review.selecting.trials import Change, applied, completed, keys_of, opened, typed_value


@dataclass(frozen=True)
class WhatIf:
    """Results by key. `warnings` are those that the changes bring."""

    before: dict[str, float]
    after: dict[str, float]
    warnings: tuple[Problem, ...] = ()
    _rows: tuple[Headline, ...] = field(default=(), repr=False)

    def __str__(self) -> str:
        rows = [("", "Before", "After", "Change", ""), *self._cells()]
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        return "\n".join(
            "  ".join([label.ljust(widths[0]), *map(str.rjust, cells, widths[1:])]).rstrip()
            for label, *cells in rows
        )

    def _cells(self) -> Iterator[tuple[str, ...]]:
        for key, label, _, shown in self._rows:
            before, after = self.before.get(key), self.after.get(key)
            moved = ("", "")
            if before is not None and after is not None and before != after:
                relative = FORMATS["change"](after / before - 1 if before else None)
                moved = replace(shown, signed=True)(after - before), relative
            yield label, shown(before), shown(after), *moved


def what_if(review: str | Path, changes: Mapping[str, Any]) -> WhatIf:
    """The headline figures of a review before and after some changes to its basis.

    A path is a basis file's name and then its keys. A value needs no reason, and `None` removes a
    setting. A bad path or value raises `InputError`. The folder is read again only if it changes.
    """
    return tried(review, [(keys_of(path), value) for path, value in changes.items()])


def tried(review: str | Path, changes: Sequence[Change]) -> WhatIf:
    saved = opened(find_review(review))
    trial = applied(saved, completed(saved, changes))
    before, after = headlines(saved), headlines(trial)
    rows = {each.key: each for each in (*after, *before) if each.label}
    return WhatIf(
        figures(before),
        figures(after),
        tuple(problem for problem in trial.warnings if problem not in saved.warnings),
        tuple(rows.values()),
    )


def read_changes(settings: Sequence[str]) -> list[Change]:
    """Each is `PATH=VALUE`, with the value as a basis file would have it."""
    changes, findings = [], Findings()
    for setting in settings:
        path, _, text = setting.partition("=")
        if not text.strip():
            findings.error("--set", setting, "Write PATH=VALUE. To remove a setting, give null.")
            continue
        with findings.collecting():
            changes.append((keys_of(path), typed_value(text, f"--set {path}")))
    findings.stop_on_errors()
    return changes
