"""Resampling, test inversion and linearised variances."""
