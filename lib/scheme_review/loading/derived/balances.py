"""Case estimates from incurred cost, and active claims from claims closed."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import reduce

import pandas as pd

from scheme_review.review.description import PortfolioDescription
from scheme_review.review.triangle import Triangle

ROUNDING = 0.005  # Of a year's balances: how far two accounts of them may differ.


@dataclass(frozen=True)
class Derivation:
    """A balance is what has been `added` to date less what has been `removed`."""

    balance: str
    source: str
    added: tuple[str, ...]
    removed: tuple[str, ...]
    words: str


def derivations(description: PortfolioDescription) -> Iterator[Derivation]:
    words, payments = "Incurred cost less payments", [f"payments_{g}" for g in description.groups]
    yield Derivation("case_estimates", "incurred", ("incurred",), tuple(payments), words)
    for group, paid in zip(description.groups, payments, strict=True):
        own = f"incurred_{group}"
        yield Derivation(f"case_estimates_{group}", own, (own,), (paid,), words)
    if "closed" not in description.claims:  # Else that file is a kind of claim.
        words = "Claims reported less claims closed"
        yield Derivation(
            "claims_active", "claims_closed", ("claims_reported",), ("claims_closed",), words
        )


def balance_of(
    step: Derivation, triangles: Mapping[str, Triangle], year: int
) -> tuple[Triangle | None, str]:
    """The balance, if one can be had that makes sense, and what is wrong or in doubt."""
    unused = "Or take this table out of the review."
    if lacking := [name for name in (*step.added, *step.removed) if name not in triangles]:
        return None, f"It needs {lacking[0]} beside it. Add that. {unused}"
    if any(triangles[name].open_ended for name in (*step.added, *step.removed)):
        return (
            None,
            f"An open-ended column has no totals to date. Give {step.balance} in its place.",
        )
    added, removed = (
        _to_date((triangles[n] for n in names), year) for names in (step.added, step.removed)
    )
    columns = next((t for n, t in triangles.items() if n.startswith("payments_")), None)
    shape = added if columns is None else columns.annual().cells
    cells = (added - removed).reindex(columns=shape.columns).round(6) + 0.0
    cells = cells.loc[cells.first_valid_index() :]
    latest, expected = cells.iloc[-1], removed.iloc[-1].reindex(shape.columns).notna()
    if latest.isna().all() or latest[expected].isna().any():
        return None, f"{step.words} is unknown for some accident years. Add their figures. {unused}"
    if latest.sum() < 0:
        fix = "Check that the two are in the same unit, and which of them is cumulative."
        return None, f"{step.words} is negative: {latest.sum():,.0f} in {year}. {fix}"
    if given := triangles.get(step.balance):
        gap = (given.annual().cells - cells).abs().loc[year].sum()
        differs = (
            f"{step.words} differs from {step.balance} by {gap:,.0f} in {year}. That file is used."
        )
        return None, differs if gap > ROUNDING * latest.abs().sum() else ""
    lowest = cells.min().min()
    count = int((cells < 0).sum().sum())
    below = f"{step.words} is below nil in {count} of its cells, as low as {lowest:,.0f}."
    return Triangle(cells, "balance"), f"{below} Used as given." if count else ""


def _to_date(triangles: Iterable[Triangle], year: int) -> pd.DataFrame:
    totals = (triangle.annual().up_to(year).cumulative().cells for triangle in triangles)
    return reduce(pd.DataFrame.add, totals)
