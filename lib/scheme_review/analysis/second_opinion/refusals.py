"""A cross-check that cannot work on the data says why, and the report goes on without it."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, TypeVar

import pandas as pd

T = TypeVar("T")


class CannotWork(Exception):
    """The message is the reason, worded to follow "because"."""


@dataclass
class Attempts:
    """Runs cross-checks, and keeps the reason for each that could not work."""

    reasons: dict[str, str] = field(default_factory=dict)

    def run(self, name: str, method: Callable[..., T], *arguments: Any) -> T | None:
        try:
            return method(*arguments)
        except CannotWork as refusal:
            self.reasons[name] = str(refusal)
            return None

    def series(self, name: str, method: Callable[..., pd.Series], *arguments: Any) -> pd.Series:
        """As `run`, but empty if it cannot work, so that its exhibit shows nothing."""
        found = self.run(name, method, *arguments)
        return pd.Series(dtype=float) if found is None else found

    def table(
        self, name: str, method: Callable[..., pd.DataFrame], *arguments: Any
    ) -> pd.DataFrame:
        found = self.run(name, method, *arguments)
        return pd.DataFrame(dtype=float) if found is None else found
