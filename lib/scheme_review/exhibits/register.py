"""The register of judgements as a table, whose values run from small factors to large amounts."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Sequence

import pandas as pd

from scheme_review.analysis.judgements import Judgement
from scheme_review.exhibits import tables
from scheme_review.exhibits.basis_words import selection_label
from scheme_review.exhibits.formats import FORMATS
from scheme_review.exhibits.show import Show
from scheme_review.exhibits.tables import Column
from scheme_review.exhibits.words import upper
from scheme_review.review.portfolio import Portfolio
from scheme_review.valuation.valuation import select

MOST_REPEATS = 3  # A reason given more often than this is written once, as a note.


def judgement_label(judgement: Judgement, portfolio: Portfolio | None = None) -> str:
    subject = upper(judgement.subject.replace("_", " "))
    if portfolio and judgement.subject in select(portfolio):
        subject = selection_label(portfolio, judgement.subject)
    return ": ".join(filter(None, (subject, judgement.part.replace("_", " "))))


def show_register(
    show: Show, title: str, judgements: Sequence[Judgement], portfolio: Portfolio | None = None
) -> None:
    """A portfolio's register, or with none the premium's. Each effect is recorded as a figure."""
    if not judgements:
        return
    rows = [_key(judgement) for judgement in judgements]
    table = pd.DataFrame(judgements, rows)
    repeats = Counter(table["reason"]).most_common()
    marks = {text: f"Note {n}" for n, (text, uses) in enumerate(repeats, 1) if uses > MOST_REPEATS}
    key = f"{portfolio.key if portfolio else 'premium'}.judgements"
    formula = "= the result as adopted, less the result with this one value replaced by {3}."
    columns = [
        Column("Adopted", table["value"], "factor4", f"{key}.value"),
        Column("All-year average", table["average"], "factor4", f"{key}.average"),
        Column("Effect", table["effect"], "detail", f"{key}.effect", formula),
        Column("Measured against", table["instead"].where(table["effect"].notna(), ""), "text"),
        Column("Reason", table["reason"].map(lambda text: marks.get(text, text)), "text"),
    ]
    labels = {row: judgement_label(j, portfolio) for row, j in zip(rows, judgements, strict=True)}
    exhibit = tables.by_column(title, columns, show.description.currency, "Value", False, labels)
    for row, judgement in zip(exhibit["rows"], judgements, strict=True):
        size = max(abs(judgement.value), abs(judgement.average))
        shown = FORMATS["count" if size >= 100 else "decimal" if size >= 10 else "factor4"]
        for cell in row["cells"][: 1 + any(not math.isnan(j.average) for j in judgements)]:
            if cell["value"] is not None:
                cell.update(text=shown(cell["value"]), format=shown.spreadsheet)
    notes = [*exhibit["notes"], *(f"{mark}: {text}" for text, mark in marks.items())]
    show.exhibit(exhibit | {"notes": notes})


def _key(judgement: Judgement) -> str:
    """
    >>> _key(Judgement("weekly.ppac", "development 4-8", 1.0, "Why"))
    'weekly.ppac.development_4_8'
    """
    part = judgement.part.replace("+", " on").replace("-", " ")
    return ".".join(filter(None, (judgement.subject, "_".join(part.split()))))
