# The valuation basis for self-insurers. Numbers on the left are development years.

conventions:  # As in the published report. The register gives the effect of each.
  averages: untrended
  benefit_changes: on_top
  pooled_years: claim_counts
  case_estimate_sensitivities: excluded

claims:
  all:
    select:
      1-2: {average: 3}
      3+: {average: 5}

groups:
  total:
    ppci:
      superimposed: 2.66%
      select:
        0: {average: 3}
        1: {average: 2}
        2-4: {average: 5}
        5: {value: 381, reason: &published "As adopted in the published report, which gives no rule."}
        6: {value: 275, reason: *published}
        7: {value: 218, reason: *published}
        8: {value: 182, reason: *published}
        9: {value: 116, reason: *published}
        10+: {value: 0, reason: *published}
    pce:
      development:
        1: {value: 1.808, reason: *published}
        2: {value: 1.602, reason: *published}
        3: {value: 1.512, reason: *published}
        4: {value: 1.42, reason: *published}
        5: {value: 1.086, reason: *published}
        6+: {value: 1, reason: *published}
      payout:
        1: {value: 0.836, reason: *published}
        2: {value: 0.801, reason: *published}
        3: {value: 1.038, reason: *published}
        4: {value: 0.989, reason: *published}
        5: {value: 0.366, reason: *published}
        6: {value: 0.505, reason: *published}
        7: {value: 0.311, reason: *published}
        8: {value: 0.27, reason: *published}
        9+: {value: 0.197, reason: *published}
    weights:
      0: {ppci: 80%, pce: 20%}
      1-3: {ppci: 40%, pce: 60%}
      4: {ppci: 20%, pce: 80%}
      5+: {ppci: 10%, pce: 90%}

last_cash_flow_year: 20

benefit_changes:
  - name: 2015 amendments
    from_accident_year: 2016
    from_development: 5
    share_of: incurred_cost
    change: {total: -2.4%}

provision:
  claims_handling: 7%
  risk_margin: {coefficient_of_variation: 50%, sufficiency: 75%, floor: 50%, also_shown: [80%, 85%]}

sensitivities:
  discount_up: {discount: 1%}
  discount_down: {discount: -1%}
  inflation_up: {inflation: 1%}
  inflation_down: {inflation: -1%}
  superimposed_up: {superimposed: 1%}
  superimposed_down: {superimposed: -1%}
  ibnr_up: {ibnr: 10%}
  ibnr_down: {ibnr: -10%}

# The published report does not print these settings. They were fitted to its results.
inferred:
  claims.all.select: The averaging periods that best fit the published claim numbers.
  groups.total.ppci.superimposed: Not stated. The insurers' overall rate fits.
  groups.total.pce.development: Twice the printed development, as the published estimates need.
  last_cash_flow_year: As for insurers.
  benefit_changes.0.from_development: As for insurers.
