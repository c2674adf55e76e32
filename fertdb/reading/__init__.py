"""Turns a file or a DataFrame into a raw table of text, without judging what it means."""
