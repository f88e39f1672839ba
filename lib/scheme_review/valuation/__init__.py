"""From a portfolio's data and basis to its provision. Arithmetic only.

History is put on one footing, values are selected from it and projected, and what was taken out is
put back. `valuation.py` composes the steps, and `models/` has a home for each model.
"""

from scheme_review.valuation.chain_ladder import adopt_factors
from scheme_review.valuation.claim_numbers import claims_history, project_claims, with_utilisation
from scheme_review.valuation.economy import discount, inflate, scaled
from scheme_review.valuation.finalisation import finalisation_rates, past_flow, run_off
from scheme_review.valuation.groups import put_back, with_ultimates
from scheme_review.valuation.large_claims import large_claim_allowance
from scheme_review.valuation.selections import adopt
from scheme_review.valuation.tails import repeated
from scheme_review.valuation.valuation import select, value
from scheme_review.valuation.weights import blend, model_weights

# The steps that the notebooks take.
__all__ = [
    "adopt",
    "adopt_factors",
    "blend",
    "claims_history",
    "discount",
    "finalisation_rates",
    "inflate",
    "large_claim_allowance",
    "model_weights",
    "past_flow",
    "project_claims",
    "put_back",
    "repeated",
    "run_off",
    "scaled",
    "select",
    "value",
    "with_ultimates",
    "with_utilisation",
]
