"""The statistical tests.

Each module has statistics that work on arrays whose last axis is time or cells, so that one
desk and a million replications run through the same code, and ``*_test`` functions that check
one series and return a ``Result``.
"""
