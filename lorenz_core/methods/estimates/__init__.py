"""Published estimates: one a group, with its population and its standard error or limits."""
