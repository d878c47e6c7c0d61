"""What is remembered for one visitor: tables, settings, caches and background jobs."""
