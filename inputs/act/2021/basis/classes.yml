# Rates by industry class, from the printed relativities. The model behind them is not published.
source: relativities

# The printed relativities are already within this cap. Last year's are not published, so it
# first takes effect when the review is rolled forward.
relativity_cap: 15%
