format: 2
scheme: ACT private sector workers' compensation scheme
title: Review of scheme performance
valuation_date: 2021-06-30
data_to: 2021-09-30
development_from: 1
status: draft

source:
  title: ACT Workers' Compensation Review of Scheme Performance to 30 June 2021
  authors: Finity Consulting, for the ACT Chief Minister, Treasury and Economic Development Directorate
  headlines:
    insurers.outstanding.discounted.total: Outstanding claims, discounted
    premium.forecast.risk_cost: Risk cost
    premium.forecast.premium: Reasonable premium pool
    premium.forecast.rate: Average premium rate
  left_out:
    The margin that insurers need: The published range is 10% to 13%, from a model that is not printed. Ours gives less.
    Accident years before 2014: No triangles are printed. Their $10.0m is copied into our total, which is compared.
    The effects of claim numbers and size on the rate: They need last year's model, so we state the published ones.
  stated: [  # Our copy lost these classes' relativities, so they were rebuilt from the printed rates.
    classes.rate.2412, classes.rate.2591, classes.rate.2592, classes.rate.2599, classes.rate.2619,
    classes.rate.2630, classes.rate.2811, classes.rate.2812, classes.rate.2911, classes.rate.2919,
    classes.rate.2922, classes.rate.3011, classes.rate.3223, classes.rate.3231, classes.rate.3232,
    classes.rate.3241, classes.rate.3243, classes.rate.3292, classes.rate.3299, classes.rate.3319,
    classes.rate.3321, classes.rate.3332, classes.rate.3411, classes.rate.3419, classes.rate.3491,
    classes.rate.3492, classes.rate.3493, classes.rate.3494, classes.rate.3501, classes.rate.3504,
    classes.rate.3505, classes.rate.3601, classes.rate.3602, classes.rate.3606, classes.rate.3712,
    classes.rate.3720, classes.rate.3731, classes.rate.3733, classes.rate.3739, classes.rate.3911,
    classes.rate.3912, classes.rate.3913, classes.rate.3921, classes.rate.4000, classes.rate.4110,
    classes.rate.4121, classes.rate.4122, classes.rate.4123, classes.rate.4621, classes.rate.6419,
    classes.rate.6420, classes.rate.6639, classes.rate.6712, classes.rate.6720, classes.rate.6924,
    classes.rate.6925, classes.rate.6950, classes.rate.6961, classes.rate.6962, classes.rate.6970,
    classes.rate.6991, classes.rate.6999, classes.rate.7211, classes.rate.7212, classes.rate.7291,
    classes.rate.7294, classes.rate.7311, classes.rate.7313, classes.rate.7520, classes.rate.7530,
    classes.rate.7552, classes.rate.7600, classes.rate.8010, classes.rate.8021, classes.rate.8022,
    classes.rate.8102, classes.rate.8211, classes.rate.8219, classes.rate.8511, classes.rate.8512,
    classes.rate.8532, classes.rate.8591, classes.rate.8599, classes.rate.8710]

authors: [The Scheme Review project]
prepared_for: Readers who want to see a complete review
reliances:
  - The data is as printed in the published report, so much of it is rounded.
  - Nothing here is advice to the scheme, its insurers or its employers.

stated:  # Table 6.3 has the rate go from 2.22% to 2.11% for claim numbers, then to 2.21% for size.
  rate_drivers: {claim_numbers: -5%, average_size: 4.7%}

responses:
  insurers.range: >-
    The other methods read the heavy lump sums of the last two years as a sign of more to come. The
    published basis holds the share of claims that get a lump sum near its long-run level. If the recent
    level lasts, the estimate and the rate are both too low. The back-test points the same way, and only
    just passes.
  insurers.sufficiency: This follows from the estimate's place below the other methods. Each insurer sets its own provision and margin.
  insurers.trend: The published basis has one rate for all payment groups. Weekly benefits have outgrown it, and legal costs have grown more slowly.
  data.reconciliation: The database keeps case estimates on some closed claims of older years. The valuation uses no case estimates, so the results are not affected.

reasons:
  economic.inflation: Forecasts of wages, which have risen since last year.
  premium.discount: Yields on government bonds, which have risen.
  premium.superimposed: Claims keep growing in size faster than wages.
  premium.margin: Lower, because insurers can now earn more on their investments.
  premium.loadings.covid: A judgement from scenarios, as there have been almost no such claims.

portfolios:
  insurers:
    name: Insurers
    claims:
      all: Non-nil claims
      lost_time: Lost-time claims
      lump_sum: Lump-sum claims
    groups:
      weekly: Weekly benefits
      medical: Medical
      rehabilitation: Rehabilitation
      lump_sum: Lump sums
      legal: Legal and investigation
      recoveries: Recoveries

files:
  wage_index:
    inferred: Not printed. These are ratios of the published tables in current and original values.
  interest_rates:
    inferred: Not printed. These cash rates were solved from the published discounted costs.

extra_tables:
  settlements:
    heading: Lump sums
    title: Claims settled, by year
    note: 2022 is three months. A claim can have both kinds of lump sum.
  settlement_sizes:
    heading: Lump sums
    title: Average settlement, by year
    format: amount
    chart: lines
    note: 2022 is three months.
  size_bands:
    heading: Lump sums
    title: Lump-sum claims by size band
    formats: {Common law average: amount, Other average: amount}
  commission_by_insurer:
    heading: Expenses by insurer
    title: Commission as a share of premium
    format: percent
  administration_by_insurer:
    heading: Expenses by insurer
    title: Administration expenses as a share of premium
    format: percent
  covid_claims:
    heading: COVID-19
    title: COVID-19 claims to date
    formats: {Incurred cost: amount}
  covid_risk:
    heading: COVID-19
    title: The published rating of each division's COVID-19 risk
  workforce:
    heading: Other data
    title: The workforce, and the government workers outside the scheme
  earlier_years:
    heading: Other data
    title: Payments on accident years before the triangles
    format: money
  injury_groups:
    heading: Other data
    title: Injury groups, by ranges of nature-of-injury code (TOOCS 3.0)
