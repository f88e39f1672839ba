"""Cells to triangles and to tables with named columns."""
