"""A folder to a checked review, or to a list of every problem with it."""
