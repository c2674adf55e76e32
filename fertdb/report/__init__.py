"""A database as HTML: the report, and the summary that a notebook shows."""
