"""A piece for each model of `valuation/models/`, which lays it out as formulas."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from scheme_review.valuation.models import Model
from scheme_review.valuation.models import expected_cost as exposed
from scheme_review.valuation.models.case_estimates import CaseEstimates
from scheme_review.valuation.models.development import IncurredChainLadder, PaidChainLadder
from scheme_review.valuation.models.per_claim import (
    PerActiveClaim,
    PerClaimFinalised,
    PerClaimIncurred,
)
from scheme_review.valuation.models.settlements import PerClaimSettled
from scheme_review.workbook.live.models import (
    case_estimates,
    development,
    expected_cost,
    per_claim,
    settlements,
)
from scheme_review.workbook.live.models.projected import Projected

Piece = Callable[[Any, str, Any], Projected]  # Given its footing, name and settings.

# By a model's very class, as one derived from these may project in another way.
PIECES: dict[type[Model], Piece] = {
    PerActiveClaim: per_claim.on_active,
    PerClaimFinalised: per_claim.on_finalised,
    PerClaimIncurred: per_claim.on_incurred,
    PerClaimSettled: settlements.on_settled,
    CaseEstimates: case_estimates.on_estimates,
    PaidChainLadder: development.paid_chain_ladder,
    IncurredChainLadder: development.incurred_chain_ladder,
    exposed.ExpectedCost: expected_cost.expected_cost,
    exposed.BornhuetterFerguson: expected_cost.bornhuetter_ferguson,
    exposed.PaidBornhuetterFerguson: expected_cost.bornhuetter_ferguson,
    exposed.IncurredBornhuetterFerguson: expected_cost.bornhuetter_ferguson,
    exposed.CapeCod: expected_cost.cape_cod,
    exposed.PaidCapeCod: expected_cost.cape_cod,
    exposed.IncurredCapeCod: expected_cost.cape_cod,
}
