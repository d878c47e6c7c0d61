"""Risk across the percentiles of an exposure."""
