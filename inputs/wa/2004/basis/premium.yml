# The change in the average rate for 2005/06.

years_ahead: 2
discount: 5.5%

claims:
  growth: 4.7%

average_size:
  value: {value: 11008, reason: "Inflated and discounted, before the reforms, from the full report."}

expenses:  # The recommended rates exclude commission.
  administration: {label: Management expenses, average: 1}
  levies: {label: Statutory charges, average: 1}

margin: 8%
interest_years: 0.25
loss_ratio_decimals: 3

reform:
  name: 2004 reforms
  risk_cost_change: 18.4%
  loadings_share: 0%

stated_change:
  value: -10%
  reason: A result of the full report. Its summary prints neither wages nor last year's premium.
  drivers:  # Each one's effect on the rate.
    Claim numbers: 1.8%
    Claims since the valuation date: 4.7%
    Expenses: 0.6%
    Superimposed inflation: -7.2%
    Common law claim numbers: -3.7%
    Common law claim size: -2.1%
    Real rates of return: 0.7%
    Wages, up 5.5% in real terms: -5.213%

# The published summary does not print these settings. They were fitted to its results.
inferred:
  discount: Any rate from 5.3% to 5.7% gives the published loss ratio.
  interest_years: As in the scheme's later reports.
  reform.loadings_share: From 18.4% on risk cost becoming 14.3% on premium.
