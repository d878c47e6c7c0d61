"""Variability in the length of life."""
