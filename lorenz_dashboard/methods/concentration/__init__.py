"""The concentration page."""
