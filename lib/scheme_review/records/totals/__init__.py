"""The totals that the SQL gives, and the triangles and tables that are made from them."""
