"""Which results matter most, and which inputs and settings stand behind each."""

from __future__ import annotations

from dataclasses import dataclass
from fnmatch import fnmatchcase

from scheme_review.review.portfolio import Portfolio
from scheme_review.review.review import Review

_COUNTS = ("data/{P}/claims_*",)
_INDEX = ("data/wage_index", "data/{P}/wage_index", "basis/economic")
_GROUP = (*_COUNTS, *_INDEX, "data/{P}/*payments_{G}", "data/{P}/*settled_cost_{G}")
_CASES = ("data/{P}/case_estimates*",)
_VALUATION = (*_GROUP, *_CASES, "data/{P}/large_claims")
_EXPOSURE = ("data/exposure", "basis/exposure_development", "data/wage_index")
_MARKET = (
    "data/expenses",
    "data/*_rates",
    "data/rate_history",
    "data/price_index",
    "data/labour_*",
)
_PORTFOLIO = ("data/{P}/*", *_INDEX, *_EXPOSURE, "data/interest_rates")

_COUNTING = ("{P}.claims", "{P}.finalisation")
_MODELLING = (*_COUNTING, "{P}.indexing", "{P}.superimposed_inflation", "{P}.last_cash_flow_year")
_ADOPTING = (*_MODELLING, "{P}.groups.{G}", "{P}.benefit_changes")
_VALUING = (*_ADOPTING, "{P}.large_claims", "{P}.older_years")
_PROVIDING = (*_VALUING, "{P}.provision")

# A key's pattern, its tables and its settings. The first that fits is taken. P is the portfolio,
# G the payment group and M the model, or all of them where the key names none.
_RULES: tuple[tuple[str, tuple[str, ...], tuple[str, ...]], ...] = (
    ("economic.*", ("basis/economic",), ()),
    ("exposure.*", _EXPOSURE, ()),
    ("{P}.claims.*.frequency.*", (*_COUNTS, *_EXPOSURE), ("{P}.claims",)),
    ("{P}.claims.* {P}.observed.claims.* {P}.selected.claims.*", _COUNTS, ("{P}.claims",)),
    ("{P}.observed.finalisation.* {P}.selected.finalisation.*", _COUNTS, _COUNTING),
    (
        "{P}.observed.* {P}.selected.* {P}.model.*",
        (*_GROUP, *_CASES),
        (*_MODELLING, "{P}.groups.{G}.{M}"),
    ),
    ("{P}.blend.*", (*_GROUP, *_CASES), (*_MODELLING, "{P}.groups.{G}")),
    ("{P}.outstanding.*_with_expenses.*", _VALUATION, _PROVIDING),
    ("{P}.adopted.* {P}.outstanding.* {P}.cash_flow.* {P}.large_claims.*", _VALUATION, _VALUING),
    ("{P}.provision.* {P}.risk_margin.*", (*_VALUATION, "data/{P}/held_totals"), _PROVIDING),
    ("{P}.funding_ratio {P}.held.*", (*_VALUATION, "data/{P}/held*"), _PROVIDING),
    ("{P}.*", (*_PORTFOLIO, "prior/*"), ("{P}.*",)),
    (
        "premium.* profit.* market.*",
        (*_PORTFOLIO, *_MARKET, "prior/*"),
        (*_PROVIDING, "{P}.half_year", "premium.*"),
    ),
    (
        "classes.*",
        ("data/class*", *_PORTFOLIO, *_MARKET, "prior/*"),
        (*_PROVIDING, "premium.*", "classes.*"),
    ),
)


@dataclass(frozen=True)
class Behind:
    """Shell patterns. A table is a path with no ending, and a setting starts with its file."""

    tables: tuple[str, ...] = ("data/*", "basis/*", "prior/*")
    settings: tuple[str, ...] = ("*.*",)


def behind(key: str, review: Review) -> Behind:
    """What a figure can depend on. Where that is not known, everything."""
    parts = key.split(".")
    portfolio = review.portfolios.get(parts[0], review.insured)
    names = {"P": portfolio.key, **_group_and_model(parts, portfolio)}
    for keys, tables, settings in _RULES:
        if any(fnmatchcase(key, pattern) for pattern in keys.format(**names).split()):
            return Behind(
                tuple(table.format(**names) for table in tables),
                tuple(setting.format(**names) for setting in settings),
            )
    return Behind()


def headlines(review: Review) -> dict[str, str]:
    """The keys that a reader looks for first, with their names."""
    measures = {
        "outstanding.discounted.total": "discounted estimate",
        "provision.central": "central estimate",
        "provision.total": "provision",
        "funding_ratio": "funding ratio",
    }
    return {
        f"{portfolio.key}.{key}": f"{portfolio.name}: {name}"
        for portfolio in review.portfolios.values()
        for key, name in measures.items()
    } | {"premium.forecast.premium": "Premium", "premium.forecast.rate": "Premium rate"}


def _group_and_model(parts: list[str], portfolio: Portfolio) -> dict[str, str]:
    """Only these keys are of one group alone: a benefit change can carry one into another."""
    stage, group, model = (*parts, "", "", "")[1:4]
    if stage not in ("observed", "selected", "model", "blend") or group not in portfolio.groups:
        return {"G": "*", "M": "*"}
    models = portfolio.basis.groups[group].models
    return {"G": group, "M": next((name for name in models if model.startswith(name)), "*")}
