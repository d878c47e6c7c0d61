"""One run of a method's page, from its table to its downloads."""
