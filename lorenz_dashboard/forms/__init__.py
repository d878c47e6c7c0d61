"""Controls and messages as plain data. `Controls` fills a `Form`, which widgets/form.py draws."""
