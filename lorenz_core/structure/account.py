"""`account_for_keys`: prepare a table's rows for a method, so that nothing is counted twice."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import pandas as pd

from lorenz_core.results import DataError, Note, Result, first_few
from lorenz_core.tables.table import Decision

from .across import Roles
from .describe import Structure
from .settling import Settler


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Accounted(Result):
    """A table whose keys have been accounted for. `account_for_keys` returns one.

    Attributes
    ----------
    frame : DataFrame
        The rows for the method, indexed by their numbers in the file. Asking for it while a question is open
        raises `DataError`.
    summary : str
        What one row is and what was done, in a sentence or two.
    decisions : tuple of Decision
        Each thing that was done, with its options. The last may be a question.
    question : Decision or None
        The open question, with the likeliest option first.
    notes : tuple of Note
        Caveats about the rows.

    Examples
    --------
    >>> import pandas as pd
    >>> import lorenz_core as lc
    >>> table = pd.DataFrame({"area": list("AABB"), "sex": list("fmfm"), "bmi": [26.1, 27.5, 24.9, 26.2]})
    >>> lc.account_for_keys(table, groups=["area"], values=["bmi"]).question.options
    ('only f', 'only m')
    """

    summary: str
    decisions: tuple[Decision, ...]
    _frame: pd.DataFrame

    @property
    def question(self) -> Decision | None:
        return next((decision for decision in self.decisions if decision.question), None)

    @property
    def frame(self) -> pd.DataFrame:
        if open_one := self.question:
            remedy = (
                f'Give choices={{"{open_one.key}": ...}} one of {first_few(open_one.options, quote=True)}.'
            )
            raise DataError("a question about the rows is open", f"{open_one.question} {remedy}")
        return self._frame


def account_for_keys(
    frame: pd.DataFrame,
    *,
    groups: Sequence[str] = (),
    counts: Sequence[str] = (),
    population: str | None = None,
    rates: Sequence[str] = (),
    values: Sequence[str] = (),
    also: Sequence[str] = (),
    adjust_for: Sequence[str] | None = None,
    choices: Mapping[str, str] | None = None,
) -> Accounted:
    """Prepare a table's rows for a method, so that nothing is counted twice or wrongly added.

    Every key either names the groups, is held at one level, or is left for the method to sum over. Totals and
    larger areas are left out, and a repeated population is counted once. What the values do not settle
    becomes a question. A table of people is returned as it is.

    Parameters
    ----------
    frame : DataFrame
        The table.
    groups : list of str, optional
        The columns that the method keeps apart, such as the area, the exposure or the age band.
    counts : list of str, optional
        The columns that it sums, such as the cases.
    population : str, optional
        The column of people or person-time behind the counts or rates.
    rates : list of str, optional
        Columns of rates, which can be combined only through the `population`.
    values : list of str, optional
        Columns that are not to be summed, such as life expectancy. Whole numbers, and the figures of several
        causes, are summed if you say so.
    also : list of str, optional
        Further columns that must stay, such as a regression's predictors, though the curve sums over them.
    adjust_for : list of str, optional
        The keys, such as age, that stay in the table for `standardize_rates`. With a list, even if empty,
        each key that divides the population has the option "adjust for it". To take it, list the key here.
    choices : dict of str to str, optional
        Options by the key of their decision, to answer or overrule it. One that other choices make needless
        is ignored.

    Returns
    -------
    Accounted
        The rows, and each decision.

    Raises
    ------
    DataError
        If a column is not in the table, or a choice names no decision or none of its options.

    Examples
    --------
    >>> import pandas as pd
    >>> import lorenz_core as lc
    >>> table = pd.DataFrame({"area": list("AABB"), "cause": list("xyxy"), "deaths": [31, 14, 52, 19]})
    >>> table["people"] = [5000, 5000, 8000, 8000]
    >>> rows = lc.account_for_keys(table, groups=["area"], counts=["deaths"], population="people")
    >>> rows.frame.to_dict("list")
    {'area': ['A', 'B'], 'deaths': [45.0, 71.0], 'people': [5000, 8000]}
    """
    roles = Roles.of(groups, counts, population, rates, values, also, adjust_for)
    rows = Settler(frame, None, roles, choices or {}, lenient=False, stops_to_ask=True)
    rows.settle()
    return Accounted(
        summary=rows.summary,
        decisions=tuple(rows.decisions.values()),
        notes=tuple(rows.notes),
        _frame=rows.frame,
    )


@dataclass(frozen=True, eq=False)
class Settled:
    """The rows as they would be if each open question were answered with its likeliest option.

    `structure` describes the rows that were kept, before any were merged: a merged `frame` is shorter.
    `summed` names the keys whose levels are pooled in a group, apart from those that are adjusted for.
    """

    frame: pd.DataFrame
    decisions: tuple[Decision, ...]
    notes: tuple[Note, ...]
    summary: str
    structure: Structure
    summed: tuple[str, ...]


def settle_keys(
    frame: pd.DataFrame,
    structure: Structure,
    *,
    groups: Sequence[str] = (),
    counts: Sequence[str] = (),
    population: str | None = None,
    rates: Sequence[str] = (),
    values: Sequence[str] = (),
    also: Sequence[str] = (),
    adjust_for: Sequence[str] | None = None,
    choices: Mapping[str, str] | None = None,
    lenient: bool = False,
) -> Settled:
    """As `account_for_keys`, for a `frame` that `structure` describes, and with every decision at once.

    An open decision keeps its `question`, and has its likeliest option as its value. If `lenient`, a choice
    that fits no decision is ignored, as one made before a column was changed should be.
    """
    roles = Roles.of(groups, counts, population, rates, values, also, adjust_for)
    rows = Settler(frame, structure, roles, choices or {}, lenient=lenient, stops_to_ask=False)
    rows.settle()
    summed = tuple(name for name in rows.summed if name not in (adjust_for or ()))
    decisions = tuple(rows.decisions.values())
    return Settled(rows.frame, decisions, tuple(rows.notes), rows.summary, rows.structure, summed)
