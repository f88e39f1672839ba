"""What a review is there to decide, and which of its portfolios matter to that."""

from __future__ import annotations

import numpy as np

from scheme_review.review.description import Purpose
from scheme_review.review.portfolio import Portfolio
from scheme_review.review.review import Review

SMALL = 0.05  # Of the scheme's recent payments.
RECENT_YEARS = 3


def purpose(review: Review) -> Purpose:
    """As given. Otherwise a review that sets class rates, or has no provision, is about the rate."""
    if review.description.purpose:
        return review.description.purpose
    if "premium" not in review.bases:
        return "rate" if "classes" in review.bases else "provision"
    provides = any(portfolio.basis.provision for portfolio in review.valued)
    return "both" if provides and "classes" not in review.bases else "rate"


def is_small(review: Review, portfolio: Portfolio) -> bool:
    """The first portfolio never is, because the premium is for it."""
    if portfolio.key == review.insured.key:
        return False
    return _paid(portfolio) < SMALL * sum(map(_paid, review.valued))


def _paid(portfolio: Portfolio) -> float:
    return abs(float(np.nansum(portfolio.payments.cells.to_numpy(float)[-RECENT_YEARS:])))
