"""What a model's piece gives back."""

from __future__ import annotations

from dataclasses import dataclass

from scheme_review.workbook.live.curves import Curve
from scheme_review.workbook.live.projections import Projection


@dataclass(frozen=True)
class Projected:
    """`cash` is on the model's footing. Some also have what a claim pays at each age."""

    cash: Projection
    per_claim: Curve | None = None
