"""Notebooks run on kernels, and what they showed."""
