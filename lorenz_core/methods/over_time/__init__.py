"""Inequality over time: an index in each period, and the line through them."""
