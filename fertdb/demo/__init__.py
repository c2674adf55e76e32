"""The demo: simulated data, and a tour of the measures."""
