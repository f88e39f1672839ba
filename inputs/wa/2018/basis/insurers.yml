# The valuation basis. Numbers on the left are development years.

conventions:  # As in the published report. The register gives the effect of each.
  averages: untrended
  benefit_changes: on_top
  pooled_years: claim_counts

claims:
  all:
    older_years_report: true
    select:
      1+: {average: 3}

finalisation:
  select:
    0: {average: 2}
    1: {average: 5}
    2: {average: 2}
    3-7: {average: 3}
    8: {average: 6}
    9+: {average: 3}

groups:
  weekly:
    ppac:
      superimposed: 2.8%
      select:
        1: {average: 2}
        2-4: {average: 3}
        5: {average: 4}
        6: {average: 3}
        7-9: {average: 2}
        10+: {average: 3}
    ppci:
      superimposed: 5%
      tail: {after: 9, decay: 0.8064, until: 24}
      older_years: as_one
      select:
        0: {average: 2}
        1: {value: 5814, reason: &published "As adopted in the published report, which gives no rule."}
        2-6: {average: 3}
        7: {average: 2}
        8: {value: 8, reason: *published}
        9: {average: 2}
    weights:
      0: {ppci: 100%}
      1: {ppac: 50%, ppci: 50%}
      2-3: {ppac: 75%, ppci: 25%}
      4: {ppci: 100%}
      5+: {ppac: 100%}
  medical:
    ppac:
      superimposed: 1.5%
      select:
        1: {value: 4351, reason: *published}
        2: {average: 1}
        3: {value: 1430, reason: *published}
        4: {average: 1}
        5+: {average: 5}
    ppci:
      superimposed: 4.7%
      tail: {after: 9, decay: 0.9491, until: 24}
      older_years: as_one
      select:
        0: {value: 2596, reason: *published}
        1-9: {average: 2}
    weights:
      0: {ppci: 100%}
      1: {ppac: 50%, ppci: 50%}
      2-3: {ppac: 75%, ppci: 25%}
      4: {ppci: 100%}
      5+: {ppac: 100%}
  allied_health:
    ppac:
      superimposed: 4.1%
      select:
        1: {value: 1816, reason: *published}
        2: {value: 1186, reason: *published}
        3: {average: 5}
        4: {value: 504, reason: *published}
        5+: {value: 390, reason: *published}
    ppci:
      superimposed: 6.4%
      tail: {after: 9, decay: 0.8603, until: 24}
      older_years: as_one
      select:
        0: {value: 708, reason: *published}
        1: {value: 736, reason: *published}
        2-3: {average: 2}
        4: {value: 12, reason: *published}
        5: {value: 4, reason: *published}
        6: {value: 3, reason: *published}
        7: {value: 2, reason: *published}
        8: {average: 2}
        9: {average: 1}
    weights:
      0: {ppci: 100%}
      1: {ppac: 50%, ppci: 50%}
      2-3: {ppac: 75%, ppci: 25%}
      4: {ppci: 100%}
      5+: {ppac: 100%}
  rehabilitation:
    ppac:
      superimposed: 7.6%
      select:
        1: {value: 1761, reason: *published}
        2: {average: 5}
        3-5: {average: 2}
        6+: {average: 5}
    ppci:
      superimposed: 9.7%
      tail: {after: 9, decay: 0.8065, until: 24}
      older_years: as_one
      select:
        0: {value: 528, reason: *published}
        1: {average: 1}
        2: {average: 5}
        3-9: {average: 2}
    weights:
      0: {ppci: 100%}
      1: {ppac: 50%, ppci: 50%}
      2-3: {ppac: 75%, ppci: 25%}
      4: {ppci: 100%}
      5+: {ppac: 100%}
  lump_sum:
    ppcf:
      superimposed: 5.4%
      select:
        0-1: {average: 2}
        2: {average: 3}
        3: {value: 34062, reason: *published}
        4: {value: 46188, reason: *published}
        5+: {average: 3}
    ppci:
      superimposed: 5.04%
      tail: {after: 6, decay: 0.75145, until: 24}
      older_years: as_one
      select:
        0: {value: 429, reason: *published}
        1: {value: 2720, reason: *published}
        2: {average: 2}
        3: {value: 1110, reason: *published}
        4: {value: 623, reason: *published}
        5: {value: 315, reason: *published}
        6: {average: 2}
    weights:
      0: {ppci: 100%}
      1: {ppcf: 50%, ppci: 50%}
      2-3: {ppcf: 75%, ppci: 25%}
      4: {ppci: 100%}
      5+: {ppcf: 100%}
  legal:
    ppcf:
      superimposed: 6.6%
      select:
        0: {average: 2}
        1: {value: 3544, reason: *published}
        2-4: {average: 2}
        5: {value: 13300, reason: *published}
        6: {average: 2}
        7+: {average: 5}
    ppci:
      superimposed: 5.6%
      tail: {after: 9, decay: 0.9037, until: 24}
      older_years: as_one
      select:
        0: {average: 3}
        1: {value: 1194, reason: *published}
        2: {value: 764, reason: *published}
        3: {average: 2}
        4: {value: 161, reason: *published}
        5: {value: 88, reason: *published}
        6-9: {average: 2}
    weights:
      0: {ppci: 100%}
      1: {ppcf: 50%, ppci: 50%}
      2-3: {ppcf: 75%, ppci: 25%}
      4: {ppci: 100%}
      5+: {ppcf: 100%}

last_cash_flow_year: 30

benefit_changes:
  - name: 2011 Act
    from_accident_year: 2012
    first_year_share: 75%
    from_development: 6
    change: {weekly: 2.61%, medical: 0.92%, lump_sum: 1.315%}

provision:
  claims_handling: 5%
  reconcile_with_expenses: true
  risk_margin: {coefficient_of_variation: 17%, sufficiency: 75%, also_shown: [60%, 70%, 80%]}

half_year:
  wage_inflation: 0.7%
  new_year: {reported: 46.323%, finalised: 29.2%, paid: 24.6%}
  shares:
    0: {reported: 91.9%, finalised: 69.9%, paid: 57%}
    1: {reported: 64.1%, finalised: 62.8%, paid: 62.4%}
    2: {reported: 69%, finalised: 63%, paid: 65.8%}
    3: {reported: 57%, finalised: 61.6%, paid: 63.8%}
    4: {reported: 68.6%, finalised: 60.2%, paid: 49%}
    5+: {reported: 62.2%, finalised: 55.5%, paid: 55.4%}

sensitivities:
  discount_up: {discount: 1%}
  discount_down: {discount: -1%}
  inflation_up: {inflation: 1%}
  inflation_down: {inflation: -1%}
  superimposed_up: {superimposed: 1%}
  superimposed_down: {superimposed: -1%}
  reporting_down: {first_reporting: -50%}

# The published report does not print these settings. They were fitted to its results.
inferred:
  groups.weekly.ppci.tail: Fitted to the oldest years of the published PPCI estimates.
  groups.medical.ppci.tail: Fitted to the oldest years of the published PPCI estimates.
  groups.allied_health.ppci.tail: Fitted to the oldest years of the published PPCI estimates.
  groups.rehabilitation.ppci.tail: Fitted to the oldest years of the published PPCI estimates.
  groups.lump_sum.ppci.tail: Fitted to the oldest years of the published PPCI estimates.
  groups.legal.ppci.tail: Fitted to the oldest years of the published PPCI estimates.
  groups.lump_sum.ppci.superimposed: The printed 5.0% before rounding, fitted to the published PPCI estimates.
  last_cash_flow_year: Not stated. Every model has run off by then.
  benefit_changes.0.change: From the published estimates before and after the Act.
  half_year.new_year.reported: Printed as 46.3%. The digits come from the published 10,627 of 22,941 claims.
