"""The demo: a tour of the measures on simulated data."""
