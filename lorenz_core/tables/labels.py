"""What the readers of bands, orders, outcomes and dates share about labels."""

import re
import unicodedata
from collections.abc import Hashable, Iterable
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from lorenz_core.checks import label_text

Labels: TypeAlias = Iterable[Hashable]

MONTH_NAMES = (
    "january", "february", "march", "april", "may", "june",
    "july", "august", "september", "october", "november", "december",
)  # fmt: skip
MONTHS = {
    spelling: number for number, name in enumerate(MONTH_NAMES, 1) for spelling in (name, name[:3], name[:4])
}
_MONTHS_ABROAD = (
    "janeiro fevereiro março abril maio junho julho agosto setembro outubro novembro dezembro",
    "enero febrero marzo abril mayo junio julio agosto septiembre octubre noviembre diciembre",
    "januar februar märz april mai juni juli august september oktober november dezember",
    "janvier février mars avril mai juin juillet août septembre octobre novembre décembre",
    "gennaio febbraio marzo aprile maggio giugno luglio agosto settembre ottobre novembre dicembre",
    "januari februari maart april mei juni juli augustus september oktober november december",
)
MONTHS_IN_ANY_LANGUAGE = MONTHS | {"marco": 3, "mrz": 3, "mrt": 3, "maj": 5}
for _names in _MONTHS_ABROAD:
    for _number, _name in enumerate(_names.split(), 1):
        MONTHS_IN_ANY_LANGUAGE |= dict.fromkeys((_name, _name[:3], _name[:4]), _number)
del MONTHS_IN_ANY_LANGUAGE["jui"]  # juin or juillet

_DASHES = dict.fromkeys(map(ord, "‐‑‒–—―−"), "-")
_SIGNS = str.maketrans({**_DASHES, ord("≥"): ">=", ord("≧"): ">=", ord("≤"): "<=", ord("≦"): "<="})
_UNKNOWN = re.compile(
    r"(age )?(unknown|unk\.?|missing|unspecified|undetermined|unclassified|refused|no data|no answer|nan|null"
    r"|not (known|stated|specified|reported|recorded|available|applicable|given)|(don'?t|do not) know)( age)?"
    r"|#?n[/.]?a\.?|n[/.]?k\.?|n[/.]s\.?|\.*|-+|\?+|不詳|不详|不明|未知"
)


def normalized(value: Any) -> str:
    """A label with its letter case, spacing and typography evened out, for matching."""
    text = unicodedata.normalize("NFKC", label_text(value)).translate(_SIGNS).replace("’", "'")
    return " ".join(text.casefold().split())


def is_unknown(value: Any) -> bool:
    """Whether a label only says that the value is not known."""
    return _UNKNOWN.fullmatch(normalized(value)) is not None


def as_series(values: Any) -> pd.Series:
    """Any sequence as a Series."""
    if isinstance(values, pd.Series):
        return values
    return pd.Series(values if isinstance(values, np.ndarray | pd.Index | pd.Categorical) else list(values))


def distinct(values: Any) -> tuple[np.ndarray, list[Any]]:
    """Each row's position among the distinct values (-1 if missing), and those values as first met."""
    codes, uniques = pd.factorize(as_series(values))
    return codes, uniques.tolist()
