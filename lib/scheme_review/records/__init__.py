"""Claim and payment records to the files in `data/`, on DuckDB or Spark."""
