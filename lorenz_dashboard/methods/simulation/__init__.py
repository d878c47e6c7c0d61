"""The simulation page."""
