"""Some gaps in the data show only when the basis is applied to it."""

from __future__ import annotations

import math
import warnings
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from scheme_review.loading.checks.basis import Fault
from scheme_review.loading.checks.projection import endless_run_offs
from scheme_review.pricing.forecast import forecast
from scheme_review.review.portfolio import Portfolio
from scheme_review.review.problems import Findings, Problem
from scheme_review.review.review import Review
from scheme_review.valuation.claim_numbers import cumulative_claims
from scheme_review.valuation.valuation import select, value

LARGEST = 1e18  # A projection past this has run away.


@contextmanager
def trying(findings: Findings, file: str) -> Iterator[None]:
    """Data that no check foresaw still ends in a message, which keeps the cause."""
    try:
        with findings.collecting(), warnings.catch_warnings(action="ignore"):
            yield
    except (ArithmeticError, LookupError, ValueError) as error:
        message = (
            f"This cannot be applied to the data ({type(error).__name__}: {error}). "
            "Check that the data has every year that it needs, and is not all nil."
        )
        findings.error(file, "", message)


def valuation_faults(portfolio: Portfolio) -> Iterator[Fault]:
    for kind in portfolio.basis.claims:
        if cumulative_claims(portfolio, kind).to_date().isna().all():
            yield ("claims", kind), "No accident year has all its reports. Add the missing cells."
            return
    valuation, sound = value(portfolio), True
    for group, estimate in valuation.groups.items():
        cash = estimate.adopted
        if years := ", ".join(map(str, cash.index[cash.isna().any(axis=1)])):
            sound = False
            message = (
                f"Accident years {years} cannot be projected: some of their past payments or "
                "claims are unknown. Add them, or use another model."
            )
            yield ("groups", group), message
        elif not np.abs(cash.to_numpy()).max() < LARGEST:
            sound = False
            yield (
                ("groups", group),
                "The projection grows without limit. Check its selections and tail.",
            )
    yield from endless_run_offs(valuation) if sound else ()
    if sound and not abs(valuation.provision.total) < LARGEST:
        yield (), "The provision is not a finite amount. Check the rates, allowances and margin."


def neutral_selections(portfolio: Portfolio) -> Iterator[Problem]:
    """Warnings: averages of nothing."""
    for name, adopted in select(portfolio).items():
        if periods := ", ".join(map(str, adopted.without_data)):
            message = f"No experience to average, so {adopted.ratio.neutral:g} is adopted."
            yield Problem(f"basis/{portfolio.key}.yml", f"{name}, development {periods}", message)


def forecast_faults(review: Review) -> Iterator[Fault]:
    drivers = forecast(review)
    if not math.isfinite(drivers.base_claims * drivers.experience):
        yield (
            ("claims",),
            "The data gives no forecast of claims. Check the latest years' claims and wages.",
        )
    elif not math.isfinite(drivers.average_size):
        yield ("average_size",), "The data gives no average size. Give a value with its reason."
    elif not math.isfinite(drivers.premium):
        yield (
            (),
            "The premium is not a finite amount. Check the expenses, and the latest years' data.",
        )
    elif drivers.base_wages <= 0:
        yield ("wages",), "A premium rate needs wages above 0. Correct the latest year's wages."
