"""The basis files of an older format, put in the newest format's terms as they are read."""

from __future__ import annotations

from typing import Any

from scheme_review.review.description import Description


def migrated(
    name: str, settings: dict[str, Any], description: Description | None
) -> dict[str, Any]:
    """`name` is a portfolio's key, or `premium` and the like. `settings` must not be changed.

    They have not been validated, so they may have any shape. There is no `description` when
    `review.yml` is too broken to read.
    """
    return settings
