"""A ranking of whole groups, divided into their age bands so that a rule can invite only some ages.

A shrunken rate counts a group's own cases and some that are borrowed from the whole table. Here the own cases
stay in their bands, and the borrowed ones are shared out as the expected cases are. Each band then has a
gamma posterior of its own, and these add up to the group's, so no figure changes until ages are left out.
"""

from dataclasses import replace

import numpy as np
import pandas as pd

from lorenz_core.checks import Floats
from lorenz_core.inference.resampling import Resampling

from .eligibility import Source
from .ranking import rule_of_rows
from .rule import Screening
from .sampling import Sample


def divided_by_age(result: Screening, rows: pd.DataFrame, resampling: Resampling) -> Screening:
    """`rows` are those behind the groups, with "band", "cases", "population" and "expected".

    Their "group" is a place among the groups that `result` was given, or -1 for a row that was not used.
    """
    assert result._table_rows is not None
    analysed = np.append(np.where(result._rows.kept, result._rows.kept.cumsum() - 1, -1), -1)
    rows = rows.assign(group=analysed[rows["group"]])
    peopled = rows.groupby(["group", "band"], dropna=False)["population"].transform("sum") > 0
    kept = (peopled & (rows["group"] >= 0)).to_numpy()
    by_cell = rows[kept].groupby(["group", "band"], sort=False, dropna=False)
    cells = by_cell.sum().reset_index()
    group, sample = cells["group"].to_numpy(), _sample(result._sampling.sample, cells)
    source = Source(sample.outcome, kept, None, pooled_into=by_cell.ngroup().to_numpy())
    source = source.with_bands(cells["band"].rename("age"))

    def divided(rule: Screening) -> Screening:
        scored = replace(source, scores=rule._rows.scores[group])
        return rule_of_rows(scored, sample, resampling, absolute=rule.absolute)

    return replace(
        divided(result),
        alternatives={name: divided(rule) for name, rule in result.alternatives.items()},
        table=result.table,
        notes=result.notes,
        _table_rows=result._table_rows[group],
    )


def _sample(whole: Sample, cells: pd.DataFrame) -> Sample:
    group, cases = cells["group"].to_numpy(), cells["cases"].to_numpy()

    def shares(values: Floats) -> Floats:
        return np.asarray(values / np.bincount(group, values)[group])

    # A gamma's shape, its mean squared over its variance, is here the own and the borrowed cases together.
    shape = np.zeros(len(whole.mass))
    if whole.noise is not None:
        np.divide(whole.outcome**2, whole.noise, out=shape, where=whole.noise > 0)
    borrowed = np.maximum(shape - np.bincount(group, cases), 1e-12)[group] * shares(
        cells["expected"].to_numpy()
    )
    of_cases, of_people = shares(cases + borrowed), shares(cells["population"].to_numpy())
    mass, relative = whole.mass[group] * of_people, of_cases / of_people
    outcome = whole.outcome[group] * relative
    if whole.noise is None:
        return Sample(whole.kind, mass, outcome)
    noise = whole.noise[group] * of_cases / of_people**2
    if whole.doubts is None:
        return Sample(whole.kind, mass, outcome, noise)

    # The whole table's rate in each band is estimated too, and moves borrowed cases between a group's bands.
    doubts, band = [whole.doubts[:, group] * relative], pd.factorize(cells["band"], use_na_sentinel=False)[0]
    part_borrowed = borrowed / np.bincount(group, cases + borrowed)[group]
    for number, seen in enumerate(np.bincount(band, cases)):
        moved = part_borrowed * (band == number) / np.sqrt(max(seen, 1))
        moved -= np.bincount(group, moved)[group] * shares(borrowed)
        doubts.append(whole.outcome[group] * moved / of_people)
    return Sample(whole.kind, mass, outcome, noise, np.vstack(doubts))
