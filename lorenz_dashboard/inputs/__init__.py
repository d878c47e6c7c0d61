"""Where a page gets its table and its settings."""
