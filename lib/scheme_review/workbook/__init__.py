"""The workbook: every table of the report as numbers, and each valuation as live formulas."""
