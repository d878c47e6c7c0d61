"""The seasonality page."""
