"""What the browser is given: one script, its styles, and a figure or a track as plain data."""
