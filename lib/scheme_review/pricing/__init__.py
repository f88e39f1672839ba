"""Premiums: in hindsight, for the coming year, and by industry class."""
