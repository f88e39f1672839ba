"""DuckDB and Spark behind the few calls that the shared SQL needs."""
