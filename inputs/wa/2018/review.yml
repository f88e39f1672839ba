format: 2
scheme: Western Australian workers compensation scheme
title: Recommended premium rates
valuation_date: 2018-06-30
data_to: 2018-12-31
status: draft

source:
  title: WorkCover WA 2019/20 recommended premium rates
  authors: PricewaterhouseCoopers Consulting (Australia), 2 April 2019
  headlines:
    insurers.outstanding.current.total: Outstanding claims in current values
    insurers.outstanding.discounted_with_expenses.total: Outstanding claims, discounted, with expenses
    premium.forecast.risk_cost: Risk cost
    premium.forecast.premium: Premium
    premium.forecast.rate: Average premium rate
    premium.forecast.rate_change: Change in the average rate
  left_out:
    Rates by division: They depend on wages by class, which are inferred. Several differ from the published ones, and administrative and support services by about a quarter.
    Class rates before capping: These are inputs, so the 513 class rates that are compared test only the limits and the re-spread, on wages that were inferred to fit them. About a quarter of those rates differ by 0.01 points, which is within the tolerance.
    The causes of the change in earlier years' estimates: They need last year's selections, so we state the published ones.
    The effects of claim size, superimposed inflation and interest on the rate: They need last year's model, so we state the published ones.

authors: [The Scheme Review project]
prepared_for: Readers who want to see a complete review
reliances:
  - The data is as printed in the published report, so much of it is rounded.
  - Nothing here is advice to the scheme, its insurers or its employers.

stated:  # Last year's basis is not published, so these are from sections 3.3 and 2.1.3.
  reconciliation:
    insurers: {experience: -64100000, real_rates: 6700000, assumptions: -24100000}
  rate_drivers: {average_size: 1.7%, valuation_superimposed: -2.7%, discount: 0.1%, wage_inflation: 0.3%}

responses:
  premium.break_even: >-
    Insurers discount the recommended rates to compete. At those rates the year would have made a profit,
    so the shortfall says more about the market than about the rates.
  insurers.sufficiency: >-
    No provision is set from this report, and the premium rate does not use the risk margin. An insurer
    that used the margin for its own accounts should test it on its own claims.

reasons:
  economic.discount: Yields on government bonds at 28 February 2019.
  economic.inflation: The State Treasury's forecasts at first, then a fixed gap below the discount rate.
  insurers.superimposed: Recent trends, which are high because small claims have become fewer.
  premium.superimposed: The same as last year. It is below the valuation's rate, because the change in the mix of claims is not expected to go on.
  premium.reform: Higher benefits for the dependants of workers who die.

portfolios:
  insurers:
    name: Insurers
    separate_years: 9
    groups:
      weekly: Weekly benefits
      medical: Medical and hospital
      allied_health: Allied health
      rehabilitation: Workplace rehabilitation
      lump_sum: Lump sums
      legal: Investigation, legal and miscellaneous
    held:
      measure: inflated
      separate_years: 8

files:
  class_wages:
    inferred: Class wages are not published. These are model-labelled estimates, one of many sets that fit the published rates, and are not industry statistics.

extra_tables:
  expenses_by_insurer:
    heading: Expenses by insurer
    title: Expenses as shares of premium in 2018, by insurer
    format: percent
  long_duration_claims:
    heading: Claimants
    title: Long-duration claims, on the original and current definitions
    formats: {Original share: percent0, Current share: percent0}
  age_share:
    heading: Claimants
    title: Share of claims by age and year
    format: percent
    note: 2019 is a half year.
  age_average_size:
    heading: Claimants
    title: Average claim size by age and year
    format: amount
    note: 2019 is a half year.
  development_incurred_cost:
    heading: Development of insurers' returns
    title: Factors for incurred cost, by development year
    format: factor
  development_earned_wages:
    heading: Development of insurers' returns
    title: Factors for earned wages, by development year
    format: factor
  development_written_wages:
    heading: Development of insurers' returns
    title: Factors for written wages, by development year
    format: factor
  development_written_premium:
    heading: Development of insurers' returns
    title: Factors for written premium, by development year
    format: factor
  development_earned_premium:
    heading: Development of insurers' returns
    title: Factors for earned premium, by development year
    format: factor
