"""What the one short chapter of a small portfolio says."""

from __future__ import annotations

import pandas as pd

from scheme_review.analysis.experience import held_provision
from scheme_review.findings import experience, liabilities, movement
from scheme_review.findings.finding import Sentence
from scheme_review.findings.words import amounts, cited, party, percent, percent0, quantity
from scheme_review.review.review import Review
from scheme_review.valuation.valuation import Valuation, value


def in_brief(review: Review, valuation: Valuation) -> Sentence:
    """A small portfolio's findings, apart from its result, which the key findings give."""
    return [
        movement.revision(review, valuation),
        liabilities.funding(review, valuation) or liabilities.against_held(review, valuation),
        experience.standing_now(review, valuation),
    ]


def share_of_scheme(review: Review, valuation: Valuation) -> Sentence:
    whole = sum(value(each).provision.gross for each in review.valued)
    share = percent(valuation.provision.gross / whole) if whole else "none"
    return [
        f"The claims of {party(valuation.portfolio)} are {share} of the scheme's outstanding claims.",
        cited("The appendices give the detail.", f"liabilities.{valuation.portfolio.key}"),
    ]


def main_results(review: Review, valuation: Valuation) -> pd.DataFrame:
    """For this year and as far as it is known for last year."""
    portfolio, ours, money = (valuation.portfolio, valuation.provision, amounts(review, valuation.provision.gross))
    last, held = review.prior.by_name(f"{portfolio.key}.provision"), held_provision(portfolio)
    rows = {
        "Outstanding claims, inflated and discounted": (ours.gross, liabilities.last_estimate(review, portfolio), money)
    }
    if portfolio.basis.provision:
        rows["Central estimate"] = (ours.central, last.get("central"), money)
        rows["Risk margin"] = (ours.margin_rate, liabilities.last_margin(review, portfolio), percent)
        rows["Provision"] = (ours.total, last.get("total"), money)
    if held is not None and ours.central:
        rows["Funding ratio"] = (held / ours.central, review.prior.get(f"{portfolio.key}.funding_ratio"), percent0)
    cells = {label: (quantity(now, shown), quantity(before, shown)) for label, (now, before, shown) in rows.items()}
    return pd.DataFrame.from_dict(cells, orient="index", columns=["This year", "Last year"])
