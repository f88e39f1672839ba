"""What the report says of claim numbers, costs and payments."""

from __future__ import annotations

from functools import partial

import pandas as pd

from scheme_review.analysis.experience import accident_years, frequencies, payments_by_group
from scheme_review.findings.finding import Finding, Sentence
from scheme_review.findings.trends import feature, is_noise, latest, standing
from scheme_review.findings.words import (
    amounts,
    count,
    direction,
    footing,
    is_real,
    listed,
    lower,
    moved,
    percent0,
    ratio,
    span,
    upper,
    whose,
)
from scheme_review.review.portfolio import Portfolio
from scheme_review.review.review import Review
from scheme_review.valuation.valuation import Valuation


def standing_now(review: Review, valuation: Valuation) -> Finding | None:
    """For the summary: where the newest year's claims and their size stand in the whole period."""
    portfolio, years, money = valuation.portfolio, accident_years(valuation), amounts(review)
    frequency, cost = frequencies(review, valuation)["all"].dropna(), years["real_incurred_cost"].dropna()
    clauses = [
        standing("claim frequency", frequency, partial(_per_million, review))
        or standing("the number of claims", years["claims"], count),
        standing(f"the average size {footing(portfolio)}", years["average_size"], money)
        or standing(f"the incurred cost {footing(portfolio)}", cost, money),
    ]
    if len(cost) < 2 or not any(clauses):
        return None
    return Finding(
        f"{portfolio.key}.experience",
        f"In the {review.year} accident year{whose(review, portfolio)}, {'; '.join(filter(None, clauses))}.",
        abs(cost.iloc[-1] - cost.iloc[0]),
        direction(cost.iloc[-1], cost.iloc[0]),
        f"experience.{portfolio.key}",
    )


def points(review: Review, portfolio: Portfolio, years: pd.DataFrame) -> Sentence:
    """The change in a year's cost over the period, and its two parts."""
    known = years.dropna(subset="real_incurred_cost")
    if len(known) < 2:
        return None
    if is_noise(costs := known["real_incurred_cost"]):
        return (
            f"Since {known.index[0]}, a year's claims have cost {span(costs, amounts(review))} "
            f"{footing(portfolio)}, with no clear trend."
        )
    first, last = known.iloc[0], known.iloc[-1]
    cost, claims, size = (
        moved(last[name], first[name], 0) for name in ("real_incurred_cost", "claims", "average_size")
    )
    return [
        f"From {known.index[0]} to {known.index[-1]}, the cost of a year's claims {cost} {footing(portfolio)}.",
        bool(first["claims"] > 0 and last["claims"] > 0)
        and f"Over those years the number of claims {claims}, and their average size {size}.",
    ]


def claims_title(portfolio: Portfolio, claims: pd.Series) -> str:
    return feature(f"The number of {lower(portfolio.kinds.get('all', 'Claims'))}", claims)


def claims(counts: pd.DataFrame) -> Sentence:
    total = counts.sum(axis=1, min_count=1).dropna()
    return len(total) > 0 and [
        latest("The number of claims", total, count),
        bool(counts["ibnr"].iloc[-1] >= 0.5)
        and f"It includes {count(counts['ibnr'].iloc[-1])} that we expect still to be reported.",
    ]


def shares_title(shares: pd.DataFrame) -> str:
    """It names the kind of claim whose share moved most."""
    if (known := shares.dropna(how="all")).empty:
        return ""
    kind = (known.ffill().iloc[-1] - known.bfill().iloc[0]).abs().fillna(0.0).idxmax()
    return feature(f"The share of {lower(str(kind))}", known[kind], percent0)


def shares(shares: pd.DataFrame) -> Sentence:
    if (known := shares.dropna()).empty:
        return None
    parts = listed(f"{lower(str(kind))} are {percent0(share)}" for kind, share in known.iloc[-1].items())
    return f"For {known.index[-1]}, {parts} of all claims."


def frequency(review: Review, per_million: pd.Series) -> Sentence:
    return [
        latest("Claim frequency", per_million, partial(_per_million, review)),
        "That measure takes out the growth of the workforce.",
    ]


def size(review: Review, portfolio: Portfolio, sizes: pd.Series) -> Sentence:
    return [
        latest("The average size", sizes, amounts(review)),
        "It is in current values, so any growth is growth above wages."
        if is_real(portfolio)
        else "Past payments are not indexed, so any growth includes inflation.",
    ]


def cost(review: Review, years: pd.DataFrame) -> Sentence:
    paid, whole = years.iloc[-1][["real_paid", "real_incurred_cost"]]
    return [
        latest("The incurred cost", years["real_incurred_cost"], amounts(review)),
        bool(0 <= paid < whole) and f"Of that, {percent0(1 - paid / whole)} is still an estimate.",
    ]


def payments(review: Review, portfolio: Portfolio, comparable: pd.DataFrame) -> Sentence:
    """With fewer than two years to compare, it says which accident years the latest covers."""
    if len(comparable) > 1:
        return latest(f"{upper(footing(portfolio))}, the amount paid", comparable.sum(axis=1), amounts(review))
    paid = payments_by_group(portfolio, real=True).sum(axis=1)
    return len(paid) > 0 and [
        f"In {paid.index[-1]}, {amounts(review)(paid.iloc[-1])} was paid on accident years from "
        f"{portfolio.accident_years[0]} on, {footing(portfolio)}.",
        len(paid) > 1 and "Earlier financial years cover fewer accident years, and so cannot be compared.",
    ]


def largest_part(parts: pd.Series, whole: str) -> str:
    """A chart's title for amounts by name."""
    if not parts.sum() > 0:
        return upper(whole)
    return f"The largest part of {whole} is {lower(str(parts.idxmax()))}, at {percent0(parts.max() / parts.sum())}"


def _per_million(review: Review, frequency: float) -> str:
    return f"{ratio(frequency)} per {review.description.currency}1m of wages"
