"""The lognormal page."""
