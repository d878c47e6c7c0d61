"""Reading files, cells and band labels."""

from .format_1 import FORMAT_1_CHOICES

__all__ = ["FORMAT_1_CHOICES"]
