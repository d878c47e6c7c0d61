"""The life-span page."""
