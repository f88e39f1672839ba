"""Rates by industry class: from an indicated relativity to rates that raise the target."""

from scheme_review.pricing.classes.experience import class_experience, observed_relativities
from scheme_review.pricing.classes.indication import indicate, method
from scheme_review.pricing.classes.rates import (
    ClassRates,
    at_last_years_average,
    bound,
    cap_movement,
    charged,
    scaling_factor,
    select,
    set_rates,
    target,
)
from scheme_review.pricing.classes.register import (
    class_register,
    classes_basis,
    division_register,
    hierarchy,
)
from scheme_review.pricing.classes.self_rating import self_rating_point
from scheme_review.pricing.classes.summaries import (
    CREDIBILITY_BANDS,
    MOVEMENT_BANDS,
    against_achieved,
    at_movement_cap,
    by_division,
    by_level,
    credibility_counts,
    movement_counts,
    remarks,
    step_effects,
)

__all__ = [
    "CREDIBILITY_BANDS",
    "MOVEMENT_BANDS",
    "ClassRates",
    "against_achieved",
    "at_last_years_average",
    "at_movement_cap",
    "bound",
    "by_division",
    "by_level",
    "cap_movement",
    "charged",
    "class_experience",
    "class_register",
    "classes_basis",
    "credibility_counts",
    "division_register",
    "hierarchy",
    "indicate",
    "method",
    "movement_counts",
    "observed_relativities",
    "remarks",
    "scaling_factor",
    "select",
    "self_rating_point",
    "set_rates",
    "step_effects",
    "target",
]
