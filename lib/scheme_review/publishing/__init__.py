"""Run the notebooks, and make, compare and verify packs."""
