# The average rate for 2019/20. Neither cost nor wages take wage inflation, which would cancel.

conventions:  # As in the published report. The register gives the effect of each.
  discounting: latest_year
  trend_period: one_year

years_ahead: 2

hindsight:
  discount_to: middle

wages:
  growth: [0.2%]  # Full-time employment in the half year after the valuation date.
  inflation_years: 0

claims:
  half_year: true

trend:
  inflation_years: 0
  superimposed: 4.138%
  superimposed_years: 1.75  # From the middle of the latest accident year to the middle of the cover.

expenses:  # The recommended rates exclude commission.
  administration: {label: Management expenses, average: 3, simple: true}
  levies: {label: Statutory charges, average: 3, simple: true}

margin: 11%
interest_years: 0.25
loss_ratio_decimals: 3

reform:
  name: 2018 Act
  risk_cost_change: 0.7%

sensitivities:
  discount_up: {discount: 1%}
  discount_down: {discount: -1%}
  inflation_up: {inflation: 1%}
  inflation_down: {inflation: -1%}
  valuation_superimposed_up: {label: "Superimposed inflation 1% a year higher in the valuation", superimposed: 1%}
  valuation_superimposed_down: {label: "Superimposed inflation 1% a year lower in the valuation", superimposed: -1%}
  both_superimposed_up: {label: "Superimposed inflation 1% a year higher throughout", superimposed: 1%, forecast_superimposed: 1%}
  both_superimposed_down: {label: "Superimposed inflation 1% a year lower throughout", superimposed: -1%, forecast_superimposed: -1%}
  small_claims: {label: "6,000 more claims of $6,000 each", extra_claims: 6000, extra_claim_size: 6000}
  one_year_expenses: {label: Expenses at the latest year's level, expense_years: 1}

minimum_premiums:
  step: 5
  average_years: 2
  policies:
    householder: {label: Householders, amount: 80, index: 107.52}
    other: {label: Other policies, amount: 240, index: 109.57}

profit:
  from_year: 2012
  unearned_share: 30%
  next_year: {recommended_premium: 1205200000, market_discount: 10%}

# The published report does not print these settings. They were fitted to its results.
inferred:
  trend.superimposed: The printed 4.1% before rounding, from the published average sizes.
  minimum_premiums.policies.householder.index: From the published indexed amount.
  minimum_premiums.policies.other.index: From the published indexed amount.
