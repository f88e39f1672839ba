"""The terms that a report uses."""

from __future__ import annotations

from collections.abc import Collection

import pandas as pd

from scheme_review.analysis.experience import exposure_of, held_provision
from scheme_review.findings.premium import rate_name
from scheme_review.review.review import Review

# Each term, what a report must have to use it, and its meaning.
TERMS = (
    ("Accident year", "", "The year in which an injury happened, whenever its claim is reported or paid"),
    ("Active claim", "claims_active", "A claim that has been reported and is not finalised"),
    ("Back-test", "valuation", "A projection from an earlier year's data, set beside what was then paid"),
    ("Basis", "", "The methods and assumptions chosen for a valuation or a premium"),
    ("Break-even premium", "break_even", "The premium that pays for claims and expenses and leaves no profit"),
    ("Case estimate", "case_estimates", "A claim manager's estimate of what is still to be paid on one claim"),
    ("Central estimate", "provision", "The mean of the possible outcomes, after reinsurance "
"and with handling expenses"),
    ("Chain ladder", "valuation", "A projection which assumes that totals keep growing in the ratios seen before"),
    ("Coefficient of variation", "margin", "The standard deviation of an outcome over its mean"),
    ("Credibility", "class_rates", "The weight given to a class's own experience, against that of its wider industry"),
    ("Current values", "", "The prices of the valuation date"),
    ("Development year", "valuation", "The number of years from the accident year to the year of a report or payment"),
    ("Discounting", "valuation", "Lowering a future payment by the interest that can be earned until it is due"),
    ("Earlier", "earlier", "As a row of a table, all accident years older than the other rows"),
    ("Finalisation rate", "claims_active", "The share of the claims handled in a year that were closed in it"),
    ("Financial year", "", "The year in which a claim was reported or a payment made"),
    ("Frequency", "wages", "Claims for each unit of wages"),
    ("Funding ratio", "held", "The provision held, over our central estimate"),
    ("Handling expenses", "provision", "The cost of managing claims until they are closed"),
    ("IBNR", "claims_reported", "Claims incurred but not yet reported"),
    ("Incurred cost", "", "What has been paid on an accident year, plus what is outstanding"),
    ("Loss ratio", "loss_ratio", "The cost of claims over premium"),
    ("Outstanding claims", "valuation", "What is still to be paid on accidents up to the valuation date"),
    ("Provision", "provision", "The central estimate plus the risk margin"),
    ("Real rate", "valuation", "The discount rate net of wage inflation"),
    ("Relativity", "class_rates", "A class's cost for each dollar of wages, where the scheme's average is 1"),
    ("Risk cost", "risk_cost", "The discounted cost of a year's claims, before expenses and margin"),
    ("Risk margin", "margin", "An amount added to the central estimate to raise the chance that it is enough"),
    ("Superimposed inflation", "superimposed", "Growth in claim costs above the growth in wages"),
    ("Tail", "valuation", "Payments or reports after the last development year that the data shows"),
    ("Triangle", "valuation", "A table of past experience by year and development"),
    ("Ultimate", "", "The final total, once every claim has been reported and paid"),
)  # fmt: skip


def terms(review: Review, sections: Collection[str]) -> pd.Series:
    """The meaning of each term that a report with these sections has a use for."""
    valued, priced = review.valued, "premium" in review.bases
    exposure = exposure_of(review, review.insured).notna().any()
    has = {
        "valuation": valued,
        "provision": any(portfolio.basis.provision for portfolio in valued),
        "margin": any(portfolio.basis.risk_margin for portfolio in valued),
        "held": any(held_provision(portfolio) for portfolio in valued),
        "earlier": any(p.first_separate_year > p.accident_years[0] or p.basis.older_years for p in valued),
        "wages": exposure["wages"],
        "loss_ratio": priced or exposure["premium"] or not valued,
        "break_even": "hindsight" in sections or (priced and rate_name(review).startswith("break-even")),
        "risk_cost": {"premium", "hindsight"} & set(sections),
        "superimposed": valued or priced,
        "case_estimates": not valued,
    }
    used = {"", *sections, *(name for name, wanted in has.items() if wanted)}
    used |= {name for portfolio in valued for name in portfolio.triangles}
    return pd.Series({term: meaning for term, need, meaning in TERMS if need in used})
