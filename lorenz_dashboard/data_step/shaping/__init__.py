"""The steps that a visitor can put between their table and a method. Start reading at `panel.shape_rows`."""

from .filtering import keep_rows
from .panel import ROW_SETTINGS, shape_rows
from .shaper import Shaped

__all__ = ["ROW_SETTINGS", "Shaped", "keep_rows", "shape_rows"]
