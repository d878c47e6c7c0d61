"""Lorenz curves of risk from case-control studies."""
