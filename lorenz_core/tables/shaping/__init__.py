"""Steps that turn one table into another. Each returns a `frame` and `notes`, and keeps the row numbers."""
