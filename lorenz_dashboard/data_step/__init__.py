"""From a visitor's file to a shaped table and the columns chosen from it."""
