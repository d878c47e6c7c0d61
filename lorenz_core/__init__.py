"""Lorenz-curve methods for epidemiology."""
