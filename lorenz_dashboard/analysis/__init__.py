"""An analysis as plain data: calls on lorenz_core that can be run, cached or written as a script."""
