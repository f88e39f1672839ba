"""The names of the files that a review folder may hold."""

from __future__ import annotations

from scheme_review.review.classes import ClassesBasis
from scheme_review.review.description import Description, PortfolioDescription
from scheme_review.review.fields import BasisFile
from scheme_review.review.layouts import PORTFOLIO_TABLES, SCHEME_TABLES
from scheme_review.review.portfolio import claims_file
from scheme_review.review.premium import PremiumBasis
from scheme_review.review.second_opinion import SecondOpinionBasis
from scheme_review.review.triangle import Kind

LAST_YEAR = "prior/review/"
SCHEME_BASES: dict[str, type[BasisFile]] = {
    "premium": PremiumBasis,
    "classes": ClassesBasis,
    "second_opinion": SecondOpinionBasis,
}


def triangle_kinds(description: PortfolioDescription) -> dict[str, Kind]:
    """Every triangle that a portfolio's folder may hold."""
    kinds: dict[str, Kind] = {}
    for group in (*description.groups, "total"):
        for name in (f"payments_{group}", f"settled_cost_{group}"):
            kinds[name] = kinds[f"current_values/{name}"] = "incremental"
        kinds[f"case_estimates_{group}"] = "balance"
        kinds[f"incurred_{group}"] = "incremental"
    for kind in ("all", *description.claims):
        kinds[claims_file(kind)] = kinds[f"claims_settled_{kind}"] = "incremental"
    kinds["hindsight_payments"] = kinds["incurred"] = kinds["claims_closed"] = "incremental"
    return kinds | dict.fromkeys(("claims_active", "case_estimates", "held_ibnr"), "balance")


def table_names(description: Description) -> list[str]:
    """Every table that the review could read, by its path without the ending."""
    names = [*SCHEME_TABLES, *(f"data/extra/{name}" for name in description.extra_tables)]
    for key, portfolio in description.portfolios.items():
        names += [f"data/{key}/{name}" for name in (*PORTFOLIO_TABLES, *triangle_kinds(portfolio))]
    return names


def basis_files(description: Description) -> list[str]:
    return [f"basis/{name}.yml" for name in (*SCHEME_BASES, *description.portfolios)]
