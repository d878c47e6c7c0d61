"""Groups compared as if they had the same mix of ages."""
