"""From last year's estimate to this year's: what was expected, and why it moved."""
