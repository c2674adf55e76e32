"""Iterative fits, on small tables that SQL has prepared.

A measure whose header says `Fit: name` is finished by the function `fit` of the module of that name.
"""
