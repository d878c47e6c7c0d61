"""Python's warnings in a server, where every visitor's thread shares one list of filters."""

import logging
import warnings
from collections.abc import Callable
from typing import Any


def _log(message: object, category: type[Warning], filename: str, lineno: int, *_: Any, **__: Any) -> None:
    logging.getLogger("lorenz_lab").warning("%s at %s, line %s", category.__name__, filename, lineno)


def log_warnings() -> Callable[[], None]:
    """Log each warning's kind and place, but not its message, which could quote a visitor's data.

    Gives a function that puts the filters back as they are now. pandas, statsmodels, Shapely and Matplotlib
    change them for a moment, and two threads that do so at once can leave every warning ignored.
    """
    warnings.showwarning = _log
    filters = list(warnings.filters)

    def restore_filters() -> None:
        warnings.filters = list(filters)

    return restore_filters
