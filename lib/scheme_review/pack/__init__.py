"""The output folder: written whole, hashed, reused, compared and traced."""
