# The reasonable premium pool for the 2023 policy year. Policies renew on 15 September 2022 on
# average, and their first year's payments fall on 15 March 2023.

conventions:  # As in the published report. The register gives the effect of each.
  superimposed: overall
  discounting: latest_year
  trend_period: one_year

years_ahead: 2
discount: 1.95%

hindsight:
  discount_to: renewal
  future_rate: 1.95%

wages:
  base: {amount: 12458200000, reason: Written wages in June 2021 values.}
  growth: [-1%, 3%]
  inflation_years: 1

claims:
  frequency: {value: 0.26733, reason: &published "As adopted in the published report, which gives no rule."}

average_size:
  method: by_group
  utilisation: {lost_time: 63.8%, lump_sum: 14.2%}

trend:
  inflation_years: 1.708333  # 20.5 months to the first payment.
  superimposed: 4.5%
  superimposed_years: -0.5

loadings:
  benefits: {label: Benefit changes, rate: 0.51%}
  covid: {label: COVID-19, rate: 1%}

expenses:
  commission: {value: 3.65%, reason: *published}
  administration: {value: 13.7%, reason: *published}
levies:
  magistrates: {label: Magistrates Court levy, value: 0.25%, reason: *published}
  default_fund: {label: Default Insurance Fund levy, value: 2.6%, reason: *published}
  regulatory: {label: Regulatory levy, value: 4.45%, reason: *published}

margin: 11.5%

scenarios:
  title: COVID-19 scenarios
  cases:
    low: {label: Low, cases: 25000, claim_rate: 0.3%, average_size: 30000}
    mid: {label: Middle, cases: 50000, claim_rate: 0.3%, average_size: 30000}
    high: {label: High, cases: 100000, claim_rate: 0.3%, average_size: 30000}

sensitivities:
  frequency: {label: Claim frequency +10%, claims: 10%}
  average_size: {label: Average claim size +10%, average_size: 10%}
  lump_sum_numbers: {label: Number of lump sums +10%, average_size: 10%, group: lump_sum}
  lump_sum_size: {label: Size of lump sums +10%, average_size: 10%, group: lump_sum}
  discount: {label: Discount rate +1% a year, discount: 1%}
  superimposed: {label: Superimposed inflation +1% a year, forecast_superimposed: 1%}
  expenses: {label: Expenses +1% of premium, expenses: 1%}
  margin: {label: Margin +1% of premium, margin: 1%}
  superimposed_from_renewal: {label: Superimposed inflation from the renewal date, superimposed_years: 0.5}

required_margin:
  target_return: 10%
  excess_return: 3%
  risk_margin: 12.5%
  capital_multiples: {low: 1.5, high: 2.0}
  tax: 30%
  first_year_charge: 21%
  later_charge: 14%
  other_charges: 8%

# The published report does not print these settings.
inferred:
  wages.base: Printed as $12.5bn. The digits come from the published projection.
  wages.inflation_years: The only simple choice that fits the published wages and frequency.
  claims.frequency: Printed as 0.267. The digits come from the published 3,396 claims.
  trend.superimposed_years: Fitted to the published risk cost. The published text implies 0.5 or more.
  required_margin.tax: Our own assumption, not fitted.
  required_margin.first_year_charge: Our own assumption, not fitted.
  required_margin.later_charge: Our own assumption, not fitted.
  required_margin.other_charges: Our own assumption, not fitted.
