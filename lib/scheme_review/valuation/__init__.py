"""Outstanding claims: claim numbers, models, blend, inflation, discounting and provision."""
