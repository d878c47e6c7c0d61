"""The risk percentile page."""
