"""What the readers of bands, orders, outcomes and dates share about labels."""

import unicodedata
from collections.abc import Hashable, Iterable
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from lorenz_core.checks import label_text
from lorenz_core.vocabulary.labels import UNKNOWN, UNKNOWN_ABROAD

Labels: TypeAlias = Iterable[Hashable]

_DASHES = dict.fromkeys(map(ord, "‐‑‒–—―−"), "-")
_SIGNS = str.maketrans({**_DASHES, ord("≥"): ">=", ord("≧"): ">=", ord("≤"): "<=", ord("≦"): "<="})


def normalized(value: Any) -> str:
    """A label with its letter case, spacing and typography evened out, for matching."""
    text = unicodedata.normalize("NFKC", label_text(value)).translate(_SIGNS).replace("’", "'")
    return " ".join(text.casefold().split())


def is_unknown(value: Any) -> bool:
    """Whether a label only says that the value is not known."""
    return UNKNOWN.fullmatch(normalized(value)) is not None


def is_unknown_in_any_language(value: Any) -> bool:
    return is_unknown(value) or UNKNOWN_ABROAD.search(normalized(value)) is not None


def as_series(values: Any) -> pd.Series:
    """Any sequence as a Series."""
    if isinstance(values, pd.Series):
        return values
    return pd.Series(values if isinstance(values, np.ndarray | pd.Index | pd.Categorical) else list(values))


def distinct(values: Any) -> tuple[np.ndarray, list[Any]]:
    """Each row's position among the distinct values (-1 if missing), and those values as first met."""
    codes, uniques = pd.factorize(as_series(values))
    return codes, uniques.tolist()
