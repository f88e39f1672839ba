"""What the report says of past premiums: what they needed to be, and the profit that they made."""

from __future__ import annotations

import pandas as pd

from scheme_review.findings.finding import Sentence
from scheme_review.findings.trends import feature, latest
from scheme_review.findings.words import against, amounts, either, listed, percent, percent2, plural, span
from scheme_review.review.premium import PremiumBasis
from scheme_review.review.review import Review


def hindsight_points(review: Review, past: pd.DataFrame) -> Sentence:
    surplus, rates = past["surplus"].dropna(), past["risk_rate"].dropna()
    return [
        len(rates) > 0
        and f"Discounted, {rates.index[-1]}'s claims cost {percent2(rates.iloc[-1])} of wages, before expenses.",
        len(surplus) > 0
        and f"Over {plural(len(surplus), 'accident year')}, the premium charged left a "
        f"{either(surplus.sum(), 'surplus', 'shortfall')} of "
        f"{amounts(review, past['charged'].max())(abs(surplus.sum()))} against break-even.",
    ]


def discounted_cost(review: Review, costs: pd.DataFrame) -> Sentence:
    return [
        latest("The discounted cost", costs["cost"], amounts(review)),
        "A year's claims are paid over many years, so they are discounted back to the time of its cover.",
    ]


def break_even(review: Review, past: pd.DataFrame) -> Sentence:
    known = past.dropna(subset="surplus")
    if known.empty:
        return "The break-even premium would have paid for the year's claims and expenses, with no profit."
    money, row = amounts(review, known["premium"].max()), known.iloc[-1]
    return (
        f"To pay for its claims and expenses, {known.index[-1]} needed {money(row['premium'])}, "
        f"and {money(row['charged'])} was charged."
    )


def rates(past: pd.DataFrame) -> Sentence:
    needed = past["rate"].notna().any()
    if not (known := past.dropna(subset=["rate" if needed else "risk_rate", "charged_rate"])).size:
        return f"Over these years, claims have cost {span(past['risk_rate'], percent2)} of wages."
    year, row = known.index[-1], known.iloc[-1]
    opening = f"For {year}, {percent2(row['charged_rate'])} of wages was charged"
    if needed:
        return f"{opening} and {percent2(row['rate'])} was needed."
    return [
        f"{opening}, and claims alone cost {percent2(row['risk_rate'])}.",
        "Past expenses are not known, so the gap is not all profit.",
    ]


def surplus_title(surplus: pd.Series) -> str:
    return f"Premium covered costs in {(surplus >= 0).sum()} of the last {plural(int(surplus.count()), 'year')}"


def short_years(surplus: pd.Series) -> Sentence:
    short = surplus.index[surplus < 0]
    return (
        f"The premium charged fell short in {listed(short)}." if len(short) else "The premium charged never fell short."
    )


def performance_points(past: pd.DataFrame, market: pd.DataFrame) -> Sentence:
    discount = market["discount"].dropna()
    return [
        len(past) > 0 and f"The {past.index[-1]} accident year shows a {_result(past['margin'].iloc[-1])} of premium.",
        len(past) > 1
        and f"From {past.index[0]} to {past.index[-1]}, there was a "
        f"{_result(past['profit'].sum() / past['premium'].sum())} of premium.",
        len(discount) > 0
        and f"In {discount.index[-1]}, the premium written was "
        f"{against(1 - discount.iloc[-1], 1)} the recommended rates.",
    ]


def profitable_years(results: pd.Series, kind: str) -> Sentence:
    return f"There was a profit in {(results > 0).sum()} of the last {plural(len(results), f'{kind} year')}."


def at_recommended_rates(past: pd.DataFrame) -> Sentence:
    known = past.dropna(subset="recommended_profit")
    if known.empty:
        return latest("The margin", past["margin"], percent, relative=False)
    margin = known["recommended_profit"].sum() / known["recommended_premium"].sum()
    return f"At the recommended rates, those years would have shown a {_result(margin)} of premium."


def discount(market: pd.DataFrame) -> Sentence:
    if market["discount"].notna().any():
        return f"{feature('The discount to the recommended rates', market['discount'], percent)}."
    return latest("The rate charged", market["charged_rate"], percent2, relative=False)


def coverage(labour: pd.DataFrame) -> Sentence:
    return latest(
        "The ratio of insured wages to official earnings", labour["wages_to_earnings"], percent, relative=False
    )


def hindsight_notes(basis: PremiumBasis) -> dict[str, str]:
    rate = basis.hindsight.future_rate
    return {
        "point": "middle" if basis.hindsight.discount_to == "middle" else "start",
        "future": "" if rate is None else f"Future payments are discounted at {percent2(rate)}.",
        "receipt": ", with interest for the date of receipt" * bool(basis.interest_years),
    }


def margin_title(past: pd.DataFrame) -> str:
    return feature("The margin at the rates charged", past["margin"], percent)


def _result(margin: float) -> str:
    return f"{either(margin, 'profit', 'loss')} of {percent(abs(margin))}"
