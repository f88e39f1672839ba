"""Scheme Review: the annual actuarial report of a workers' compensation scheme."""

__version__ = "1.0.0"
