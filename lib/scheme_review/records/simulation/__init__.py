"""A made-up scheme whose future is known."""
