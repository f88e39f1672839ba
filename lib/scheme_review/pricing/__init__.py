"""Premiums: in hindsight, for the coming year, and by industry class."""

from scheme_review.pricing.causes import rate_causes
from scheme_review.pricing.expenses import adopted_rates, expense_rates, expense_table
from scheme_review.pricing.forecast import adopted_frequency, group_patterns, premium_basis
from scheme_review.pricing.hindsight import (
    break_even,
    discounted_cost,
    hindsight_payments,
    past_rates,
)
from scheme_review.pricing.history import (
    beside_hindsight,
    drivers_of,
    policy_year,
    rate_lines,
    recommended_history,
)
from scheme_review.pricing.minimum import minimum_premiums, projected_prices
from scheme_review.pricing.movement import driver_figures, movement_figures, rate_change
from scheme_review.pricing.profit import (
    accident_year_profit,
    financial_year_result,
    labour_comparison,
    market,
)
from scheme_review.pricing.required_margin import capital_run_off
from scheme_review.pricing.sensitivities import rate_sensitivities, scenario_costs

__all__ = [
    "accident_year_profit",
    "adopted_frequency",
    "adopted_rates",
    "beside_hindsight",
    "break_even",
    "capital_run_off",
    "discounted_cost",
    "driver_figures",
    "drivers_of",
    "expense_rates",
    "expense_table",
    "financial_year_result",
    "group_patterns",
    "hindsight_payments",
    "labour_comparison",
    "market",
    "minimum_premiums",
    "movement_figures",
    "past_rates",
    "policy_year",
    "premium_basis",
    "projected_prices",
    "rate_causes",
    "rate_change",
    "rate_lines",
    "rate_sensitivities",
    "recommended_history",
    "scenario_costs",
]
