"""Readers for the formats in which statistical offices publish."""
