"""The choices that several methods have in common."""
