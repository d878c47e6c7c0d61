"""Drawing a Report in the browser."""
