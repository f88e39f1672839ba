"""Settings of a basis, and their values, as a reader would have them."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import pandas as pd
from pydantic import BaseModel

from scheme_review.findings.models import short_name
from scheme_review.findings.words import lower, percent, upper
from scheme_review.review.portfolio import Portfolio
from scheme_review.review.review import Review
from scheme_review.review.selection import Selection
from scheme_review.valuation.models import MODELS
from scheme_review.valuation.valuation import selection_sets

# The settings that hold rates and shares. A block's name covers everything in it.
PERCENTAGES = {
    *("superimposed", "weights", "change", "first_year_share", "rates", "utilisation", "decay"),
    *("claims_handling", "risk_margin", "new_year", "shares", "wage_inflation", "discount"),
    *("future_rate", "growth", "inflation", "rate", "expenses", "levies", "margin", "reform"),
    *("required_margin", "unearned_share", "market_discount", "average_rate", "share_of_wages"),
    *("relativity_cap", "minimum_rate", "maximum_rate", "movement_cap", "trend"),
    *("investment_return", "contribution_rate", "target_ratio"),
}


def setting_label(review: Review, path: Sequence[str]) -> str:
    """A setting's path, which starts with its basis file, in words."""
    file, *parts = map(str, path)
    portfolio = review.portfolios.get(file)
    words = [portfolio.name if portfolio else upper(file)]
    for parent, part in zip([file, *parts], parts, strict=False):
        if portfolio and parent == "groups":
            words.append(lower(portfolio.groups.get(part, part)))
        elif part in MODELS:
            words.append(short_name(part, in_sentence=True))
        elif part[:1].isdigit() and parent not in ("overrides", "benefit_changes"):
            words.append(
                f"{'accident year' if part[:4].isdigit() and part[3:] else 'development'} {part}"
            )
        elif part not in ("groups", "select"):
            words.append("superimposed inflation" if part == "superimposed" else _spaced(part))
    return f"{words[0]}: {', '.join(words[1:])}"


def setting_text(path: Sequence[str], value: object) -> str:
    """
    >>> setting_text(["insurers", "weights", "0-1"], {"ppac": 0.7, "ppci": 0.3})
    'PPAC 70%, PPCI 30%'
    """
    match value:
        case Selection():
            return value.describe().replace("all-year", "All-year")
        case BaseModel():
            given = value.model_fields_set - {"reason", "label"}
            if given == {"value"}:
                return setting_text(path, dict(value)["value"])
            return setting_text(path, {name: part for name, part in value if name in given})
        case Mapping():
            parts = (
                f"{_name(str(name))} {setting_text([*path, name], v)}" for name, v in value.items()
            )
            return ", ".join(parts) or "none"
        case tuple():
            return "; ".join(setting_text(path, part) for part in value) or "none"
        case bool():
            return "yes" if value else "no"
        case float() if PERCENTAGES & set(path[1:]) and _is_share(path):
            return f"{value * 100:.6g}%"
        case float() if "ratio" in path and abs(value) < 5:  # More is an amount for each worker.
            return f"{value * 100:.6g}%"
        case float():
            return f"{value:,.12g}"
    return "not set" if value is None else _spaced(str(value))


def rates_text(rates: pd.Series) -> str:
    """A curve of forward rates, by its two ends.

    >>> rates_text(pd.Series([0.02, 0.03, 0.04])), rates_text(pd.Series([0.02]))
    ('2.00% in year 1, to 4.00% from year 3', '2.00% a year')
    """
    first, last = percent(rates.iloc[0], 2), percent(rates.iloc[-1], 2)
    flat = (rates == rates.iloc[0]).all()
    return f"{first} a year" if flat else f"{first} in year 1, to {last} from year {len(rates)}"


def figure_format(changes: pd.Series) -> str:
    """The coarsest format in which no change shows as nil."""
    smallest = changes[changes != 0].abs().min()
    return "factor4" if smallest < 0.01 else "ratio" if smallest < 1 else "count"


def selection_label(portfolio: Portfolio, name: str, with_portfolio: bool = False) -> str:
    """A selection's name, such as `weekly.ppac` or `total.pce_payout`, in words."""
    label = selection_sets(portfolio)[name].label
    return f"{portfolio.name}: {label}" if with_portfolio else label


def _is_share(path: Sequence[str]) -> bool:
    return not {"capital_multiples", "select", "inflation_years", "superimposed_years"} & set(path)


def _name(name: str) -> str:
    return short_name(name) if name in MODELS else _spaced(name)


def _spaced(name: str) -> str:
    return name.replace("_", " ")
