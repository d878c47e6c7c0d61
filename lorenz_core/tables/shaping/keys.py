"""Matching the keys of two tables by their values."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from lorenz_core.checks import Floats, label_text, pick
from lorenz_core.tables.names import bare, folded, pair_names

_MOST_COLUMNS = 60
_SAMPLED = 5000
_MOST_NAMES = 20_000  # in suggesting keys, a column with more values is taken for codes, and not respelt
_MOST_LOST = 10  # a further key may cut the matches so many times, as a year does if one table has more
_FEW_DIGITS = 3  # such small numbers may be counts or ranks, which agree by chance
_WEIGHT_OF_CHANCE = 0.25  # so their agreement counts for less


@dataclass(frozen=True)
class SharedKeys:
    """A number for each row of each table, equal where the keys match, and -1 where a key is blank.

    `respelt` marks, for each key column of the first table, the rows that took the second's spelling.
    """

    own: Floats
    theirs: Floats
    respelt: dict[str, Floats]


def _plain_keys(column: pd.Series) -> tuple[Floats, pd.Series]:
    """Each row's place among the distinct values (-1 if blank), and those values in a plain form.

    That form ignores letter case, surrounding spaces, leading zeros and whether a code is a number or text.
    """
    codes, distinct = pd.factorize(column)
    values = pd.Series(distinct)
    if values.dtype.kind == "f" and ((values % 1 == 0) & (values.abs() < 2**53)).all():
        values = values.astype("int64")
    if values.dtype.kind in "iu":
        return codes, values.astype("int64[pyarrow]").astype("str")
    if not isinstance(values.dtype, pd.StringDtype):
        values = pd.Series([label_text(value) for value in values], dtype="str")
    text = values.str.strip().str.lower().str.replace(r"^0*([0-9]+)(?:\.0)?$", r"\1", regex=True)
    return codes, text.mask(text == "")


def _is_name(key: object) -> bool:
    """Without a letter it is a number, in which a point or a dash counts: 1.5 is not 15."""
    return isinstance(key, str) and any(map(str.isalpha, key))


def _in_their_spelling(own: pd.Series, theirs: pd.Series) -> pd.Series:
    """Our keys, with each name that is theirs in another spelling spelt their way."""
    if not any(map(_is_name, own[~own.isin(theirs)].tolist())):
        return own
    partners = pair_names(filter(_is_name, own.tolist()), filter(_is_name, theirs.tolist())).partners
    return own.map(partners).astype("str").fillna(own)


def shared_keys(
    frame: pd.DataFrame, other: pd.DataFrame, on: Mapping[str, str], *, loose: bool = True
) -> SharedKeys:
    respelt = {}
    combined = np.zeros(len(frame) + len(other), dtype=np.int64)
    blank = np.zeros(len(combined), dtype=bool)
    for own, theirs in on.items():
        left_places, left = _plain_keys(pick(frame, own))
        right_places, right = _plain_keys(pick(other, theirs))
        spelt = _in_their_spelling(left, right) if loose else left
        respelt[own] = np.append((spelt != left) & left.notna(), False)[left_places]
        codes, distinct = pd.factorize(pd.concat([spelt, right], ignore_index=True))
        left_codes, right_codes = np.append(codes[: len(left)], -1), np.append(codes[len(left) :], -1)
        by_row = np.concatenate([left_codes[left_places], right_codes[right_places]])
        blank |= by_row < 0
        combined = pd.factorize(combined * (len(distinct) + 1) + by_row + 1)[0]
    combined[blank] = -1
    return SharedKeys(combined[: len(frame)], combined[len(frame) :], respelt)


def suggest_keys(frame: pd.DataFrame, other: pd.DataFrame) -> dict[str, str]:
    """Suggest the columns by which to join two tables, from the values that they share and not their names.

    The pair of columns that agree best comes first. Further pairs are added while they help to tell the
    second table's rows apart. The first 60 columns of each table are tried, on a sample of the first's rows.

    Parameters
    ----------
    frame, other : DataFrame
        The first table and the second.

    Returns
    -------
    dict of str to str
        For each key of the first table, the second's column that matches it. Empty if none does.

    Examples
    --------
    >>> import pandas as pd
    >>> import lorenz_core as lc
    >>> deaths = pd.DataFrame({"county": ["01001", "01003"], "deaths": [12, 40]})
    >>> people = pd.DataFrame({"fips": [1003, 1001], "people": [9000, 4000]})
    >>> lc.suggest_keys(deaths, people)
    {'county': 'fips'}
    """
    sample = frame.sample(_SAMPLED, random_state=0) if len(frame) > _SAMPLED else frame
    left, right = _possible_keys(sample), _possible_keys(other)
    own_names, their_names = _as_bare_names(left), _as_bare_names(right)

    def evidence(own: str, theirs: str) -> float:
        ours, others = (own_names, their_names) if theirs in their_names else (left, right)
        return _agreement(ours[own], others[theirs], sampled=sample is not frame)

    agreement = {(own, theirs): evidence(own, theirs) for own in left for theirs in right}
    on: dict[str, str] = {}
    matched, told_apart = 0, 0
    for own, theirs in sorted(agreement, key=lambda pair: -agreement[pair]):
        if not agreement[own, theirs] or told_apart == len(other):
            break
        if own in on or theirs in on.values():
            continue
        keys = shared_keys(sample, other, on | {own: theirs})
        their_keys = pd.unique(keys.theirs[keys.theirs >= 0])
        still_matched = int(np.isin(keys.own, their_keys).sum())
        if len(their_keys) > told_apart and still_matched >= matched / _MOST_LOST:
            on[own] = theirs
            matched, told_apart = still_matched, len(their_keys)
    return on


def _possible_keys(frame: pd.DataFrame) -> dict[str, set[Any]]:
    """The distinct values of each column that could be a key. Fractions are measurements."""
    found = {}
    for name in frame.columns[:_MOST_COLUMNS]:
        column = pick(frame, name)
        if column.dtype.kind != "f" or (column.dropna() % 1 == 0).all():
            found[name] = set(_plain_keys(column)[1].dropna().tolist())
    return found


def _as_bare_names(columns: dict[str, set[Any]]) -> dict[str, set[Any]]:
    """The columns' values without what a loose match ignores. Very long columns are left out."""
    return {
        name: {bare(folded(key)) if _is_name(key) else key for key in keys}
        for name, keys in columns.items()
        if len(keys) <= _MOST_NAMES
    }


def _agreement(own: set[str], theirs: set[str], *, sampled: bool) -> float:
    """Evidence that two columns are the same key: 0 for none, and higher when more of their values agree."""
    common = own & theirs
    if not common or len(common) < min(len(own), len(theirs)) / 2:
        return 0.0
    overlap = len(common) / len(own) if sampled else len(common) / len(own | theirs)
    by_chance = all(value.isdigit() and len(value) <= _FEW_DIGITS for value in common)
    if by_chance and overlap < 0.5:
        return 0.0
    return overlap * math.log1p(len(common)) * (_WEIGHT_OF_CHANCE if by_chance else 1.0)
