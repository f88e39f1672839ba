"""Last year's results, under the same keys as this year's."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field

import pandas as pd

from scheme_review.review.years import EARLIER, numbered


@dataclass(frozen=True, eq=False)
class Prior:
    """`figures` holds as much of last year's results as is known; `notes` explains some."""

    figures: Mapping[str, float] = field(default_factory=dict)
    notes: Mapping[str, str] = field(default_factory=dict)

    def __bool__(self) -> bool:
        return bool(self.figures)

    def get(self, key: str) -> float | None:
        return self.figures.get(key)

    def by_name(self, prefix: str) -> dict[str, float]:
        """The figures one level below a key, by their last part."""
        parts = ((key.rpartition("."), value) for key, value in self.figures.items())
        return {last: value for (head, _, last), value in parts if head == prefix}

    def by_year(self, prefix: str) -> pd.Series:
        """The figures by year (or development) below a key, with `earlier` first and no total.

        >>> Prior({"a.2023": 2.0, "a.earlier": 1.0, "a.total": 3.0}).by_year("a").to_dict()
        {'earlier': 1.0, 2023: 2.0}
        """
        found = self.by_name(prefix)
        rows: list[object] = [EARLIER] if EARLIER in found else []
        rows += numbered(name for name in found if name.isdigit())
        return pd.Series([found[str(row)] for row in rows], pd.Index(rows), dtype=float)
