"""What happens when a private name of Streamlit or Starlette is no longer where it was."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager

import streamlit as st

_reported: set[str] = set()


@contextmanager
def or_else(consequence: str) -> Iterator[None]:
    """Round a use of a private name. If it fails, the server carries on, and logs `consequence` once."""
    try:
        yield
    except Exception as error:
        if consequence not in _reported:
            _reported.add(consequence)
            logging.getLogger("lorenz_lab").warning(
                "Streamlit %s or its web server has changed (%s), so %s. "
                "Install the versions in Lorenz Lab's requirements.txt.",
                st.__version__,
                type(error).__name__,
                consequence,
            )


def replace(owner: object, name: str, value: object) -> None:
    """Plain assignment would succeed, to no effect, if the name had moved."""
    getattr(owner, name)
    setattr(owner, name, value)
