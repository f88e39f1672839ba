"""An input folder as typed, checked, immutable objects."""
