"""Executed notebooks to the report: stitched once, then written as HTML and PDF."""
