"""What a row means: a table's keys and measures, found from its values, and what to do about each key."""
