"""Design matrices, splines and model fits."""
