"""What the report says of the changes in the basis and the data since last year."""

from __future__ import annotations

import pandas as pd

from scheme_review.findings.finding import Sentence
from scheme_review.findings.words import against, either, listed, lower, percent, plural, upper
from scheme_review.review.review import Review


def data_name(review: Review, file: str) -> str:
    """A table such as `insurers/payments_weekly`, as a reader would name it."""
    key, _, name = file.rpartition("/")
    if (portfolio := review.portfolios.get(key)) is None:
        return upper(name.replace("_", " "))
    groups = {f"payments_{g}": f"payments ({lower(label)})" for g, label in portfolio.groups.items() if g != "total"}
    words = (groups | {"payments_total": "payments"}).get(name, name.replace("_", " "))
    return f"{portfolio.name}: {words}" if len(review.portfolios) > 1 else upper(words)


def points(changed: int, carried: int, cells: pd.DataFrame) -> Sentence:
    files = [lower(file) for file in cells["file"].unique()]
    where = listed(files) if len(files) < 3 else plural(len(files), "table")
    return [
        f"The basis has {plural(changed, 'change')} since last year."
        if changed
        else "The basis is the same as last year's.",
        bool(carried) and f"The basis carries over {plural(carried, 'judgement')} unchanged.",
        f"Past data has been restated in {plural(len(cells), 'cell')} of {where}."
        if len(cells)
        else "No past data has been restated.",
    ]


def unchanged(review: Review, last: Review, changed: int) -> Sentence:
    return [
        not changed and "No setting in the basis has changed.",
        "basis/economic" in review.tables
        and review.insured.economic.equals(last.insured.economic)
        and "The discount and inflation rates have not been updated.",
    ]


def largest_move(moves: pd.DataFrame) -> Sentence:
    cells = moves.stack().dropna()
    if cells.empty:
        return None
    name, development = place = cells.abs().idxmax()
    return (
        f"The largest move in a value adopted is {either(cells[place], 'a rise', 'a fall')} of "
        f"{percent(abs(cells[place]))}, for {name[0].lower()}{name[1:]} at development {development}."
    )


def widest_gap(judgements: pd.DataFrame) -> Sentence:
    gaps = judgements["gap"].dropna()
    if gaps.empty:
        return "This year gave no experience to set beside these judgements."
    return f"At its furthest, this year's experience is {against(1 + gaps[gaps.abs().idxmax()], 1)} the value adopted."


def restatement(cells: pd.DataFrame) -> Sentence:
    ways = {"raised": int((cells["change"] > 0).sum()), "lowered": int((cells["change"] < 0).sum())}
    parts = [f"{way} {plural(number, 'past figure')}" for way, number in ways.items() if number]
    return f"The new data has {listed(parts)}." if parts else "The new data has filled or emptied cells that are nil."


def most_restated(files: pd.DataFrame) -> Sentence:
    return len(files) > 0 and f"The most cells were restated in {lower(str(files['cells'].idxmax()))}."
