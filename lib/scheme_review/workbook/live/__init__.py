"""The valuation as live formulas. Each module lays out its namesake in `valuation`."""
