"""What the report says of each step of the premium's forecast."""

from __future__ import annotations

from typing import NamedTuple

import pandas as pd

from scheme_review.findings.finding import Sentence
from scheme_review.findings.premium import policy_year_name, rate_text
from scheme_review.findings.words import (
    against,
    amounts,
    assumed,
    count,
    either,
    listed,
    lower,
    percent,
    percent0,
    plural,
    since_last_year,
    upper,
)
from scheme_review.pricing.forecast import follows_wages, premium_basis
from scheme_review.pricing.rate import Drivers
from scheme_review.review.review import Review


class Unit(NamedTuple):
    label: str
    key: str
    format: str


def points(review: Review, drivers: Drivers) -> Sentence:
    money = amounts(review, drivers.premium)
    share = f", or {rate_text(review, drivers.rate)} of wages" if drivers.wages > 0 else ""
    return [
        f"The claims of {policy_year_name(review)} are expected to cost {money(drivers.risk_cost)}, discounted.",
        f"With {_additions(review, drivers)}, the premium is {money(drivers.premium)}{share}.",
    ]


def _additions(review: Review, drivers: Drivers) -> str:
    reform = premium_basis(review).reform
    parts = {"expenses": drivers.expense_rate, "a margin": drivers.margin, f"the {reform and reform.name}": reform}
    added = [name for name, applies in parts.items() if applies]
    return listed(added) if added else "no expenses or margin"


def claims(review: Review, drivers: Drivers, years: pd.DataFrame) -> Sentence:
    if not drivers.counted:
        return "Claims are not counted, so their cost is forecast for each million of wages in current values."
    return (
        f"We expect {count(drivers.claims)} claims, {against(drivers.claims, years['claims'].iloc[-1])} "
        f"the number for {review.year}."
    )


def units(drivers: Drivers) -> tuple[Unit, Unit]:
    """The label, result key and format for what is priced, and for the cost of each."""
    if drivers.counted:
        return Unit("Claims", "claims", "count"), Unit("Size adopted", "average_size", "amount")
    return Unit("Millions of wages, in current values", "", "ratio"), Unit(
        "Cost of claims for each million", "", "amount"
    )


def claim_notes(review: Review, drivers: Drivers, years: pd.DataFrame, by_frequency: bool) -> dict[str, str]:
    """The basis of each step from wages to claims."""
    basis = premium_basis(review)
    given, averaged = basis.claims.frequency, min(basis.claims.frequency_years or 1, len(years))
    wages = "wages" if basis.claims.frequency_on == "projected_wages" else "wages in current values"
    start = f"Frequency × {wages}" if by_frequency else f"Ultimate claims of {review.year}"
    if follows_wages(basis) and drivers.growth != 1:
        start += ", grown with real wages"
    factors = {"growth": drivers.growth, "inflation": drivers.wage_inflation}
    return {
        "base": basis.wages.base.reason if basis.wages.base else f"{review.year}, developed to its final value",
        "wages": " × ".join(["Base wages", *(name for name, factor in factors.items() if factor != 1)]),
        "frequency": given.reason if given else f"Mean of the last {plural(averaged, 'year')}",
        "start": start,
        "adjustment": "Actual over expected on new accidents since the valuation date"
        if basis.claims.half_year
        else "As adopted",
        "claims": start if drivers.experience == 1 and drivers.counted else "",
    }


def adopted_size(review: Review, drivers: Drivers, years: pd.DataFrame) -> Sentence:
    """It bridges the size adopted for the premium and the newest accident year's."""
    money, last = amounts(review), review.prior.get("premium.size_by_group.total")
    size, newest = drivers.average_size, years["average_size"].iloc[-1]
    return [
        f"The size adopted for the premium is {money(size)}{since_last_year(size, last, money)}.",
        bool(newest > 0)
        and f"It comes from the adopted payments per claim, and is {against(size, newest)} the {money(newest)} "
        f"estimated for the {review.year} accident year.",
    ]


def utilisation(review: Review) -> Sentence:
    shares = premium_basis(review).average_size.utilisation
    parts = [f"{lower(review.insured.kinds[kind])} at {percent(share)}" for kind, share in shares.items()]
    return bool(parts) and f"With {listed(parts)} of all claims."


def risk_cost(review: Review, drivers: Drivers) -> Sentence:
    return (
        f"Allowing for inflation{', loadings' * bool(drivers.loadings)} and discounting, "
        f"{'each claim' if drivers.counted else 'each million of wages'} costs "
        f"{amounts(review)(drivers.discounted_size)}."
    )


def cost_notes(review: Review, drivers: Drivers, years: pd.DataFrame) -> dict[str, str]:
    """The basis of each step from claims to their cost."""
    basis = premium_basis(review)
    size = basis.average_size
    by_group, sized = size.method == "by_group", years.index[-size.years :]
    source = "Sum of the groups" if by_group else f"{'Mean of' if len(sized) > 1 else 'Accident year'} {listed(sized)}"
    growth = [
        ("wage", drivers.inflation, drivers.inflation_years),
        ("superimposed", drivers.superimposed, drivers.superimposed_years),
    ]
    trends = [
        f"{either(n, '', 'less ')}{name} inflation of {assumed(rate)} for {_period(n)}"
        for name, rate, n in growth
        if n and rate
    ]
    timing = f"Discounted over current cost for {review.year}"
    if basis.conventions.discounting == "forward_curve":
        timing = "Later inflation, and discounting at the forward rates"
    elif by_group:
        timing = f"Payment pattern, inflated, and discounted at {assumed(drivers.discount)}"
    trended = len(sized) > 1 and not by_group and basis.conventions.average_size != "untrended"
    return {
        "size": size.value.reason
        if size.value
        else f"{source}, in current values{', trended to the latest' * trended}",
        "trend": upper(", ".join(trends)),
        "timing": timing,
    }


def premium(drivers: Drivers) -> Sentence:
    return (
        f"The premium is set so that claims take {percent(drivers.loss_ratio)} of it, which is the target loss ratio."
    )


def premium_notes(review: Review, drivers: Drivers) -> dict[str, str]:
    """The basis of each step from the risk cost to the rate, and the `interest_name`."""
    before, after = (" before the reform", " after the reform") if premium_basis(review).reform else ("", "")
    timing = either(drivers.interest_years, "earns interest for", "arrives late by")
    delay = f"Premium {timing} {_period(drivers.interest_years)} at {assumed(drivers.discount)}"
    parts = {"interest": drivers.interest_years, "rounding": drivers.loss_ratio_decimals}
    return {
        "expenses": f"{assumed(drivers.expense_rate)} of premium{before}",
        "margin": f"{assumed(drivers.margin)} of premium{before}",
        "interest_name": upper(listed(name for name, applies in parts.items() if applies)),
        "interest": delay if drivers.interest_years else "Of the target loss ratio",
        "reform": f"{percent(drivers.reform_cost)} on the risk cost, {percent(drivers.reform_change)} on premium",
        "loss_ratio": f"Risk cost{after} ÷ premium{', rounded' * bool(drivers.loss_ratio_decimals)}",
    }


def beside_hindsight(recent: pd.DataFrame) -> Sentence:
    rates = recent["rate"].dropna()
    if len(rates) < 2:
        return None
    past, now = rates.iloc[:-1], rates.iloc[-1]
    side = "above" if now > past.max() else "below" if now < past.min() else "within"
    span = " to ".join(dict.fromkeys((percent(past.min(), 2), percent(past.max(), 2))))
    return (
        f"The forecast rate is {side} the {span} that the last {plural(len(past), 'accident year')} turned out to need."
    )


def past_changes(changes: pd.Series) -> Sentence:
    """The present run of rises or falls."""
    ways = changes.dropna().round(4).map(lambda change: (change > 0) - (change < 0))
    if ways.empty:
        return None
    run = int((ways[::-1] == ways.iloc[-1]).cummin().sum())
    way = {1: "risen", -1: "fallen", 0: "been unchanged"}[ways.iloc[-1]]
    return f"With this year's, the rate has {way} for {plural(run, 'year')}{' running' * (run > 1)}."


def past_changes_title(changes: pd.Series) -> str:
    return f"The recommended rate rose in {(changes > 0).sum()} of the last {plural(int(changes.count()), 'year')}"


def past_parts(history: pd.DataFrame) -> Sentence:
    known = history.dropna(subset=["claims", "average_size"])
    if len(known) < 2:
        return "The rate is the premium over wages."
    claims, size = (against(*known[name].iloc[[-1, -2]]) for name in ("claims", "average_size"))
    return (
        f"The number of claims is {claims} that in the rate for {known.index[-2]}, "
        f"and their discounted size is {size} the size then."
    )


def scenarios(costs: pd.DataFrame) -> Sentence:
    span = " to ".join(dict.fromkeys((percent(costs["share"].min()), percent(costs["share"].max()))))
    return f"The scenarios would cost {span} of the year's risk cost."


def required_margin(review: Review, drivers: Drivers, needed: pd.Series) -> Sentence:
    span = " to ".join(dict.fromkeys((percent(needed.min()), percent(needed.max()))))
    inferred = any(setting.startswith("required_margin") for setting in premium_basis(review).inferred)
    return [
        f"To earn their target return on capital, insurers need a margin of {span}, "
        f"against the {assumed(drivers.margin)} in the rate.",
        inferred and "That rests on assumptions that were inferred, so a gap is no evidence that the margin is wrong.",
    ]


def minimum_premiums(review: Review, minimums: pd.DataFrame) -> Sentence:
    money = amounts(review)
    parts = [
        f"{'stays at' if new == old else either(new - old, 'rises to', 'falls to')} {money(new)} for {lower(label)}"
        for label, old, new in minimums[["label", "amount", "recommended"]].to_numpy()
    ]
    return f"The minimum premium {listed(parts)}."


def pattern_title(pattern: pd.Series) -> str:
    return f"{percent0(pattern.head(5).sum())} of a year's claims cost is paid within five years"


def _period(years: float) -> str:
    """
    >>> _period(1), _period(-0.5), _period(1.75)
    ('a year', '6 months', '1.75 years')
    """
    size = abs(years)
    return "a year" if size == 1 else f"{12 * size:.3g} months" if size < 1 else f"{size:.3g} years"
