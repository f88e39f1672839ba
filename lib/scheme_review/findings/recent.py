"""The trends that close the key findings: past premium rates, and the last five years."""

from __future__ import annotations

from functools import partial

import pandas as pd

from scheme_review.analysis.experience import accident_years, financial_years, loss_ratios
from scheme_review.findings import premium
from scheme_review.findings.finding import Sentence
from scheme_review.findings.trends import feature, latest, record
from scheme_review.findings.words import amounts, count, either, footing, lower, percent0, percent2, quantity, upper
from scheme_review.pricing.history import RISK_COST
from scheme_review.review.review import Review
from scheme_review.valuation.valuation import Valuation


def rates_notes(review: Review, lines: pd.DataFrame) -> Sentence:
    forecasts = lines.filter(like="Forecast").count().sum() > 1
    return [
        "data/rate_history" in review.tables and "Past rates that were not given follow from the changes since.",
        bool(forecasts) and "The forecast line starts from the rate that last year's review forecast.",
    ]


def rates_title(review: Review, lines: pd.DataFrame) -> str:
    """It follows the longest line, and the rate needed where two are as long."""
    if lines.empty:
        return ""
    name = str(lines.count()[::-1].idxmax())
    subjects = {"Charged": "The rate charged", RISK_COST: "The risk cost"}
    shown = partial(premium.rate_text, review) if name == "Recommended" else percent2
    return feature(subjects.get(name, f"The {lower(name)} rate"), lines[name], shown)


def rates(review: Review, lines: pd.DataFrame) -> Sentence:
    """The latest rate charged or risk cost, or else where the coming year's rate stands among past ones."""
    if "Charged" in lines and lines["Charged"].notna().any():
        return latest("The rate charged", lines["Charged"], percent2, relative=False)
    if RISK_COST in lines:
        return latest("The risk cost as a share of wages", lines[RISK_COST], percent2, relative=False)
    past = lines.iloc[:, -1].dropna() if lines.size else pd.Series(dtype=float)
    if len(past) < 2:
        return None
    way = 1 if past.iloc[-1] >= past.iloc[-2] else -1
    beyond = past.index[:-1][way * past.iloc[:-1] >= way * past.iloc[-1]]
    if beyond.empty:
        return f"The latest rate is the {either(way, 'highest', 'lowest')} shown."
    return f"The latest rate is the {either(way, 'highest', 'lowest')} since the year ending {beyond[-1]}."


def recent_years(review: Review, valuation: Valuation) -> pd.DataFrame:
    """The main measures of the last five years, with the years across."""
    years, money = accident_years(valuation), amounts(review, valuation.provision.gross)
    flows = financial_years(valuation)
    flows = flows if valuation.portfolio.open_ended else flows.iloc[:0]  # Otherwise older years are missing.
    measures = {
        "Claims incurred": (years["claims"], count),
        "Average claim size": (years["average_size"], amounts(review)),
        "Incurred cost": (years["real_incurred_cost"], money),
        "Loss ratio": (loss_ratios(review, valuation)["current"], percent0),
        "Paid in the year, on all claims": (flows["real_paid"], money),
        "Claims active at the year end": (flows["claims_active"], count),
    }
    cells = {
        year: {label: quantity(values.get(year), shown) for label, (values, shown) in measures.items()}
        for year in years.index[-5:]
    }
    return pd.DataFrame(cells).dropna(how="all").dropna(axis=1, how="all")


def loss_ratio(review: Review, valuation: Valuation) -> Sentence:
    ratios, values = loss_ratios(review, valuation)["current"].dropna(), upper(footing(valuation.portfolio))
    if ratios.empty:
        cost = accident_years(valuation)["real_incurred_cost"].dropna().tail(5)
        return f"{feature(f'{values}, the incurred cost', cost)}."
    sentence = f"{values}, claims from {ratios.index[-1]} take {percent0(ratios.iloc[-1])} of that year's premium"
    return f"{', '.join(filter(None, (sentence, record(ratios))))}."
