"""The headline figures of a review, under the keys and with the values that a build gives."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from functools import lru_cache
from typing import NamedTuple

from scheme_review.analysis.experience.held import funding
from scheme_review.findings.premium import rate_name
from scheme_review.pricing.history import drivers_of
from scheme_review.review.formats import FORMATS, Format
from scheme_review.review.review import Review
from scheme_review.valuation.valuation import Valuation, value

RATE, PREMIUM = "premium.forecast.rate", "premium.forecast.premium"
LOSS_RATIO = "premium.forecast.loss_ratio"
OUTSTANDING = {
    "current": "outstanding in current values",
    "inflated": "outstanding, inflated",
    "discounted": "outstanding, discounted",
    "inflated_with_expenses": "",
    "discounted_with_expenses": "",
}
PROVISION = {
    **dict.fromkeys(("gross", "reinsurance", "net", "handling"), ""),
    "central": "central estimate",
    "risk_margin": "risk margin",
    "total": "provision",
}


class Headline(NamedTuple):
    """One with no `label` is a step that is not printed."""

    key: str
    label: str
    value: float
    format: Format = FORMATS["amount"]


@lru_cache(maxsize=8)
def headlines(review: Review) -> tuple[Headline, ...]:
    """Those that are known. With no wages, there is no rate."""
    return tuple(each for each in _headlines(review) if math.isfinite(each.value))


def _headlines(review: Review) -> Iterator[Headline]:
    valuations = [value(portfolio) for portfolio in review.valued]
    ratios = funding(valuations)["ratio"].dropna() if valuations else {}
    for valuation in valuations:
        key, name = valuation.portfolio.key, valuation.portfolio.name
        for part, label, figure in _amounts(valuation):
            yield Headline(f"{key}.{part}", label and f"{name}: {label}", figure)
        if key in ratios:
            label = f"{name}: funding ratio"
            yield Headline(f"{key}.funding_ratio", label, ratios[key], FORMATS["percent"])
    if "scheme" in ratios:
        label = "Scheme: funding ratio" if len(valuations) > 1 else ""
        yield Headline("scheme.funding_ratio", label, ratios["scheme"], FORMATS["percent"])
    if drivers := drivers_of(review):
        if valuations:
            yield Headline(PREMIUM, "Premium", drivers.premium)
        yield Headline(RATE, rate_name(review).capitalize(), drivers.rate, FORMATS["percent3"])
        if math.isnan(drivers.rate):
            yield Headline(LOSS_RATIO, "Target loss ratio", drivers.loss_ratio, FORMATS["percent"])


def figures(found: Iterable[Headline]) -> dict[str, float]:
    return {each.key: float(each.value) for each in found}


def signed(change: float) -> str:
    """A change in an amount, short enough for a cell.

    >>> [signed(change) for change in (1_234_567, -45_600, 999_900, 12.0, 0.2)]
    ['+1.23m', '−45.6k', '+1.00m', '+12', '0']
    """
    size = abs(float(f"{change:.3g}"))
    scale, suffix = (1e6, "m") if size >= 1e6 else (1e3, "k") if size >= 1e3 else (1.0, "")
    decimals = max(3 - len(str(int(size / scale))), 0) if suffix else 0
    return Format(decimals, scale, suffix, signed=True)(change)


def _amounts(valuation: Valuation) -> Iterator[tuple[str, str, float]]:
    for measure, label in OUTSTANDING.items():
        yield f"outstanding.{measure}.total", label, valuation.outstanding(measure).sum()
    for step, label in PROVISION.items() if valuation.portfolio.basis.provision else ():
        yield f"provision.{step}", label, getattr(valuation.provision, step)
