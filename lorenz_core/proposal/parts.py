"""What a proposal is made of: choices, and doubts with their remedies."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal, TypeAlias

from lorenz_core.results import Note, Severity

Kind: TypeAlias = Literal["column", "columns", "option", "options", "number", "switch"]
Place: TypeAlias = Literal["main", "rare", "explored", "extra"]
ACCEPT = "accept."
"""With a doubt's key after it, the name of the setting that says "It is right as it is"."""


@dataclass(frozen=True)
class Choice:
    """One thing that was given or proposed in reading a table.

    Attributes
    ----------
    name : str
        Its name in `given`, such as "cases".
    label : str
        What it is, in words for a person.
    kind : str
        "column" or "option" for one of the `options`, "columns" or "options" for a list of them, "number",
        or "switch" for True or False.
    value : object
        What is in force. None, or an empty list, if nothing is.
    options : dict
        Each possible value with its wording, the likeliest first.
    sure : bool
        Whether it was given, or had no rival.
    place : str
        "main" for a part of the reading, and "rare" for one that few tables need. "explored" for a part that
        people go on varying, such as the exposure. "extra" for a column behind a further analysis.
    hint, if_empty : str
        A sentence of help, and what having no value means.

    Examples
    --------
    >>> import pandas as pd
    >>> import lorenz_core as lc
    >>> table = pd.DataFrame({"area": list("ABC"), "cases": [12, 30, 7], "people": [4000, 5000, 7000]})
    >>> choice = lc.propose(table, "grouped_lorenz").choices["population"]
    >>> choice.label, choice.value, choice.sure
    ('Population', 'people', True)
    """

    name: str
    label: str
    kind: Kind
    value: Any
    options: Mapping[Any, str] = field(default_factory=dict, repr=False)
    sure: bool = True
    place: Place = "main"
    hint: str = ""
    if_empty: str = "None"


@dataclass(frozen=True)
class Remedy:
    """An answer to a doubt.

    Attributes
    ----------
    label : str
        The answer in words.
    given : dict
        What to add to `propose`'s `given`.

    Examples
    --------
    >>> import lorenz_core as lc
    >>> lc.Remedy("Tell them apart by state", {"group": ["county", "state"]}).given
    {'group': ['county', 'state']}
    """

    label: str
    given: Mapping[str, Any]


@dataclass(frozen=True)
class Doubt(Note):
    """A reason to think that a table is misread. It is a kind of `Note`.

    Attributes
    ----------
    code, message, severity, columns
        As in `Note`.
    remedies : tuple of Remedy
        What can be done about it, the likeliest first.
    acceptable : bool
        Whether "It is right as it is" can be an answer.
    acceptance : dict
        What to add to `given` for that answer.
    lasting : bool
        Whether it limits the result even so, and stays among the notes as a warning.

    Examples
    --------
    >>> import pandas as pd
    >>> import lorenz_core as lc
    >>> people = pd.DataFrame({"ill": [0, 1, 0] * 20, "income": [*range(20, 77), -999, -999, -999]})
    >>> (doubt,) = lc.propose(people, "concentration").doubts
    >>> doubt.columns, doubt.remedies[0].given
    (('income',), {'missing.income': 'missing'})
    """

    severity: Severity = "warning"
    remedies: tuple[Remedy, ...] = ()
    acceptable: bool = True
    lasting: bool = False

    @property
    def acceptance(self) -> dict[str, bool]:
        return {f"{ACCEPT}{self.code}:{','.join(self.columns)}": True}
