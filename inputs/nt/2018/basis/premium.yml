# The break-even premium: no margin for profit.

conventions:  # As in the published report. The register gives the effect of each.
  superimposed: overall
  discounting: latest_year
  trend_period: one_year

claims:
  frequency_years: 2
  frequency_on: projected_wages

average_size:
  years: 1

expenses:
  commission: {average: 2, of: earned_premium}
  administration: {label: Other expenses, average: 3, of: written_premium}

margin: 0%
interest_years: -0.25  # Premium arrives three months after cover starts.
