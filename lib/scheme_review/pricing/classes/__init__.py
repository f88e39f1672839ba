"""Rates by industry class: from an indicated relativity to rates that raise the target."""
