"""Logging warnings and faults by their kind and place. Their messages could quote a visitor's data."""

import logging
import traceback
import warnings
from collections.abc import Callable
from typing import Any

from lorenz_core import DataError


class LoggedFault(Exception):
    """Stands, in the server, for a fault that the worker has logged."""


def is_expected(error: Exception) -> bool:
    """Whether the visitor can be told its cause and remedy."""
    return isinstance(error, DataError | MemoryError)


def log_fault(error: Exception) -> None:
    if not isinstance(error, LoggedFault):
        place = "".join(traceback.format_tb(error.__traceback__))
        logging.getLogger("lorenz_lab").error("Unexpected %s\n%s", type(error).__name__, place)


def _log(message: object, category: type[Warning], filename: str, lineno: int, *_: Any, **__: Any) -> None:
    logging.getLogger("lorenz_lab").warning("%s at %s, line %s", category.__name__, filename, lineno)


def log_warnings() -> Callable[[], None]:
    """Log warnings from now on, and give a function that puts the filters back as they are now.

    All threads share one list of filters. pandas, statsmodels, Shapely and Matplotlib change it for a moment,
    and two threads that do so at once can leave every warning ignored.
    """
    warnings.showwarning = _log
    filters = list(warnings.filters)

    def restore_filters() -> None:
        warnings.filters = list(filters)

    return restore_filters
