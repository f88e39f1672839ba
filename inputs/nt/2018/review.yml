format: 2
scheme: Northern Territory workers compensation scheme
valuation_date: 2018-06-30
status: draft

source:
  title: Actuarial review of Northern Territory workers compensation scheme as at 30 June 2018
  authors: PricewaterhouseCoopers Consulting (Australia) Pty Limited, for NT WorkSafe, 28 February 2019
  headlines:
    insurers.provision.gross: Insurers' gross discounted estimate
    insurers.provision.central: Insurers' central estimate
    insurers.provision.total: Insurers' provision
    self_insurers.provision.total: Self-insurers' provision
    insurers.funding_ratio: Insurers' funding ratio
    self_insurers.funding_ratio: Self-insurers' funding ratio
    premium.forecast.premium: Break-even premium
    premium.forecast.rate: Break-even premium rate
  left_out:
    The causes of the change in earlier years' estimates: They need last year's selections, so we state the published ones.
    Fitted trends in superimposed inflation: No fit to the printed data gives the published rates, which are inputs here.
    A few ratios of actual to expected: The printed figures do not give them.

authors: [The Scheme Review project]
prepared_for: Readers who want to see a complete review
reliances:
  - The data is as printed in the published report, so much of it is rounded.
  - Nothing here is advice to the scheme, its insurers or its employers.

stated:  # Last year's basis is not published, so these are from sections 2.4 and 3.4.
  reconciliation:
    insurers: {experience: -2531000, real_rates: -14158000, assumptions: 10187000}
    self_insurers: {experience: 593000, real_rates: -75000, assumptions: 171000}

responses:
  insurers.sufficiency: >-
    The margin follows the published coefficient of variation of 20%. The shortfall comes mostly from the
    estimate, which sits below the paid chain ladder. That method magnifies recent large settlements and
    knows nothing of the 2015 amendments. A reader who trusts it should want a higher provision.
  insurers.trend: >-
    The fit includes claims of over $1m, a few of which move a whole year. The published report leaves them
    out to choose its rate, and does not print the data that would let us do the same.
  self_insurers.back_test: >-
    With about 100 claims a year, a few claims decide the payments. The three back-tests miss in both
    directions, and the risk margin is twice the insurers' for that reason.
  self_insurers.sufficiency: >-
    Only the method that allows for systemic risk falls short. The bank guarantees are well above our provision.
  premium.break_even: >-
    Insurers set their own prices, and raised them in 2018 by less than costs rose. Most of that year's cost
    is still an estimate, so the size of the shortfall will move.

reasons:
  economic.discount: Yields on government bonds at the valuation date.
  economic.inflation: Forecasts of wages at first, then a fixed gap below the discount rate.
  insurers.superimposed: Trends in each payment group, without claims of over $1m.
  self_insurers.superimposed: The insurers' rate, on the part valued from payments per claim.

portfolios:
  insurers:
    name: Insurers
    separate_years: 9
    groups:
      weekly: Weekly benefits
      medical: Medical and hospital
      allied_health: Allied health, rehabilitation and death
      other_goods: Other goods and services
      legal: Legal
      lump_sum: Lump sums
  self_insurers:
    name: Self-insurers
    separate_years: 8
    groups:
      total: All payments
    held:
      measure: discounted_with_expenses
      provision_multiple: 1.5  # Their bank guarantees are 150% of their own central estimate.

files:
  self_insurers/wage_index:
    inferred: Not published. The published results fit the scheme's factors lagged by a year.

extra_tables:
  industry_rates:
    heading: Premium rates charged
    title: Premium rates charged, by industry and year
    format: percent2
