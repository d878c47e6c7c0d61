"""Diagnostic tests, whose results are sorted by likelihood ratio."""
