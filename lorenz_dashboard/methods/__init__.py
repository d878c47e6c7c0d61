"""One folder a page, with its controls and its report side by side."""
