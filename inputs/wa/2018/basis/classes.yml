# Rates by industry class. Claims by class are not published, so this starts from the printed
# uncapped rates. Add data/class_experience.csv and set `source: experience` to work them out
# with the weights, cap, self-rating point and pool below.
source: rates

levels: {subdivision: 2, group: 3}  # Leading digits of the code.
weights: {0: 0.6, 1: 0.9, 2-4: 1, 5: 0.5}

large_claims:  # The amounts are those of the 2001 accident year.
  share_of_wages: 12%
  minimum: 200000
  maximum: 3000000
  weekly_earnings: 815.86

self_rating:
  claims: 720
  size_variation: 17.5%
  years: 5
  without_latest: 1
  weekly_earnings: [1742.17, 1744.48]  # The two surveys of the valuation year.
  earnings_deflator: 1.029  # Back to the level of the weighted wages.

pools:
  Dental, optical and manual therapies: ["85310", "85320", "85330", "85340"]

minimum_rate: 0.25%
maximum_rate: 12%
movement_cap: 25%

# The published report does not print this setting. It was fitted to its results.
inferred:
  large_claims.weekly_earnings: Earnings in June 2001, from the published caps for 2013 to 2017.
