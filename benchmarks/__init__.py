"""Measurements of speed and of interval coverage. Each module runs with `python -m`."""
