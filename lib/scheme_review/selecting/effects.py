"""What a change does, or would do, to the provision and the premium rate."""

from __future__ import annotations

import math
from typing import Any

from scheme_review.pricing.history import drivers_of
from scheme_review.review.formats import FORMATS
from scheme_review.review.problems import InputError
from scheme_review.review.review import Review
from scheme_review.selecting.actions.action import Action, Reason
from scheme_review.selecting.headlines import signed
from scheme_review.selecting.trials import TRIAL, unchecked
from scheme_review.valuation.valuation import value


def provision(review: Review) -> float:
    """Of all portfolios. Where a basis sets none, its discounted estimate stands in."""
    found = ((value(each).provision, each.basis.provision) for each in review.valued)
    return sum(amounts.total if is_set else amounts.gross for amounts, is_set in found)


def effect_between(before: Review, after: Review) -> str:
    """On the provision or, if that stays as it was, on the rate."""
    if change := provision(after) - provision(before):
        return signed(change)
    return _in_points(_rate(after) - _rate(before)) if "premium" in after.bases else "0"


def price(review: Review, action: Action) -> dict[str, Any] | None:
    """A candidate's effect as `text`, with its `size`. It has none if it cannot be adopted."""
    try:
        changes = action.edit(review, Reason("", TRIAL)).changes
        trial = unchecked(review, changes)
        if any(keys[0] == "premium" for keys, _ in changes):
            change, shown = _rate(trial) - _rate(review), _in_points
        else:
            change, shown = provision(trial) - provision(review), signed
    except (InputError, ValueError, LookupError, ArithmeticError):  # It has had no checks.
        return None
    return {"text": shown(change), "size": abs(change)} if math.isfinite(change) else None


def _rate(review: Review) -> float:
    return drivers.rate if (drivers := drivers_of(review)) else math.nan


def _in_points(change: float) -> str:
    return f"rate {FORMATS['points'](change)}" if abs(change) > 0 else "0" * (change == 0)
