# Numbers on the left are development years: 3, 4-8, or 9+ for 9 and later.

claims:
  all:
    select:
      1+: {average: all}
    tail: none
  lost_time:
    select:
      1+: {average: all}
    tail: none

finalisation:
  select:
    0+: {average: 5}

groups:
  total:
    # With about 120 claims a year, a shorter average would follow single settlements.
    chain_ladder:
      select:
        1-7: {average: all}
      tail:
        curve: exponential
        fit: 2-7
        after: 7
        until: 15
        reason: Few claims have stayed open for eight years, so the later factors rest on too little.
    incurred_chain_ladder:
      select:
        1-7: {average: all}
        8+:
          value: 1
          reason: The only movement this late is one claim that closed for less than its estimate.
      tail: none
    expected_cost:
      exposure: wages
      ratio: {average: 5, mature_from: 3, of: incurred}
    bornhuetter_ferguson: {of: incurred}
    cape_cod: {of: paid, exposure: wages}
    # New years lean on wages, because little of their cost is known. Old years have a few open
    # claims, which their case estimates describe better than past payments do.
    weights:
      0-1: {bornhuetter_ferguson: 70%, cape_cod: 30%}
      2-4: {chain_ladder: 50%, incurred_chain_ladder: 50%}
      5+: {chain_ladder: 25%, incurred_chain_ladder: 75%}
      2023: {chain_ladder: 25%, incurred_chain_ladder: 75%}  # It has no open claim left.
    ultimates:
      2021:
        value: 2815000
        reason: Its one open claim has left weekly benefits, and only treatment remains.

indexing: none  # Wages and prices do not change in this simulation.

provision:
  claims_handling: 8%
  risk_margin: {coefficient_of_variation: 25%, sufficiency: 75%}
  new_year:
    coefficient_of_variation: 30%
    reason: Past years have cost from 0.8% to 1.4% of wages, and the average itself is uncertain.
  funding: {investment_return: 2.5%, contribution_rate: 1.15%, expenses: 2%, target_ratio: 110%, target_years: 5}

sensitivities:
  discount_up: {discount: 1%}
  discount_down: {discount: -1%}
  superimposed_up: {superimposed: 2%}
  payments_up: {payments: 10%}
  payments_down: {payments: -10%}
