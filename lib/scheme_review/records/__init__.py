"""Claim and payment records to the files in `data/`, on DuckDB or Spark.

`starter`, `aggregate` and `simulate` are the commands. A payment is read by `sources`, put in one
form and summed by `sql` on one of the `engines`, laid out by `totals`, and written by `saving`.
"""
