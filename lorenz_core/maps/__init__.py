"""Boundaries for maps: reading them or taking built-in ones, matching them to areas, and outlining them."""
