"""Trying a basis: `what-if`, and the page on which selections are chosen."""
