"""Controls, and a Report drawn in the browser."""
