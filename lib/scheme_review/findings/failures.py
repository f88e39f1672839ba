"""The tests of a review's results, and the finding for each one that fails."""

from __future__ import annotations

from collections.abc import Iterator

import pandas as pd

from scheme_review.analysis.experience import fitted_trends, held_provision, reconciliations
from scheme_review.analysis.second_opinion import back_test, methods, ranges
from scheme_review.analysis.second_opinion.history import History, adopted_alike, history_of
from scheme_review.analysis.second_opinion.refusals import Attempts
from scheme_review.findings.finding import Finding
from scheme_review.findings.words import (
    against,
    amounts,
    assumed,
    chance,
    direction,
    lower,
    party,
    percent,
    percent0,
    span,
    whose,
    year_name,
)
from scheme_review.pricing.forecast import forecast, premium_basis
from scheme_review.pricing.hindsight import break_even
from scheme_review.pricing.history import has_hindsight
from scheme_review.pricing.profit import accident_year_profit
from scheme_review.review.review import Review
from scheme_review.review.second_opinion import SecondOpinionBasis
from scheme_review.review.years import TOTAL
from scheme_review.valuation.valuation import Valuation, value

OUTSIDE_RANGE = 0.02  # Beyond the nearest method.
FROM_ONE_METHOD = 0.05  # One method has no range.
SHORT_OF_AIM = 0.05  # In points of chance, under any one method.
UNLIKELY = 1 / 3  # With no margin, the chance of being enough should be about a half.
BACK_TEST_MISS = 0.10
TREND_GAP = 0.04  # A year, between the superimposed inflation fitted and adopted.
TREND_SHARE = 0.10  # Of the estimate. A smaller payment group is not tested.
TREND_YEARS = 4
RECONCILED = 0.05  # Of the other source's total, in all and for any one year.

# Each test's name in `responses`, after its portfolio's if it has one, and what it is about.
PORTFOLIO_TESTS = {
    "range": "the estimate against other methods",
    "sufficiency": "the chance of having enough",
    "back_test": "a back-test",
    "trend": "the trend in real costs",
    "funding": "the provision held",
}
SCHEME_TESTS = {
    "premium.break_even": "premium against break-even",
    "data.reconciliation": "the reconciliation of the data",
}


def failed_tests(review: Review) -> list[Finding]:
    """Every test that fails, with the most money at stake first."""
    found = [under_break_even(review), unreconciled(review)]
    for portfolio in review.valued:
        valuation, history = value(portfolio), history_of(review, portfolio)
        found += [
            outside_range(review, valuation, history),
            insufficient(review, valuation, history),
            back_test_miss(review, valuation),
            trend_gap(review, valuation),
            underfunded(review, valuation),
        ]
    return sorted(filter(None, found), key=lambda finding: -finding.size)


def test_names(review: Review) -> dict[str, str]:
    """Every test that a review could fail."""
    keys = review.description.portfolios
    return {f"{key}.{name}": about for key in keys for name, about in PORTFOLIO_TESTS.items()} | SCHEME_TESTS


def outside_range(review: Review, valuation: Valuation, history: History) -> Finding | None:
    totals, key = methods.estimates(history, Attempts()).sum(), valuation.portfolio.key
    adopted = adopted_alike(valuation, history.paid).sum()
    if totals.empty:
        return None
    nearest = min(max(adopted, totals.min()), totals.max())
    tolerance = OUTSIDE_RANGE if len(totals) > 1 else FROM_ONE_METHOD
    if abs(adopted - nearest) <= max(tolerance * abs(nearest), 0.5):
        return None
    money = amounts(review, adopted)
    others = "the nearest of the other methods" if len(totals) > 1 else "the one other method that works"
    sentence = (
        f"On the accident years that other methods can test, the estimate{whose(review, valuation.portfolio)} is "
        f"{money(adopted)}, {against(adopted, nearest)} {others}, which gives {money(nearest)}."
    )
    return Finding(
        f"{key}.range", sentence, abs(adopted - nearest), direction(adopted, nearest), f"second_opinion.{key}"
    )


def insufficient(review: Review, valuation: Valuation, history: History) -> Finding | None:
    portfolio, attempts = valuation.portfolio, Attempts()
    settings, basis = review.basis(SecondOpinionBasis) or SecondOpinionBasis(), portfolio.basis.risk_margin
    tried: list[ranges.Distribution | None] = [
        attempts.run("", ranges.mack_range, history),
        attempts.run("", ranges.bootstrap_range, history, settings.runs, settings.seed),
        attempts.run("", ranges.blend_range, history, settings.systemic_variation),
    ]
    amount = adopted_alike(valuation, history.paid).sum() * (1 + valuation.provision.margin_rate)
    outcomes = list(filter(None, tried))
    chances = pd.Series([outcome.chance_within(amount) for outcome in outcomes], dtype=float).round(2)
    aim = basis.sufficiency if basis else 0.5
    short = chances.max() < aim or chances.min() < aim - SHORT_OF_AIM if basis else chances.max() < UNLIKELY
    if not short:
        return None
    tested = f"the estimate{whose(review, portfolio)}{' with its risk margin' if basis else ', which has no margin,'}"
    sentence = (
        f"Other methods put the chance that {tested} is enough at {span(chances, chance)}, "
        f"against {f'an aim of {percent0(aim)}' if basis else 'about 50% for a central estimate'}."
    )
    shortfall = max(outcome.quantile(aim) for outcome in outcomes) - amount
    return Finding(f"{portfolio.key}.sufficiency", sentence, abs(shortfall), -1, f"second_opinion.{portfolio.key}")


def back_test_miss(review: Review, valuation: Valuation) -> Finding | None:
    portfolio = valuation.portfolio
    results = back_test.totals(back_test.back_tests(portfolio, Attempts()))
    misses = (results["ratio"] - 1).abs()[results["projected"] > 0]
    if not misses.max() > BACK_TEST_MISS:
        return None
    year = misses.idxmax()
    projected, actual = results["projected"][year], results["actual"][year]
    sentence = (
        f"In a back-test{whose(review, portfolio)}, payments after {year} were {against(actual, projected)} "
        "what the same models would then have projected."
    )
    return Finding(
        f"{portfolio.key}.back_test",
        sentence,
        abs(actual - projected),
        direction(actual, projected),
        f"second_opinion.{portfolio.key}",
    )


def trend_gap(review: Review, valuation: Valuation) -> Finding | None:
    """A group fails only if every one of its models is far out, on the same side."""
    portfolio, fits = valuation.portfolio, fitted_trends(valuation)
    fits = fits[(fits["share"] >= TREND_SHARE) & (fits["years"] >= TREND_YEARS)]
    clauses, effects = [], []
    for group, rows in fits.groupby("group", sort=False):
        gaps = rows["fitted"] - rows["adopted"]
        if gaps.min() > TREND_GAP or gaps.max() < -TREND_GAP:
            clauses.append(
                f"{span(rows['fitted'], percent)} a year for {lower(portfolio.groups[str(group)])}, against "
                f"{span(rows['adopted'], assumed)} adopted"
            )
            cash = valuation.groups[str(group)].adopted.sum()
            effects.append(gaps.mean() * (cash * (cash.index - 0.5)).sum())  # To first order.
    if not clauses:
        return None
    sentence = f"Past growth in real costs{whose(review, portfolio)} fits at {'; and '.join(clauses)}."
    way = 1 if max(effects, key=abs) > 0 else -1
    return Finding(
        f"{portfolio.key}.trend", sentence, sum(map(abs, effects)), way, f"statistics.{portfolio.key}.trends"
    )


def underfunded(review: Review, valuation: Valuation) -> Finding | None:
    portfolio, central = valuation.portfolio, valuation.provision.central
    if (held := held_provision(portfolio)) is None or direction(held, central) >= 0:
        return None
    sentence = (
        f"The provision held by {party(portfolio)} is {amounts(review, central)(central - held)} "
        "short of our central estimate."
    )
    return Finding(f"{portfolio.key}.funding", sentence, central - held, -1, f"liabilities.{portfolio.key}.held")


def under_break_even(review: Review) -> Finding | None:
    """The coming year's premium, and the newest accident year's, against what each costs."""
    basis, found = premium_basis(review), []
    if (basis.margin or 0.0) < 0:
        shortfall = -(drivers := forecast(review)).amount(drivers.margin)
        found.append(
            (
                f"The coming year's premium is set {amounts(review)(shortfall)} below break-even.",
                shortfall,
                "premium.premium",
            )
        )
    found += _past_shortfall(review)
    if not found:
        return None
    said, sizes, exhibits = zip(*found, strict=True)
    return Finding("premium.break_even", " ".join(said), sum(sizes), -1, exhibits[-1])


def _past_shortfall(review: Review) -> Iterator[tuple[str, float, str]]:
    basis, past = premium_basis(review), pd.DataFrame()
    if has_hindsight(review):
        past, exhibit = (
            break_even(review, value(review.insured), basis).dropna(subset="surplus"),
            "hindsight.break_even",
        )
    if past.empty and basis.profit and review.insured.groups:
        years = accident_year_profit(review, value(review.insured), basis.profit).loc[: review.year]
        past, exhibit = (
            pd.DataFrame({"charged": years["premium"], "surplus": years["profit"]}),
            "performance.accident_years",
        )
    if past.empty:
        return
    charged, surplus = past.iloc[-1][["charged", "surplus"]]
    if direction(charged, charged - surplus) < 0:
        run = int((past["surplus"][::-1] < 0).cummin().sum())
        sentence = (
            f"The premium charged for {past.index[-1]} was {amounts(review, charged)(-surplus)}, or "
            f"{percent(surplus / (surplus - charged))}, below break-even."
        )
        yield sentence + f" It has fallen short for {run} years running." * (run > 1), -surplus, exhibit


def is_reconciled(rows: pd.DataFrame) -> bool:
    return bool(rows["difference"].abs().max() <= RECONCILED * abs(rows["comparison"][TOTAL]))


def reconciliation_gap(rows: pd.DataFrame) -> str:
    """How far the database is from the other source: in total, or else in the year that fails."""
    row, where = TOTAL, "in total"
    if abs(rows["relative"][TOTAL]) <= RECONCILED and not is_reconciled(rows):
        row = rows["difference"].abs().idxmax()
        where = f"for {year_name(row)}"
    return f"{against(rows['database'][row], rows['comparison'][row])} the other source {where}"


def unreconciled(review: Review) -> Finding | None:
    failed = {name: rows for name, rows in reconciliations(review).items() if not is_reconciled(rows)}
    if not failed:
        return None
    parts = " ".join(f"{name}: the database is {reconciliation_gap(rows)}." for name, rows in failed.items())
    gap = max((rows["difference"][TOTAL] for rows in failed.values()), key=abs)
    return Finding(
        "data.reconciliation", f"Some of the data does not reconcile. {parts}", abs(gap), direction(gap, 0), "data"
    )
