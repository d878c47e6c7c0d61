"""Boundaries for maps: reading GeoJSON, matching its features to a table's areas, and outlining them."""
