"""What the report says of the risk margin, and of what could move the estimate and the rate."""

from __future__ import annotations

from collections.abc import Mapping

import pandas as pd

from scheme_review.analysis.sensitivities import describe
from scheme_review.findings.finding import Finding, Sentence
from scheme_review.findings.liabilities import level_name
from scheme_review.findings.words import amounts, assumed, count, either, listed, lower, percent, percent0, whose
from scheme_review.pricing.forecast import premium_basis
from scheme_review.review.basis import RiskMargin, Shock
from scheme_review.review.review import Review
from scheme_review.valuation.valuation import Valuation

ADDED = {
    "discount": "discount rates were",
    "inflation": "wage inflation were",
    "superimposed": "superimposed inflation were",
    "forecast_superimposed": "superimposed inflation were",
}
SCALED = {
    "payments": "every payment were",
    "finalisation": "finalisation rates were",
    "first_reporting": "the claims reported a year late were",
    "ibnr": "the claims yet to be reported were",
    "claims": "claim numbers were",
    "average_size": "the average claim size were",
}
# The result moves in step with these, so a case that has only them says nothing.
IDENTITIES = {"payments", "claims", "average_size", "margin", "expenses"}
MOST_RISKS = 2


def supposing(review: Review, name: str, shock: Shock) -> str:
    """A case as the start of a sentence, from what it changes or else from its label."""
    changed = _changes(shock)
    clauses = [
        f"{ADDED[setting]} {abs(size) * 100:g} point{'s' * (abs(size) > 0.01)} a year {either(size, 'higher', 'lower')}"
        if setting in ADDED
        else f"{SCALED[setting]} {assumed(abs(size))} {either(size, 'higher', 'lower')}"
        for setting, size in changed.items()
        if setting in ADDED | SCALED
    ]
    if set(changed) == {"group", "average_size"}:
        group, size = review.insured.groups[changed["group"]], changed["average_size"]
        return f"If the cost of {lower(group)} were {assumed(abs(size))} {either(size, 'higher', 'lower')}"
    if set(changed) == {"extra_claims", "extra_claim_size"}:
        size = amounts(review)(changed["extra_claim_size"])
        return f"If there were {count(changed['extra_claims'])} more claims of {size} each"
    if len(clauses) < len(changed) or not clauses:
        return f"In the case of {lower(describe(name, shock))}"
    return f"If {listed(dict.fromkeys(clauses))}"


def to_estimate(review: Review, valuation: Valuation, cases: pd.DataFrame) -> list[Finding]:
    portfolio, money = valuation.portfolio, amounts(review, valuation.provision.gross)
    return [
        Finding(
            f"{portfolio.key}.risk.{name}",
            f"{opening}, the estimate{whose(review, portfolio)} would rise by {money(cases['change'][name])}, "
            f"or {percent(cases['relative'][name])}.",
            cases["change"][name],
            1,
            f"uncertainty.{portfolio.key}.sensitivities",
        )
        for opening, name in _worst(
            review, portfolio.basis.sensitivities, cases["change"].where(cases["relative"].notna())
        )
    ]


def to_rate(review: Review, premium: float, cases: pd.DataFrame) -> list[Finding]:
    return [
        Finding(
            f"premium.risk.{name}",
            f"{opening}, the premium would need to be {percent(cases['relative'][name])} higher.",
            cases["relative"][name] * premium,
            1,
            "premium.sensitivities",
        )
        for opening, name in _worst(review, premium_basis(review).sensitivities, cases["relative"])
    ]


def newest_years(review: Review, valuation: Valuation) -> Sentence:
    discounted = valuation.outstanding("discounted")
    return (
        bool(len(discounted) > 2 and discounted.sum() > 0)
        and "Least is known of the two newest accident years, which are "
        f"{percent0(discounted.tail(2).sum() / discounted.sum())} "
        f"of the discounted estimate{whose(review, valuation.portfolio)}."
    )


def spread(cases: pd.DataFrame, subject: str) -> Sentence:
    """How far the cases reach, each way."""
    sizes = cases["relative"].dropna()
    ends = [(sizes.max(), "raise"), (-sizes.min(), "lower")]
    parts = [
        f"{way} {subject if not place else 'it'} by up to {percent(size)}"
        for place, (size, way) in enumerate(e for e in ends if e[0] >= 0.0005)
    ]
    return f"The cases tested {', or '.join(parts)}." if parts else f"No case tested moves {subject}."


def points(review: Review, valuation: Valuation, cases: pd.DataFrame) -> Sentence:
    basis, shocks = valuation.portfolio.basis.risk_margin, valuation.portfolio.basis.sensitivities
    worst = _worst(review, shocks, cases["relative"].abs())
    return [
        basis
        and f"The risk margin of {percent(valuation.provision.margin_rate)} aims at a "
        f"{percent0(basis.sufficiency)} chance that the provision is enough.",
        [
            f"{opening}, the estimate would be {percent(abs(cases['relative'][name]))} "
            f"{either(cases['relative'][name], 'higher', 'lower')}. That is the largest effect "
            "of any case that does not simply scale the payments."
            for opening, name in worst[:1]
        ],
    ]


def margins(review: Review, valuation: Valuation, levels: pd.Series, margins: pd.Series) -> Sentence:
    extra = valuation.provision.central * (margins.iloc[-1] - valuation.provision.margin_rate)
    money = amounts(review, valuation.provision.gross)
    if extra < 0.5:
        return "The margin grows with the coefficient of variation, which measures how widely the outcome may spread."
    return f"To aim at a chance of {assumed(levels.iloc[-1])} would take a further {money(extra)}."


def levels(basis: RiskMargin) -> pd.Series:
    """Each chance of being enough that is shown, by its name in the results."""
    return pd.Series({level_name(level): level for level in sorted({basis.sufficiency, *basis.also_shown})})


def level_labels(levels: pd.Series) -> dict[str, str]:
    return levels.map(assumed).to_dict()


def margins_title(basis: RiskMargin) -> str:
    return f"Risk margins at a coefficient of variation of {assumed(basis.coefficient_of_variation)}"


def _changes(shock: Shock) -> dict:
    return {name: value for name, value in shock if name != "label" and value != type(shock).model_fields[name].default}


def _worst(review: Review, shocks: Mapping[str, Shock], sizes: pd.Series) -> list[tuple[str, str]]:
    """The opening words and the name of the most adverse cases, with no identity and no repeat."""
    found: dict[str, str] = {}
    for name in sizes[sizes > 0].sort_values(ascending=False, kind="stable").index:
        if not set(_changes(shocks[name])) <= IDENTITIES:
            found.setdefault(supposing(review, name, shocks[name]), name)
    return list(found.items())[:MOST_RISKS]
