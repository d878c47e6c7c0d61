"""The coverage study's scenarios: one module for each group of methods."""
