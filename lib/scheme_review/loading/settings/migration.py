"""The basis files of format 1, put in format 2's terms. `upgrade` writes the same into the
files."""

from __future__ import annotations

from typing import Any

from scheme_review.review.conventions import Conventions, PremiumConventions, ValuationConventions
from scheme_review.review.description import Description


def conventions_of(name: str, description: Description) -> Conventions | None:
    """What format 1 did without being told to, for a portfolio's basis file or the premium's."""
    if description.format > 1:
        return None
    if name in description.portfolios:
        return ValuationConventions.of_format_1()
    return PremiumConventions.of_format_1() if name == "premium" else None


def migrated(name: str, settings: Any, description: Description | None) -> Any:
    """`settings` have not been validated, so they may have any shape. There is no `description`
    when `review.yml` is too broken to read."""
    conventions = conventions_of(name, description) if description else None
    if conventions is None or not isinstance(settings, dict):
        return settings
    given = settings.get("conventions", {})
    return settings | {
        "conventions": conventions.model_dump() | given if isinstance(given, dict) else given
    }
