"""What the data says about the estimate: statistics, comparisons and cross-checks."""
