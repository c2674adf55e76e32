"""Hands the measures to other programs: as files, or as tables in PostgreSQL."""
