"""Signs that an extract is incomplete or misread, as warnings that reach the report."""
