"""A whole review folder."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import TypeVar

import pandas as pd

from scheme_review.review.description import Description
from scheme_review.review.fields import BasisFile
from scheme_review.review.origins import Origins
from scheme_review.review.portfolio import Portfolio
from scheme_review.review.prior import Prior
from scheme_review.review.problems import Problem

B = TypeVar("B", bound=BasisFile)
T = TypeVar("T")


@dataclass(frozen=True, eq=False)
class Review:
    """`tables` holds the scheme-wide tables by path without the ending, such as `data/exposure`.

    `bases` holds the scheme-wide basis files by name, such as `premium`. `last_year` is the
    whole of last year's review, where `prior/review/` has it. `unconfirmed` are the readings of
    files that were inferred, and that nobody has yet confirmed.
    """

    description: Description
    portfolios: Mapping[str, Portfolio]
    tables: Mapping[str, pd.DataFrame] = field(default_factory=dict)
    bases: Mapping[str, BasisFile] = field(default_factory=dict)
    prior: Prior = field(default_factory=Prior)
    last_year: Review | None = None
    commentary: Mapping[str, str] = field(default_factory=dict)
    warnings: tuple[Problem, ...] = ()
    unconfirmed: tuple[Problem, ...] = ()
    origins: Origins = field(default_factory=Origins)

    @property
    def year(self) -> int:
        return self.description.year

    @property
    def insured(self) -> Portfolio:
        """The first portfolio, to which wages, premium and expenses belong."""
        return next(iter(self.portfolios.values()))

    @property
    def valued(self) -> list[Portfolio]:
        """The portfolios that have triangles."""
        return [portfolio for portfolio in self.portfolios.values() if portfolio.groups]

    def shown(self, table: str) -> str:
        """The file that holds a table such as `data/exposure`, or the one that would."""
        return self.origins.tables.get(table, f"{table}.csv")

    def recall(self, name: str, settings: object, work: Callable[[], T]) -> T:
        """A result of the data and `settings`, shared with copies that differ only in basis."""
        facts = (self.description, self.tables, self.last_year)
        known = (*map(id, facts), settings)  # The facts are kept too, so no id is used again.
        return self.insured.memo.recall(name, known, lambda: (facts, work()))[1]

    def basis(self, kind: type[B]) -> B | None:
        """The scheme-wide basis file of this type, if the review has one."""
        return next((basis for basis in self.bases.values() if isinstance(basis, kind)), None)
