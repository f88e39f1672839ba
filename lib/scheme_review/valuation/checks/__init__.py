"""Whether a portfolio's basis fits its data, and gives a projection that can be trusted."""

from __future__ import annotations

from scheme_review.review.portfolio import Portfolio
from scheme_review.review.sharing import remembered
from scheme_review.valuation.checks.projection import projection_faults
from scheme_review.valuation.checks.selections import selection_faults
from scheme_review.valuation.checks.settings import (
    needed_files,
    setting_faults,
    unknown_names,
    unset,
)
from scheme_review.valuation.faults import Fault, Weight

__all__ = ["faults_of", "needed_files", "unknown_names"]


@remembered
def faults_of(portfolio: Portfolio) -> list[Fault]:
    """For a portfolio that has all the files that it needs, and names only what exists."""
    faults = [*setting_faults(portfolio), *selection_faults(portfolio)]
    stopped = any(fault.weight is Weight.ERROR for fault in faults)
    return faults if stopped else [*faults, *projection_faults(portfolio), *unset(portfolio)]
