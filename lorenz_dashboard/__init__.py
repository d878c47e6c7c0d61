"""What the pages share. Private: scripts should use lorenz_core."""
