"""What the overview summary says. It needs no triangles."""

from __future__ import annotations

import pandas as pd

from scheme_review.findings import premium
from scheme_review.findings.finding import Sentence
from scheme_review.findings.trends import latest
from scheme_review.findings.words import amounts, count, either, listed, lower, moved, percent, percent0, plural, signed
from scheme_review.pricing.causes import rate_causes
from scheme_review.pricing.forecast import premium_basis
from scheme_review.pricing.rate import Drivers
from scheme_review.review.review import Review


def tiles(review: Review, drivers: Drivers) -> list[tuple[str, str, str]]:
    year, change = premium.policy_year_name(review), premium.shown_change(review, drivers)
    rate = [("Average premium rate", premium.rate_text(review, drivers.rate), f"Of wages, for {year}")]
    return [
        *(rate if drivers.wages > 0 else ()),
        *(
            ()
            if change is None
            else [("Change in the rate", signed(change, percent) if change else "Unchanged", f"For {year}")]
        ),
        *(
            [("Claims expected", count(float(f"{drivers.claims:.3g}")), f"In {year}, rounded")]
            if drivers.counted
            else ()
        ),
        ("Target loss ratio", percent(drivers.loss_ratio), "Cost of claims over premium"),
    ]


def points(review: Review, drivers: Drivers) -> Sentence:
    stated, reform = premium_basis(review).stated_change, premium_basis(review).reform
    return [
        premium.rate(review, drivers),
        premium.why(review, drivers, rate_causes(review, drivers)),
        stated
        and reform
        and f"Before the {reform.name}, the rate would have {either(stated.value, 'risen', 'fallen')} "
        f"by {percent(abs(stated.value))}.",
        reform
        and f"The effect of the {reform.name} is to {either(drivers.reform_change, 'raise', 'lower')} "
        f"premium by {percent(abs(drivers.reform_change))}.",
    ]


def basis(review: Review, drivers: Drivers) -> Sentence:
    last = review.prior.get("premium.forecast.loss_ratio")
    return (
        f"Claims are to take {percent(drivers.loss_ratio)} of "
        f"premium{f', against {percent(last)} last year' if last else ''}."
    )


def effects(review: Review, drivers: Drivers) -> pd.Series:
    """Each driver's effect on the rate: computed where last year's rate is known, or else stated."""
    stated, reform = premium_basis(review).stated_change, premium_basis(review).reform
    found = rate_causes(review, drivers).set_index("label")["relative"].to_dict()
    if not found:
        found = {**(stated.drivers if stated else {}), **({reform.name: drivers.reform_change} if reform else {})}
    sizes = pd.Series(found, dtype=float)
    return sizes[sizes.abs() >= premium.VISIBLE].sort_values(ascending=False)


def effects_title(review: Review, drivers: Drivers, effects: pd.Series) -> str:
    if len(causes := rate_causes(review, drivers)):
        return premium.steps_title(causes)
    if effects.empty:
        return ""
    name = effects.abs().idxmax()
    return f"The largest effect shown is {either(effects[name], 'upward', 'downward')}, from {lower(str(name))}"


def pulls(review: Review, effects: pd.Series) -> Sentence:
    ways = {"up": int((effects > 0).sum()), "down": int((effects < 0).sum())}
    return [
        "The rate is pushed " + listed(f"{way} by {plural(n, 'driver')}" for way, n in ways.items() if n) + ".",
        review.prior.get("premium.forecast.rate") is None
        and "Their effects are as stated, and need not multiply to the whole change.",
    ]


def period(years: pd.DataFrame) -> Sentence:
    subjects = {"claims": "the number of claims", "average_size": "their average size in current values"}
    known = years.dropna(subset=list(subjects))
    moves = (f"{subject} {moved(known[name].iloc[-1], known[name].iloc[0], 0)}" for name, subject in subjects.items())
    return len(known) > 1 and f"From {known.index[0]} to {known.index[-1]}, {listed(moves)}."


def cost(review: Review, years: pd.DataFrame) -> Sentence:
    return latest("The incurred cost", years["incurred_cost"], amounts(review))


def loss_ratio(years: pd.DataFrame) -> Sentence:
    return (
        latest("The loss ratio", years["loss_ratio"], percent0, relative=False)
        or "The younger a year, the more of its cost is an estimate."
    )


def market(review: Review, table: pd.DataFrame) -> Sentence:
    return [
        latest("The share of premium spent on expenses", table["expense_rate"], percent, relative=False),
        latest("The discount to the recommended rates", table["market_discount"], percent, relative=False),
        latest("The total of case estimates", table["case_estimates"], amounts(review)),
    ]


def notes(drivers: Drivers) -> dict[str, str]:
    return {
        "ratio": "(1 − expenses − margin), with interest",
        "reform": f"{percent0(drivers.reform_share)} of the loadings grow with the cost",
    }


def claims(years: pd.DataFrame) -> Sentence:
    return latest("The number of claims", years["claims"], count)
