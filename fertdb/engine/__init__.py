"""The DuckDB file: opening it, its migrations, its views and its mart."""
