"""The register of judgements as a table, whose values run from small factors to large amounts."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Sequence

import pandas as pd

from scheme_review.analysis.judgements import Judgement
from scheme_review.exhibits import tables
from scheme_review.exhibits.basis_words import selection_label
from scheme_review.exhibits.show import Show
from scheme_review.exhibits.tables import Column
from scheme_review.findings.words import either, plural, upper
from scheme_review.review.formats import FORMATS
from scheme_review.review.portfolio import Portfolio
from scheme_review.valuation.models import MODELS
from scheme_review.valuation.valuation import select, value

ALWAYS_SHOWN = 15
LEAST_SHOWN = 0.001  # Of the estimate, for any more than those.
MOST_REPEATS = 3  # A reason given more often than this is written once, as a note.


def judgement_label(judgement: Judgement, portfolio: Portfolio | None = None) -> str:
    subject = upper(judgement.subject.replace("_", " "))
    if portfolio and judgement.subject in select(portfolio):
        subject = selection_label(portfolio, judgement.subject)
    elif portfolio and (group := judgement.subject.partition("."))[0] in portfolio.groups:
        what = MODELS[group[2]].title if group[2] in MODELS else f"selected {group[2]}"
        subject = f"{portfolio.groups[group[0]]}, {what}"
    return ": ".join(filter(None, (subject, judgement.part.replace("_", " "))))


def show_register(
    show: Show, judgements: Sequence[Judgement], portfolio: Portfolio | None = None
) -> None:
    """A portfolio's register, or with none the premium's. Each effect is recorded as a figure.

    The report has those that matter, and the workings have the rest.
    """
    name, key = (portfolio.name, portfolio.key) if portfolio else ("Premium", "premium")
    on = "the gross discounted estimate" if portfolio else "the coming year's premium"
    least = LEAST_SHOWN * abs(value(portfolio).provision.gross) if portfolio else 0.0
    small = [j for j in judgements[ALWAYS_SHOWN:] if abs(j.effect) < least]
    note = (
        f"{upper(plural(len(small), 'other value'))}, each worth under {LEAST_SHOWN:.1%} of the "
        "estimate, can be found in the workings."
    )
    large = [j for j in judgements if not any(j is each for each in small)]
    _table(
        show,
        f"{name}: judgements, and their effect on {on}",
        large,
        portfolio,
        [note] * bool(small),
    )
    _table(show.working, f"{name}: smaller judgements", small, portfolio, [])
    show.figures({f"{key}.judgements.count": len(judgements)}, "Values adopted in place of a rule")
    show.points(_key_point(show, judgements, portfolio))


def show_conventions(show: Show, table: pd.DataFrame, portfolio: Portfolio | None = None) -> None:
    """The report has those that have an effect, and the workings have the rest."""
    name, key = (portfolio.name, portfolio.key) if portfolio else ("Premium", "premium")
    on = "the central estimate" if portfolio else "the coming year's premium"
    note = "= the result as adopted, less the result with the unbiased treatment."
    matters = ~(table["effect"].abs() < 0.5)
    for shown, rows, title in (
        (show, table[matters], f"{name}: conventions, and their effect on {on}"),
        (show.working, table[~matters], f"{name}: conventions that have no effect this year"),
    ):
        column = Column("Effect", rows["effect"], "detail", f"{key}.conventions", note)
        shown.table(title, column, rows="Convention", labels=rows["meaning"].to_dict())


def _key_point(show: Show, judgements: Sequence[Judgement], portfolio: Portfolio | None) -> str:
    count = plural(len(judgements), "value")
    if portfolio is None:
        return f"Pricing adopts {count} in place of a rule." if judgements else ""
    if not judgements:
        return f"{portfolio.name}: every selection follows a rule."
    point, largest = (
        f"{portfolio.name}: the basis adopts {count} in place of a rule.",
        judgements[0],
    )
    if not abs(largest.effect) >= 1:
        return point
    effect = (
        f"{either(largest.effect, 'raises', 'lowers')} the estimate by "
        f"{show.money(abs(largest.effect))}"
    )
    return f"{point} The one that matters most ({judgement_label(largest, portfolio)}) {effect}."


def _table(
    show: Show,
    title: str,
    judgements: Sequence[Judgement],
    portfolio: Portfolio | None,
    more: list[str],
) -> None:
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
    notes = [*exhibit["notes"], *(f"{mark}: {text}" for text, mark in marks.items()), *more]
    show.exhibit(exhibit | {"notes": notes})


def _key(judgement: Judgement) -> str:
    """
    >>> _key(Judgement("weekly.ppac", "development 4-8", 1.0, "Why"))
    'weekly.ppac.development_4_8'
    """
    part = judgement.part.replace("+", " on").replace("-", " ")
    return ".".join(filter(None, (judgement.subject, "_".join(part.split()))))
