"""Whether a survey's weights lie unused: its sampling weights, or their replicates."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from lorenz_core.proposal.inspected import Inspected, remembered
from lorenz_core.proposal.parts import Doubt, Remedy
from lorenz_core.proposal.reading import Reading
from lorenz_core.proposal.roles.people import WEIGHTS
from lorenz_core.proposal.roles.role import is_named
from lorenz_core.proposal.shared.replicates import KINDS
from lorenz_core.proposal.values import numbers, sampled, takes_people
from lorenz_core.vocabulary import headings as words

_FEWEST_REPLICATES = 10  # surveys publish from 15 to 1,000
_SAME_TOTAL = 0.15  # each replicate stands for the whole population, give or take its sampling error
_CLOSE_TO_THEIR_MEAN = 0.9  # the correlation of the full weight with the mean of its replicates
_RESCALED, _MOST_ROWS = 0.25, 0.4  # Fay's method and successive differences move so many rows by so much
_ROWS_LOOKED_AT = 2000
_MOST_OFFERED = 3


def check_weights(reading: Reading) -> Iterator[Doubt]:
    table = reading.table
    if not (takes_people(reading) or ("weights" in reading.choices and not table.structure.keys)):
        return
    full, replicates = _replicate_weights(table)
    if not reading.first("weights"):
        names = [*filter(None, [full]), *_named_weights(reading)]
        unused = [name for name in dict.fromkeys(names) if name not in (*reading.used, *replicates)]
        if unused:
            yield _unused(unused) if "weights" in reading.choices else _ignored(unused[0], bool(replicates))
    elif (
        replicates
        and reading.used.isdisjoint(replicates)
        and not reading.first("clusters", "replicate_weights")
    ):
        yield _replicates_unused(replicates, can_use="replicate_weights" in reading.choices)


def _replicates_unused(names: list[str], *, can_use: bool) -> Doubt:
    message = (
        f'{len(names):,} columns, "{names[0]}" to "{names[-1]}", look like a survey\'s replicate weights,'
        " which measure its sampling error. They are not used, so the estimates are right but the confidence"
        " intervals may be far too narrow."
    )
    if not can_use:
        message += " Only the concentration page can use them."
        return Doubt("replicates-unused", message, columns=(names[0],), lasting=True)
    message += " To use them, say how they were made. You can find that in the survey's documentation."
    remedies = tuple(
        Remedy(label, {"replicate_weights": names, "replicate_kind": kind}) for kind, label in KINDS.items()
    )
    return Doubt("replicates-unused", message, columns=(names[0],), remedies=remedies, lasting=True)


def _named_weights(reading: Reading) -> list[str]:
    """On its own, "weight" is more often the body's."""
    possible = [
        column.name
        for column in reading.profiles.values()
        if is_named(column, words.POSSIBLE_WEIGHTS)
        and not is_named(column, words.BODY)
        and column.kind in ("amount", "count")
        and column.low >= 0
    ]
    return [*WEIGHTS.best(reading.table), *possible]


def _unused(names: list[str]) -> Doubt:
    message = (
        f'No sampling weights are used, but "{names[0]}" may hold them. Without them, the result describes'
        " the sample and not the population."
    )
    remedies = tuple(Remedy(f"Weight by {name}", {"weights": name}) for name in names[:_MOST_OFFERED])
    return Doubt("unused-weights", message, columns=(names[0],), remedies=remedies)


def _ignored(name: str, has_replicates: bool) -> Doubt:
    message = (
        f'"{name}" looks like sampling weights, which this analysis cannot use. If so, the result describes'
        " the sample and not the population. The concentration page can use sampling weights."
    )
    if has_replicates:
        message += " The same goes for the table's replicate weights."
    return Doubt("ignored-weights", message, columns=(name,), lasting=True)


@remembered
def _replicate_weights(table: Inspected) -> tuple[str | None, list[str]]:
    """The full weight and its replicates: many columns with one total, whose mean the full weight is.

    Repeated measurements share a total too. But a replicate drops some people, or rescales most of them.
    """
    names = [c.name for c in table.profiles.values() if c.kind in ("amount", "count") and c.low >= 0]
    if len(names) <= _FEWEST_REPLICATES:
        return None, []
    rows = sampled(table.frame[names])
    rows = rows.iloc[:: len(rows) // _ROWS_LOOKED_AT + 1]
    values = pd.DataFrame({name: np.nan_to_num(numbers(rows[name])) for name in names})
    totals = values.sum().to_numpy()
    alike = np.abs(totals[:, None] - totals) < _SAME_TOTAL * totals[:, None]
    values = values.loc[:, alike[alike.sum(axis=1).argmax()]]
    if values.shape[1] <= _FEWEST_REPLICATES:
        return None, []
    mean = values.mean(axis=1)
    full = str(values.sub(mean, axis=0).abs().sum().idxmin())
    if not (mean.std() > 0 and values[full].std() > 0 and mean.corr(values[full]) >= _CLOSE_TO_THEIR_MEAN):
        return None, []
    weighted = values[values[full] > 0]
    factors = weighted.drop(columns=full).div(weighted[full], axis=0)
    rescaled = (factors == 0).any() | (((factors - 1).abs() > _RESCALED).mean() > _MOST_ROWS)
    if rescaled.sum() < _FEWEST_REPLICATES:
        return None, []
    return full, list(factors.columns)
