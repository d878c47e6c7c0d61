"""Lognormal fits to cases in age bands."""
