"""The case-control page."""
