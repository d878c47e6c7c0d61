"""What the server process does once, before its first visitor."""

import importlib
import sys
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager

from starlette.formparsers import MultiPartParser

_SLOW_IMPORTS = (
    "lorenz_dashboard.page",
    "plotly.graph_objects",
    "statsmodels.genmod.generalized_linear_model",
    "scipy.optimize",
)


@asynccontextmanager
async def lifespan(_: object) -> AsyncIterator[None]:
    # Starlette would spill any upload over 1 MB to a temporary file. Streamlit bounds its size.
    MultiPartParser.spool_max_size = sys.maxsize
    # Before any visitor, since two threads that import one large package can each see it half made.
    for name in _SLOW_IMPORTS:
        importlib.import_module(name)
    yield
