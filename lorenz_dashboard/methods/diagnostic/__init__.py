"""The diagnostic test page."""
