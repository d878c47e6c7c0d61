"""Noticing a column that pairs cases with controls."""

import re
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import chdtr

from lorenz_core.checks import Floats, pick
from lorenz_core.results import Note, ShownAsTable
from lorenz_core.tables.outcomes import code_outcome

LEAST_SHARE_WITHIN = 0.05  # of a predictor's variance; with less, the sets were matched on it
_LARGEST_MEAN_SIZE = 25
_FEWEST_SETS = 5
_GLANCE = 2000
_SET_NAMES = re.compile(r"(?<![a-z])((risk)?set|pair|paar|match(ed|ing)?|strat(um|a))_?(id|no|nr)?(?![a-z])")


@dataclass(frozen=True)
class MatchedSets(ShownAsTable):
    """A column that seems to pair cases with controls: the result of `find_matched_sets`.

    Attributes
    ----------
    column : str
        The column's name.
    sets : int
        How many of its values are shared by a case and a control.
    evident : bool
        Whether its name, such as "set" or "pair", says so too.
    matched_on : tuple of str
        The other columns that hardly vary within a set, as the factors that were matched on do.

    Examples
    --------
    >>> import pandas as pd
    >>> import lorenz_core as lc
    >>> study = pd.DataFrame({"pair": sorted(list(range(20)) * 2), "ill": [1, 0] * 20})
    >>> lc.find_matched_sets(study, outcome="ill").sets
    20
    """

    column: str
    sets: int
    evident: bool
    matched_on: tuple[str, ...]


def find_matched_sets(data: pd.DataFrame, *, outcome: str, case: object = None) -> MatchedSets | None:
    """Look for a column that gives each case and its own controls the same value.

    Such a column parts the rows into small sets, nearly all with a case and a control. Unless its name tells,
    it must also spread the cases more evenly than chance would.

    Parameters
    ----------
    data : DataFrame
        One row a person.
    outcome : str
        The column that marks the cases.
    %(case)s

    Returns
    -------
    MatchedSets or None
        The likeliest column, for the `matched_by` of `case_control`. None if there is none.

    Examples
    --------
    >>> import pandas as pd
    >>> import lorenz_core as lc
    >>> study = pd.DataFrame({"pair": sorted(list(range(20)) * 2), "ill": [1, 0] * 20})
    >>> study["sex"] = ["f"] * 20 + ["m"] * 20
    >>> lc.find_matched_sets(study, outcome="ill")
    MatchedSets(column='pair', sets=20, evident=True, matched_on=('sex',))
    """
    ill = np.asarray(code_outcome(pick(data, outcome), case=case).values, dtype=float)
    others = {name: column for name, column in data.items() if name != outcome}
    found = []
    for name, column in others.items():
        named = bool(_SET_NAMES.search(str(name).lower()))
        if count := _count_sets(column, ill, named=named):
            found.append((named, count, name))
    if not found:
        return None
    named, count, name = max(found, key=lambda candidate: candidate[:2])
    sets = pd.factorize(others.pop(name))[0]
    matched_on = tuple(other for other, column in others.items() if _hardly_varies(column, sets))
    return MatchedSets(name, count, named, matched_on)


def unused_sets_notes(data: pd.DataFrame, outcome: str, case: object) -> list[Note]:
    """A warning for an unmatched analysis of a table that looks matched."""
    found = find_matched_sets(data, outcome=outcome, case=case)
    if found is None:
        return []
    message = (
        f'"{found.column}" seems to pair cases with controls, in {found.sets:,} sets. If the study was'
        " matched, these odds ratios and curves are biased. Ignoring the sets tends to pull an odds ratio"
        " towards 1, and using them as a predictor pushes it away from 1. Choose this column as the matched"
        " sets."
    )
    return [Note("looks-matched", message, "warning", (found.column,))]


def _count_sets(column: pd.Series, ill: Floats, *, named: bool) -> int:
    """How many sets with a case and a control the column makes; 0 if it does not look like matching."""
    top = column.iloc[:_GLANCE]
    if top.dtype.kind == "f" and (top % 1 > 0).any():
        return 0
    try:
        if top.nunique() * _LARGEST_MEAN_SIZE < top.count():
            return 0
        codes = pd.factorize(column)[0]
    except TypeError:  # cells such as lists, which can name no set
        return 0
    known = (codes >= 0) & ~np.isnan(ill)
    sizes, cases = np.bincount(codes[known]), np.bincount(codes[known], ill[known])
    sizes, cases = sizes[sizes > 0], cases[sizes > 0]
    mixed = int(np.sum((cases > 0) & (cases < sizes)))
    if mixed < max(_FEWEST_SETS, (0.7 if named else 0.9) * len(sizes)) or sizes.mean() > _LARGEST_MEAN_SIZE:
        return 0
    share = cases.sum() / sizes.sum()
    unevenness = np.sum((cases - share * sizes) ** 2 / (sizes * share * (1 - share)))
    too_even = mixed >= 2 * _FEWEST_SETS and chdtr(len(sizes) - 1, unevenness) < 1e-4
    return mixed if named or too_even else 0


def share_within_sets(values: Floats, sets: Floats) -> float:
    """The share of the values' variance that lies within the sets."""
    means = np.bincount(sets, values) / np.maximum(np.bincount(sets), 1)
    return float(np.mean((values - means[sets]) ** 2) / max(values.var(), 1e-300))


def _hardly_varies(column: pd.Series, sets: Floats) -> bool:
    known = (sets >= 0) & column.notna().to_numpy()
    if not known.any():
        return False
    if column.dtype.kind in "biuf":
        values = np.nan_to_num(column[known].to_numpy(dtype=float), posinf=0, neginf=0)
        return share_within_sets(values, sets[known]) < LEAST_SHARE_WITHIN
    return bool(column[known].astype(str).groupby(sets[known]).nunique().max() == 1)
