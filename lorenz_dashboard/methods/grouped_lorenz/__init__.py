"""The grouped Lorenz page."""
