"""Published estimates, on the grouped and concentration pages."""
