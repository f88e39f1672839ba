"""The valuation as live formulas, step for step with `scheme_review.valuation`."""
