"""What the report says of the models, side by side."""

from __future__ import annotations

import pandas as pd

from scheme_review.analysis.comparison import ADOPTED
from scheme_review.findings.finding import Sentence
from scheme_review.findings.models import model_name, short_name
from scheme_review.findings.words import amounts, listed, lower, percent0, percent2, span
from scheme_review.review.portfolio import Portfolio
from scheme_review.review.review import Review
from scheme_review.review.years import EARLIER, TOTAL
from scheme_review.valuation.models import MODELS, models_of


def headings(table: pd.DataFrame) -> dict[str, str]:
    return {name: "Adopted" if name == ADOPTED else short_name(name) for name in table}


def whole_range(review: Review, estimates: pd.DataFrame) -> Sentence:
    adopted, models = estimates.loc[TOTAL, ADOPTED], estimates.loc[TOTAL].drop(ADOPTED).dropna()
    if len(models) < 2:
        return None
    money = amounts(review, adopted)
    if money(models.min()) == money(models.max()) == money(adopted):
        return f"The models agree on outstanding claims of {money(adopted)} in current values."
    place = "above" if adopted > models.max() + 0.5 else "below" if adopted < models.min() - 0.5 else "within"
    return (
        f"Taken one at a time, the models put outstanding claims at {span(models, money)} in current values. "
        f"The adopted estimate of {money(adopted)} is {place} that range."
    )


def rests_on(shares: pd.Series) -> Sentence:
    """
    >>> rests_on(pd.Series({"ppci": 1.0, "cape_cod": 0.0}))
    'The estimate rests on payments per claim incurred alone.'
    """
    used = shares[shares > 0]
    if len(used) < 2:
        return bool(len(used)) and f"The estimate rests on {model_name(used.index[0])} alone."
    parts = (f"{percent0(share) if share >= 0.005 else 'under 1%'} on {model_name(n)}" for n, share in used.items())
    return f"By amount, the weight is {listed(parts)}."


def widest_year(review: Review, estimates: pd.DataFrame) -> Sentence:
    return _widest(review, estimates.drop(TOTAL), {EARLIER: "the oldest years"}, estimates.loc[TOTAL, ADOPTED])


def widest_group(review: Review, portfolio: Portfolio, totals: pd.DataFrame) -> Sentence:
    names = {group: lower(name) for group, name in portfolio.groups.items()}
    return _widest(review, totals, names, totals[ADOPTED].sum())


def estimate_notes(portfolio: Portfolio, estimates: pd.DataFrame) -> Sentence:
    basis, models = portfolio.basis, estimates.drop(columns=ADOPTED)
    everywhere = all(name in models_of(portfolio, group) for name in models for group in portfolio.groups)
    added = [
        *(["benefit changes"] if basis.benefit_changes else []),
        *(["the allowance for large claims"] if basis.large_claims else []),
        *(["the amount given for older years"] if basis.older_years else []),
    ]
    selected = sorted({year for group in basis.groups.values() for year in group.ultimates})
    initials = [f"{MODELS[name].short} is {MODELS[name].title}" for name in models if MODELS[name].short.isupper()]
    return [
        bool(initials) and f"{listed(initials)}.",
        not everywhere and "A payment group that does not have a model keeps its adopted estimate in that column.",
        bool(added) and f"Every column includes {listed(added)}.",
        bool(selected) and f"The adopted estimate has a cost selected by judgement for {listed(selected)}.",
        bool((models.min(axis=1) < -0.5).any())
        and "Where a figure is negative, the model expects less than has been paid.",
        bool(models.isna().any(axis=None)) and "A blank is where a model has too little data.",
    ]


def newest_year(review: Review, implied: dict[str, pd.DataFrame], exposure: str) -> Sentence:
    """What the models imply for the latest accident year, which is the least known."""
    money = amounts(review)
    wordings = {
        "average_size": ("an average claim of {}", lambda size: money(float(f"{size:.3g}"))),
        "cost_ratio": ("a cost of {} per worker", money)
        if exposure == "workers"
        else (f"a cost of {{}} of {exposure}", percent2),
        "case_estimate_ratio": ("outstanding claims of {} times the case estimates", lambda times: f"{times:.2f}"),
    }
    parts = [
        words.format(span(latest, shown))
        for measure, (words, shown) in wordings.items()
        if len(latest := implied[measure].iloc[-1].drop(ADOPTED).dropna())
    ]
    return f"For {review.year}, the models imply {listed(parts)}." if parts else "The models imply these measures."


def measure_names(exposure: str) -> dict[str, str]:
    return {
        "average_size": "Average claim size",
        "cost_ratio": "Cost per worker" if exposure == "workers" else f"Cost as a share of {exposure}",
        "case_estimate_ratio": "Outstanding claims over case estimates",
    }


def _widest(review: Review, table: pd.DataFrame, names: dict[str, str], whole: float) -> str:
    models, money = table.drop(columns=ADOPTED), amounts(review, whole)
    gaps = (models.max(axis=1) - models.min(axis=1))[models.count(axis=1) > 1]
    if gaps.empty:
        return "No two models have the data to be compared."
    row = models.loc[gaps.idxmax()]
    if money(row.min()) == money(row.max()):
        return "The models agree closely throughout."
    return (
        f"The models differ most for {names.get(row.name, row.name)}, from {money(row.min())} by "
        f"{model_name(row.idxmin())} to {money(row.max())} by {model_name(row.idxmax())}."
    )
