"""The figures that the accounts need, from the valuation."""
