"""Concentration curves, of groups and of people."""
