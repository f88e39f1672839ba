"""Exhibits and sentences that both the key findings and the overview summary use."""

from __future__ import annotations

import math

from scheme_review.exhibits.show import Sentence, Show
from scheme_review.findings.words import either, lower, moved, percent
from scheme_review.pricing.forecast import premium_basis
from scheme_review.pricing.history import policy_year
from scheme_review.pricing.movement import UNEXPLAINED, movement, rate_change
from scheme_review.pricing.rate import Drivers
from scheme_review.review.review import Review


def policy_year_name(review: Review) -> str:
    """The year priced, as 2019/20 unless it is a calendar year."""
    year = policy_year(review)
    return (
        str(year)
        if review.description.valuation_date.month == 12
        else f"{year - 1}/{year % 100:02}"
    )


def rate_name(review: Review) -> str:
    return "average premium rate" if premium_basis(review).margin else "break-even premium rate"


def rate_text(rate: float) -> str:
    return percent(rate, 3)


def rate_sentences(review: Review, drivers: Drivers, show: Show) -> list[Sentence]:
    """The answer for the coming year, with as much as the data allows."""
    year, change = policy_year_name(review), rate_change(review, drivers)
    if math.isnan(drivers.rate):
        premium = f"The premium needed for {year} is {show.money(drivers.premium)}."
        return [
            premium
            if change is None
            else f"The {rate_name(review)} for {year} {_will_move(change)}."
        ]
    return [
        f"The {rate_name(review)} for {year} is {rate_text(drivers.rate)} of wages, "
        f"which raises {show.money(drivers.premium)}.",
        change is not None and f"The rate {moved(1 + change, 1)} from last year's review.",
    ]


def main_driver(review: Review, drivers: Drivers) -> Sentence:
    """The largest step from last year's rate, if any is large enough to show."""
    steps = movement(review, drivers)
    if steps is None or not steps["relative"].abs().max() >= 0.0005:
        return None
    name = steps["relative"].abs().idxmax()
    label, size = steps.loc[name, ["label", "relative"]]
    effect = f"{either(size, 'adds', 'takes off')} {percent(abs(size))}"
    if name == UNEXPLAINED:
        return (
            f"The largest step, which {effect}, is in drivers that last year's figures cannot "
            "separate."
        )
    return f"The largest step, which {effect}, comes from the change in {lower(label)}."


def _will_move(change: float) -> str:
    size = percent(abs(change))
    return (
        "is unchanged" if size == percent(0) else f"{'rises' if change > 0 else 'falls'} by {size}"
    )
