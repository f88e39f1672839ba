"""A home for each model. The rest of the library asks a model, and never tests which it is."""

from __future__ import annotations

from functools import cache
from typing import Any

from pydantic import create_model, model_validator

from scheme_review.review.basis import PortfolioBasis
from scheme_review.review.fields import Name
from scheme_review.review.models import GroupBasis
from scheme_review.review.portfolio import Portfolio
from scheme_review.valuation.models import expected_cost
from scheme_review.valuation.models.case_estimates import CaseEstimates
from scheme_review.valuation.models.development import (
    IncurredChainLadder,
    PaidChainLadder,
    on_one_footing,
)
from scheme_review.valuation.models.model import Choice, Experience, Model, Selected
from scheme_review.valuation.models.per_claim import (
    PerActiveClaim,
    PerClaimFinalised,
    PerClaimIncurred,
)
from scheme_review.valuation.models.settlements import PerClaimSettled

__all__ = ["MODELS", "Choice", "Experience", "Model", "Selected", "basis_class", "models_of"]

# By the name that a basis gives each, in the order of the report.
MODELS: dict[str, type[Model]] = {
    "ppac": PerActiveClaim,
    "ppcf": PerClaimFinalised,
    "ppci": PerClaimIncurred,
    "ppcs": PerClaimSettled,
    "pce": CaseEstimates,
    "chain_ladder": PaidChainLadder,
    "incurred_chain_ladder": IncurredChainLadder,
    "expected_cost": expected_cost.ExpectedCost,
    "bornhuetter_ferguson": expected_cost.BornhuetterFerguson,
    "bornhuetter_ferguson_paid": expected_cost.PaidBornhuetterFerguson,
    "bornhuetter_ferguson_incurred": expected_cost.IncurredBornhuetterFerguson,
    "cape_cod": expected_cost.CapeCod,
    "cape_cod_paid": expected_cost.PaidCapeCod,
    "cape_cod_incurred": expected_cost.IncurredCapeCod,
}


def models_of(portfolio: Portfolio, group: str) -> dict[str, Model]:
    return portfolio.basis.groups[group].models


def basis_class() -> type[PortfolioBasis]:
    """The settings of a portfolio's basis file, with those of every model."""
    return _basis_class(tuple(MODELS.items()))


@cache
def _basis_class(models: tuple[tuple[str, type[Model]], ...]) -> type[PortfolioBasis]:
    fields: dict[str, Any] = {name: (model | None, None) for name, model in models}
    validators: dict[str, Any] = {"_one_footing": model_validator(mode="after")(on_one_footing)}
    group = create_model("Group", __base__=GroupBasis, __validators__=validators, **fields)
    basis = create_model("Basis", __base__=PortfolioBasis, groups=(dict[Name, group], ...))  # type: ignore[valid-type]
    globals().update(Group=group, Basis=basis)  # Where pickle looks for them.
    return basis
