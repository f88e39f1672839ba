"""The steps of `pricing/` as formulas, from the valuation's own cells to the premium rate."""
