"""`propose`: what a table means for a method, what is doubtful about that, and what it gives."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from lorenz_core.results import DataError, Note, Result, first_few
from lorenz_core.tables.table import Table

from .doubts import run_checks
from .facts import Facts, facts_of
from .inspected import Inspected
from .keys import PREFIX, read_keys
from .methods import READERS
from .methods.lifespan import is_a_life_table
from .parts import ACCEPT, Choice, Doubt
from .reading import Reading
from .shape import default_shape
from .shared.codes import read_missing_codes

_MOST_LISTED = 60


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Proposal(Result):
    """A reading of a table for one method. `propose` returns one.

    Attributes
    ----------
    columns : dict
        Each role's column, or its list of columns. A role that has none is left out.
    doubts : tuple of Doubt
        The reasons to think that the reading is wrong, and the questions that it leaves open. Each is a
        `Note` with `remedies`.
    facts : Facts or None
        What the reading gives, to compare with what the table's owner knows. None while a question is open.
    settled : bool
        Whether each role has one candidate or was given, and nothing is doubted.
    choices : dict of str to Choice
        Everything that can be given, with its value and its options.
    lacks : str or None
        What the table lacks, if it does not seem to suit the method.
    frame : DataFrame
        The rows as the method should get them: reshaped, recoded, and with nothing counted twice.
    notes : tuple of Note
        What was done to the rows, and caveats that need no answer.

    Examples
    --------
    >>> import pandas as pd
    >>> import lorenz_core as lc
    >>> table = pd.DataFrame({"area": list("ABC"), "cases": [12, 30, 7], "people": [4000, 5000, 7000]})
    >>> proposal = lc.propose(table, "grouped_lorenz")
    >>> proposal.settled, proposal.facts.cases
    (True, 49.0)
    """

    columns: dict[str, str | list[str]]
    doubts: tuple[Doubt, ...]
    facts: Facts | None
    settled: bool
    lacks: str | None
    frame: pd.DataFrame
    _choices: Mapping[str, Choice] = field(default_factory=dict)

    @property
    def choices(self) -> Mapping[str, Choice]:
        return self._choices


def propose(table: Table | pd.DataFrame, method: str, *, given: Mapping[str, Any] | None = None) -> Proposal:
    """Suggest how to read a table for a method, and check that reading. A page starts from the same.

    The suggestion goes by values, headings and variable labels, and may be wrong: unless it is `settled`,
    show its `facts` and `doubts` to someone who knows the table.

    Parameters
    ----------
    table : Table or DataFrame
        The table. One from `read_table` brings its variable labels.
    method : str
        A page's address: "grouped_lorenz", "concentration", "lognormal", "case_control", "risk_percentile",
        "screening", "seasonality", "lifespan" or "diagnostic".
    given : dict, optional
        Values that override the suggestion, by the names in `Proposal.choices`, such as
        ``{"cases": "deaths", "group": ["county", "state"], "rows.across:year": "only 2020"}``. None leaves
        a role empty. A doubt's remedies are such dicts too.

    Returns
    -------
    Proposal
        The columns, the doubts and the facts.

    Raises
    ------
    DataError
        If the method, or a name or value in `given`, is unknown. The message lists the valid ones.

    Examples
    --------
    >>> import pandas as pd
    >>> import lorenz_core as lc
    >>> table = pd.DataFrame({"area": list("ABC"), "cases": [12, 30, 7], "people": [4000, 5000, 7000]})
    >>> lc.propose(table, "grouped_lorenz").columns
    {'cases': 'cases', 'population': 'people', 'group': 'area'}
    """
    if method not in READERS:
        raise DataError(
            f'there is no method "{method}"', f"Choose from {first_few(READERS, 20, quote=True)}."
        )
    given = dict(given or {})
    inspected = Inspected.of(table)
    reshaped = default_shape(inspected, method)
    reading = Reading(method, inspected, given, lenient=False)
    hint = "Split a packed column, stack a wide table, or give each measure its own column."
    if reshaped.steps and reading.switch("reshape", "Reshape the table", True, hint=hint):
        reading.table = reshaped
    shaped = reading.table
    read(reading)
    if reading.problem:
        raise reading.problem
    _refuse_unknown_names(reading, shaped)
    facts = check(reading)
    frame = reading.frame
    if reading.naming:
        frame = reading.naming.function(frame, *reading.naming.arguments, **reading.naming.keywords).frame
    doubts = (*_questions_of_the_file(reading), *reading.questions, *reading.doubts)
    return Proposal(
        columns={role: _one_or_all(reading, role) for role, names in reading.roles.items() if names},
        doubts=doubts,
        facts=facts,
        settled=reading.is_settled and not doubts,
        lacks=reading.lacks,
        frame=frame,
        notes=(*reading.table.notes, *(reading.rows.notes if reading.rows else ()), *reading.notes),
        _choices=reading.choices,
    )


def lacks(table: Inspected, method: str) -> str | None:
    """None if the table suits the method, though it may raise questions; or else what it lacks."""
    reading = Reading(method, table, {}, lenient=True)
    _read_roles(reading)
    return reading.lacks


def _read_roles(reading: Reading) -> None:
    READERS[reading.method](reading)
    if reading.method != "lifespan" and is_a_life_table(reading.table):
        reading.lacks = "counts of real people, since it is a life table"


def read(reading: Reading) -> None:
    """Make every choice: a column for each role, what its codes mean, and what to do about each key."""
    _read_roles(reading)
    read_missing_codes(reading)
    read_keys(reading)


def check(reading: Reading) -> Facts | None:
    """Add the doubts about a finished reading, less those that were accepted, and give its facts."""
    if reading.is_waiting:
        reading.doubts = [doubt for doubt in reading.doubts if not _is_accepted(doubt, reading)]
        return None
    for step in reading.later:
        step()
    values = (reading.method, repr(reading.values))
    doubts, notes = reading.table.remember(("doubts", values), lambda: run_checks(reading))
    doubts = [*reading.doubts, *doubts]
    reading.accepted = [doubt for doubt in doubts if _is_accepted(doubt, reading)]
    reading.doubts = [doubt for doubt in doubts if doubt not in reading.accepted]
    lasting = [
        Note(each.code, each.message, "warning", each.columns) for each in reading.accepted if each.lasting
    ]
    reading.notes += [*notes, *lasting]
    return reading.table.remember(("facts", values), lambda: facts_of(reading))


def _is_accepted(doubt: Doubt, reading: Reading) -> bool:
    return doubt.acceptable and all(reading.given.get(name) is True for name in doubt.acceptance)


def _refuse_unknown_names(reading: Reading, table: Inspected) -> None:
    """An accepted doubt may have gone away, and the decisions about keys have checked their own names."""
    checked = (ACCEPT, PREFIX) if reading.rows or reading.questions else (ACCEPT,)
    for name in reading.given:
        if name in reading.choices or str(name).startswith(checked):
            continue
        if name not in _choices_of_other_layouts(reading, table):
            raise DataError(
                f'"{name}" is not a choice in this reading of the table',
                f"Its choices are {first_few(reading.choices, _MOST_LISTED, quote=True)}.",
            )
        reading.notes.append(Note("not-used", f'"{name}" is not used in this kind of table.'))


def _choices_of_other_layouts(reading: Reading, table: Inspected) -> set[str]:
    """A remedy may change the layout, and leave behind the columns that were given for the last one."""
    layout = reading.choices.get("layout") or reading.choices.get("design")
    if layout is None or layout.name not in reading.given:
        return set()
    names: set[str] = set()
    for option in layout.options:
        other = Reading(reading.method, table, {**reading.given, layout.name: option}, lenient=True)
        _read_roles(other)
        names.update(other.choices)
    return names


def _questions_of_the_file(reading: Reading) -> list[Doubt]:
    """These are answered in `read_table`'s choices."""
    return [
        Doubt(
            "open_question",
            each.question or "",
            columns=(each.column,) if each.column else (),
            acceptable=False,
        )
        for each in reading.questions_about_the_file()
    ]


def _one_or_all(reading: Reading, role: str) -> str | list[str]:
    names, choice = reading.roles[role], reading.choices.get(role)
    is_one = (choice is not None and choice.kind == "column") or (role == "group" and len(names) == 1)
    return names[0] if is_one else list(names)
