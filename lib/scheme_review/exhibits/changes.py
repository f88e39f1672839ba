"""The changes in the basis since last year, as tables whose rows have a `label` in words."""

from __future__ import annotations

import pandas as pd

from scheme_review.analysis import movement
from scheme_review.analysis.experience import over
from scheme_review.analysis.movement.split import rates_a_year_on
from scheme_review.exhibits.basis_words import (
    figure_format,
    rates_text,
    selection_label,
    setting_label,
    setting_text,
)
from scheme_review.review.portfolio import Portfolio
from scheme_review.review.review import Review

__all__ = ["adopted_moves", "carried_judgements", "figure_format", "other_judgements", "settings"]

RATES = {"discount": "Discount rates", "inflation": "Wage inflation"}


def settings(review: Review, last: Review) -> pd.DataFrame:
    """The economic rates that changed, and then every other setting that did."""
    moved = movement.changed_rates(review, last)
    expected = rates_a_year_on(last.insured.economic)
    rows = [
        (label, rates_text(expected[name]), rates_text(review.insured.economic[name]))
        for name, label in RATES.items()
        if name in moved
    ]
    rows += [
        (setting_label(review, path), setting_text(path, before), setting_text(path, now))
        for path, before, now in movement.changed_settings(review, last)
    ]
    return pd.DataFrame(rows, columns=["label", "Last year", "This year"])


def adopted_moves(portfolio: Portfolio, last: Portfolio) -> pd.DataFrame:
    moves = movement.adopted_moves(portfolio, last)
    return moves.rename(lambda name: selection_label(portfolio, name))


def carried_judgements(review: Review, last: Review) -> pd.DataFrame:
    """With the `gap` of the latest experience from each, widest first."""
    kept, several = movement.carried_judgements(review, last), len(review.valued) > 1
    labels = [
        f"{selection_label(review.portfolios[key], name, several)}, development {development}"
        for key, name, development in kept[["portfolio", "name", "development"]].to_numpy()
    ]
    kept = kept.assign(label=labels, gap=over(kept["latest"], kept["adopted"]) - 1)
    return kept.sort_values("gap", key=abs, ascending=False, kind="stable")


def other_judgements(review: Review, last: Review) -> pd.DataFrame:
    rows = [
        (setting_label(review, path), setting_text(path, setting), getattr(setting, "reason", None))
        for path, setting in movement.unchanged_judgements(review, last)
    ]
    return pd.DataFrame(rows, columns=["label", "Adopted", "Reason given"], dtype=object)
