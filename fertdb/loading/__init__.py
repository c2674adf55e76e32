"""Turns raw tables into stored ones: maps their columns, reads their labels, validates and stores them."""
