# The valuation basis for insurers. Numbers on the left are development years.

conventions:  # As in the published report. The register gives the effect of each.
  averages: untrended
  benefit_changes: on_top
  pooled_years: claim_counts
  claims_handling: on_net

claims:
  all:
    select:
      1-2: {average: 4}
      3+: {average: 5}

finalisation:
  select:
    0-1: {average: 3}
    2+: {average: 5}

groups:
  weekly:
    ppac:
      superimposed: 2.4%
      trend_years: 5
      select:
        1: {average: 1, uplift: superimposed}
        2: {average: 2, uplift: superimposed}
        3: {value: 23616, reason: &published "As adopted in the published report, which gives no rule."}
        4-8: {average: 3}
        9+: {average: 5}
    ppci:
      superimposed: 2.4%
      trend_years: 8
      select:
        0: {average: 2, uplift: superimposed}
        1: {average: 1, uplift: superimposed}
        2: {average: 2, uplift: superimposed}
        3: {value: 1229, reason: *published}
        4+: {average: 5}
    weights:
      0-1: {ppac: 70%, ppci: 30%}
      2: {ppac: 20%, ppci: 80%}
      3+: {ppac: 100%}
  medical:
    ppac:
      superimposed: 4.5%
      trend_years: 4
      select:
        1-2: {average: 3}
        3: {average: 5}
        4: {average: 3}
        5+: {average: 5}
    ppci:
      superimposed: 4.5%
      trend_years: 8
      tail: {decay: 0.661}
      select:
        0: {average: 1, uplift: superimposed}
        1-2: {average: 2, uplift: superimposed}
        3+: {average: 5}
    weights:
      0-1: {ppac: 70%, ppci: 30%}
      2: {ppac: 20%, ppci: 80%}
      3+: {ppac: 100%}
  allied_health:
    ppac:
      superimposed: 2.4%
      trend_years: 5
      select:
        1-2: {average: 2}
        3+: {average: 5}
    ppci:
      superimposed: 2.4%
      trend_years: 9
      select:
        0-2: {average: 2, uplift: superimposed}
        3: {average: 2}
        4+: {average: 5}
    weights:
      0-1: {ppac: 70%, ppci: 30%}
      2: {ppac: 20%, ppci: 80%}
      3+: {ppac: 100%}
  other_goods:
    ppac:
      superimposed: 0%
      trend_years: 5
      select:
        1-2: {average: 2}
        3-6: {average: 5}
        7: {average: 3}
        8+: {average: 5}
    ppci:
      superimposed: 4.7%
      trend_years: 5
      tail: {decay: 0.789}
      select:
        0-2: {average: 3}
        3-6: {average: 5}
        7: {value: 19, reason: *published}
        8+: {average: 5}
    weights:
      0-1: {ppac: 70%, ppci: 30%}
      2: {ppac: 20%, ppci: 80%}
      3+: {ppac: 100%}
  legal:
    ppcf:
      superimposed: 4%
      trend_years: 6
      select:
        0: {value: 390, reason: *published}
        1: {average: 3}
        2-7: {average: 5}
        8+: {average: 3, pooled: true}
    ppci:
      superimposed: 4%
      trend_years: 9
      select:
        0: {value: 192, reason: *published}
        1+: {average: 3}
    weights:
      0-1: {ppcf: 70%, ppci: 30%}
      2: {ppcf: 20%, ppci: 80%}
      3+: {ppcf: 100%}
  lump_sum:
    ppcf:
      superimposed: 2.5%
      trend_years: 5
      select:
        0-1: {average: 1}
        2-5: {average: 3}
        6-9: {value: 245638, reason: *published}
        10+: {average: 5}
    ppci:
      superimposed: 2.5%
      trend_years: 5
      select:
        0-1: {average: 1}
        2: {average: 2}
        3-4: {average: 3}
        5-9: {average: 5}
        10+: {average: 8}
    weights:
      0-1: {ppcf: 70%, ppci: 30%}
      2: {ppcf: 20%, ppci: 80%}
      3+: {ppcf: 100%}

last_cash_flow_year: 20

benefit_changes:
  - name: 2015 amendments
    from_accident_year: 2016
    from_development: 5
    share_of: incurred_cost
    change: {weekly: -5.45%, medical: -3.047%, allied_health: 0.64%, other_goods: -6.54%}

large_claims:
  factors: {0-1: 0, 2-3: 1, 4-8: 0, 9+: 1}
  reason: The published report adds the case estimates in these years only.
  paid_by_development: 11
  minimum_years: 5

provision:
  claims_handling: 6%
  risk_margin: {coefficient_of_variation: 20%, sufficiency: 75%, floor: 50%, also_shown: [80%, 85%]}

sensitivities:
  discount_up: {discount: 1%}
  discount_down: {discount: -1%}
  inflation_up: {inflation: 1%}
  inflation_down: {inflation: -1%}
  superimposed_up: {superimposed: 1%}
  superimposed_down: {superimposed: -1%}
  reporting_down: {first_reporting: -50%}
  payments_up: {payments: 10%}
  finalisation_down: {finalisation: -10%}

# The published report does not print these settings. They were fitted to its results.
inferred:
  groups.medical.ppci.tail.decay: Fitted to the published PPCI estimates.
  groups.other_goods.ppci.tail.decay: Fitted to the published PPCI estimates.
  last_cash_flow_year: Fitted to the published model estimates and discounting.
  benefit_changes.0.from_development: Fitted to the published inflated and discounted estimates.
  benefit_changes.0.change: From the published estimates before and after the amendments, which total -2.4% of cost.
  large_claims.paid_by_development: Fitted to the published inflated and discounted estimates.
  large_claims.minimum_years: Fitted to the published inflated and discounted estimates.
