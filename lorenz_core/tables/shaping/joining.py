"""Adding a second table's columns, such as populations or deprivation, to the rows that they belong to."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from lorenz_core.checks import Floats, as_names, label_text, pick, row_numbers
from lorenz_core.results import DataError, Note, first_few, name_rows
from lorenz_core.tables import limits
from lorenz_core.vocabulary.labels import BLANK

from .keys import SharedKeys, shared_keys
from .step import Reshaped, counted, free_name, numbered


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Joined(Reshaped):
    """A table with a second one's columns: the result of `join_tables`.

    Attributes
    ----------
    frame : DataFrame
        The first table with the new columns, which are missing where a row has no match.
    unmatched : DataFrame
        The first table's keys that have no match, each once, indexed by the number of its first row.
    unused : DataFrame
        The same for the second table.
    loose : DataFrame
        Each name that matched loosely: its "key" column, and its spelling in the "first" table and in
        the "second".
    notes : tuple of Note
        What was added, with a warning if any row of the first table has no match, or a loose one.

    Examples
    --------
    >>> import pandas as pd
    >>> import lorenz_core as lc
    >>> deaths = pd.DataFrame({"town": ["Ash", "Elm"], "deaths": [12, 40]})
    >>> people = pd.DataFrame({"town": ["Elm", "Ash", "Oak"], "people": [9000, 4000, 700]})
    >>> lc.join_tables(deaths, people, ["town"]).unused["town"].tolist()
    ['Oak']
    """

    unmatched: pd.DataFrame
    unused: pd.DataFrame
    loose: pd.DataFrame = field(default_factory=pd.DataFrame)


def join_tables(
    frame: pd.DataFrame,
    other: pd.DataFrame,
    on: Mapping[str, str] | Sequence[str],
    *,
    columns: Sequence[str] = (),
    loose: bool = True,
) -> Joined:
    """Add a second table's columns to the rows with the same keys. No row is added, lost or moved.

    Keys match whatever their letter case and leading zeros, and whether they are numbers or text. A blank key
    matches nothing.

    Parameters
    ----------
    frame : DataFrame
        The first table.
    other : DataFrame
        The second table, with at most one row for each key of the first.
    on : dict of str to str, or list of str
        For each key of the first table, the second's column that matches it; see `suggest_keys`. A list names
        keys that are called the same in both.
    columns : list of str, optional
        The second table's columns to add; by default all but its keys. A name that the first table has
        already gets " (joined)" after it.
    loose : bool, default True
        Whether names also match as on a map: whatever their accents, punctuation and spaces, and with or
        without a word such as "County". A name that could be more than one of the others matches none.

    Returns
    -------
    Joined
        The first table with the new columns, and the keys that matched loosely or not at all.

    Raises
    ------
    DataError
        If nothing matches, a row matches several of the second table's, or the result would be too large.

    Examples
    --------
    >>> import pandas as pd
    >>> import lorenz_core as lc
    >>> deaths = pd.DataFrame({"county": ["01001", "01003", "01005"], "deaths": [12, 40, 7]})
    >>> people = pd.DataFrame({"fips": [1003, 1001], "people": [9000, 4000]})
    >>> joined = lc.join_tables(deaths, people, {"county": "fips"})
    >>> joined.frame["people"].tolist(), joined.unmatched["county"].tolist()
    ([4000.0, 9000.0, nan], ['01005'])
    """
    pairs = dict(on) if isinstance(on, Mapping) else {name: name for name in as_names(on)}
    if not pairs:
        raise DataError(
            "a join needs a column to match the rows by", "Choose a column that the two tables share."
        )
    added = as_names(columns) or [name for name in other.columns if name not in pairs.values()]
    if not added:
        raise DataError(
            "the second table has no column to add, apart from those that the rows are matched by",
            "Match by fewer columns.",
        )
    _refuse_too_large(len(frame), len(frame.columns), len(added))
    keys = shared_keys(frame, other, pairs, loose=loose)
    own_codes, their_codes = keys.own, keys.theirs
    result = numbered(frame)
    own_keys, their_keys = result[list(pairs)], numbered(other)[as_names(list(pairs.values()))]

    # Each key's row in the second table. The last place stands for a blank key.
    row_of = np.full(len(frame) + len(other) + 1, -1)
    row_of[their_codes] = np.arange(len(other))
    row_of[-1] = -1
    partner = row_of[own_codes]
    matched = partner >= 0
    if not matched.any():
        raise DataError(
            f"no row matches: the first table has {_listed(own_keys.head(50), 3) or 'no rows'}, and the "
            f"second {_listed(their_keys.head(50), 3) or 'no rows'}",
            "Match by columns that hold the same codes or names in both tables.",
        )
    used = np.isin(their_codes, own_codes[matched])
    _refuse_repeats(other, their_keys, their_codes, used)

    names = []
    for name in added:
        names.append(free_name(f"{name} (joined)", result.columns) if name in result.columns else name)
        column = pick(other, name)
        values = column.to_numpy() if isinstance(column.dtype, np.dtype) else column.array
        result[names[-1]] = pd.api.extensions.take(values, partner, allow_fill=True)
    notes = _notes(own_keys, their_keys, matched, used, names)
    unmatched, unused = own_keys[~matched].drop_duplicates(), their_keys[~used].drop_duplicates()
    respelt = _loose_matches(frame, other, pairs, keys, partner)
    if len(respelt):
        notes.append(_loose_note(respelt, names))
    return Joined(frame=result, unmatched=unmatched, unused=unused, loose=respelt, notes=tuple(notes))


def _refuse_too_large(rows: int, columns: int, added: int) -> None:
    room = min(limits.MAX_COLUMNS, limits.MAX_CELLS // max(rows, 1)) - columns
    if added > room:
        raise DataError(
            f"the joined table would have {counted(columns + added, 'column')} and "
            f"{rows * (columns + added):,} cells, and the limits are {limits.MAX_COLUMNS:,} columns and "
            f"{limits.MAX_CELLS:,} cells",
            f"Choose at most {counted(room, 'column')} to add." if room > 0 else limits.SMALLER,
        )


def _loose_matches(
    frame: pd.DataFrame, other: pd.DataFrame, pairs: dict[str, str], keys: SharedKeys, partner: Floats
) -> pd.DataFrame:
    found = []
    for own, theirs in pairs.items():
        rows = np.flatnonzero(keys.respelt[own] & (partner >= 0))
        first, second = pick(frame, own).iloc[rows], pick(other, theirs).iloc[partner[rows]]
        found.append(pd.DataFrame({"key": own, "first": first.to_numpy(), "second": second.to_numpy()}))
    return pd.concat(found).drop_duplicates(ignore_index=True)


def _loose_note(loose: pd.DataFrame, added: list[str]) -> Note:
    pairs = (
        f'"{first}" with "{second}"' for first, second in zip(loose["first"], loose["second"], strict=True)
    )
    message = (
        f"The join matched {counted(len(loose), 'name')} despite a different spelling: {first_few(pairs)}."
        " Check that each pair is the same place or group."
    )
    return Note("join-loose", message, "warning", tuple(added))


def _listed(keys: pd.DataFrame, most: int = 5) -> str:
    """The first few different keys, for a message."""
    distinct = keys.drop_duplicates()
    shown = [
        '"' + ", ".join(BLANK if pd.isna(part) else label_text(part)[:40] for part in key) + '"'
        for key in distinct.head(most).itertuples(index=False)
    ]
    if len(distinct) > most:
        shown.append(f"{len(distinct) - most:,} more")
    return first_few(shown, most + 1)


def _refuse_repeats(other: pd.DataFrame, keys: pd.DataFrame, codes: Floats, used: Floats) -> None:
    repeated = used & pd.Series(codes).duplicated(keep=False).to_numpy()
    if not repeated.any():
        return
    first = codes == codes[repeated][0]
    differing = [name for name in other.columns if name not in keys and other[name][first].nunique() > 1]
    remedy = "Remove the repeated rows from it."
    if differing:
        remedy = (
            f"Those rows differ in {first_few(differing, quote=True)}. Match by one of those columns too, or"
            " filter the second table so that only one row matches."
        )
    raise DataError(
        f"the second table has several rows for {_listed(keys[repeated], 3)} "
        f"({name_rows(row_numbers(other)[repeated])}), so joining it would multiply the first table's rows",
        remedy,
    )


def _notes(
    own_keys: pd.DataFrame, their_keys: pd.DataFrame, matched: Floats, used: Floats, added: list[str]
) -> list[Note]:
    message = (
        f"Joined from the second table, by {first_few(own_keys, quote=True)}: {first_few(added, quote=True)}."
    )
    if matched.sum() > used.sum():
        message += (
            f" {counted(matched.sum(), 'row')} share {used.sum():,} of the second table's rows, so the"
            " joined figures are repeated."
        )
    notes = [Note("joined", message, columns=tuple(added))]
    if not matched.all():
        message = (
            f"The second table has no match for {(~matched).sum():,} of {counted(len(matched), 'row')} "
            f"({_listed(own_keys[~matched])}). The joined columns are missing there."
        )
        notes.append(Note("join-unmatched", message, "warning", tuple(added)))
    if not used.all():
        message = (
            f"Nothing matches {(~used).sum():,} of the second table's {counted(len(used), 'row')} "
            f"({_listed(their_keys[~used])}). If they are places with no cases, the first table needs rows "
            "of 0 for them."
        )
        notes.append(Note("join-unused", message, "warning", tuple(added)))
    return notes
