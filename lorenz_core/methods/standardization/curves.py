"""The Lorenz, concentration and screening curves of groups that have expected cases."""

from collections.abc import Sequence
from dataclasses import replace

import pandas as pd

from lorenz_core.checks import label_text
from lorenz_core.inference.resampling import Progress, Resampling, Seed
from lorenz_core.methods.concentration.groups import GroupedConcentration, grouped_concentration
from lorenz_core.methods.grouped import GroupedLorenz, grouped_lorenz
from lorenz_core.methods.screening.age_cells import divided_by_age
from lorenz_core.methods.screening.groups import screening_groups
from lorenz_core.methods.screening.rule import Screening
from lorenz_core.results import DataError, Note, first_few

from .rates import StandardizedRates

# Odds, and a logistic model of them, need a number of people.
_NEEDS_PEOPLE = ("no-odds", "odds-of-person-time", "separation", "model-part-overstated")


def _comparable_groups(rates: StandardizedRates) -> tuple[pd.DataFrame, list[Note]]:
    """The groups in which any case is expected, and the notes so far."""
    table, notes = rates.table, list(rates.notes)
    if (idle := table["expected"] == 0).any():
        listed = first_few(map(label_text, table["group"][idle]), quote=True)
        notes.append(
            Note(
                "none-expected",
                f"These groups are left out, because they have no cases and none are expected: {listed}.",
            )
        )
    return table[~idle], notes


def standardized_lorenz(
    rates: StandardizedRates,
    *,
    level: float = 0.95,
    resamples: int = 2000,
    rng: Seed = 0,
    progress: Progress = None,
) -> GroupedLorenz:
    """Measure how unequal groups are once age, or whatever else their expected cases hold, is allowed for.

    Parameters
    ----------
    rates : StandardizedRates
        The groups, from `standardize_rates`.
    level, resamples, rng, progress
        As in `grouped_lorenz`.

    Returns
    -------
    GroupedLorenz
        As from `grouped_lorenz` with the expected cases as the population, so that its table's ``rate`` is
        observed over expected. `standardized` is `rates`, and `crude` is the unadjusted result.

    Examples
    --------
    >>> import pandas as pd
    >>> import lorenz_core as lc
    >>> towns = pd.DataFrame({"town": list("AABB"), "age": ["0-64", "65+"] * 2, "deaths": [9, 20, 5, 100]})
    >>> towns["people"] = [9000, 1000, 5000, 5000]
    >>> rates = lc.standardize_rates(towns, cases="deaths", population="people", group="town", age="age")
    >>> result = lc.standardized_lorenz(rates, resamples=0)
    >>> round(result.crude.gini.value, 3), round(result.gini.value, 3)
    (0.284, 0.0)
    """
    table, notes = _comparable_groups(rates)
    cases, labels = table["cases"], table["group"]
    result = grouped_lorenz(
        cases, table["expected"], labels=labels, level=level, resamples=resamples, rng=rng, progress=progress
    )
    crude = None
    if table["population"].notna().all():
        crude = grouped_lorenz(cases, table["population"], labels=labels, resamples=0)
    return replace(
        result, standardized=rates, crude=crude, notes=tuple(dict.fromkeys([*notes, *result.notes]))
    )


def standardized_concentration(
    rates: StandardizedRates,
    *,
    order: Sequence[object] | None = None,
    reference: object = None,
    level: float = 0.95,
    resamples: int = 2000,
    rng: Seed = 0,
    progress: Progress = None,
) -> GroupedConcentration:
    """Measure how cases gather along an exposure once age, or the like, is allowed for.

    Parameters
    ----------
    rates : StandardizedRates
        From `standardize_rates`, with the exposure as its `group`.
    order, reference, level, resamples, rng, progress
        As in `grouped_concentration`.

    Returns
    -------
    GroupedConcentration
        As from `grouped_concentration` with the expected cases as the population, less the odds, the logistic
        model and the inequality between people. `standardized` is `rates`, and `crude` is the unadjusted
        result.

    Examples
    --------
    >>> import pandas as pd
    >>> import lorenz_core as lc
    >>> areas = pd.DataFrame({"dose": [0, 5], "seen": [10, 30], "due": [20.0, 20.0]})
    >>> rates = lc.standardize_rates(areas, cases="seen", expected="due", group="dose")
    >>> lc.standardized_concentration(rates, resamples=0).index.value
    0.25
    """
    table, notes = _comparable_groups(rates)

    def against(population: str, resamples: int) -> GroupedConcentration:
        return grouped_concentration(
            table["cases"],
            table[population],
            exposure=table["group"].rename(rates.group) if rates.group is not None else None,
            order=order,
            reference=reference,
            level=level,
            resamples=resamples,
            rng=rng,
            progress=progress if resamples else None,
        )

    result = against("expected", resamples)
    notes += [note for note in result.notes if note.code not in _NEEDS_PEOPLE]
    return replace(
        result,
        total_inequality=None,
        gini_share=None,
        logistic=None,
        table=result.table.drop(columns=result.table.filter(regex="odds|^model_").columns),
        decomposition=result.decomposition.assign(model=float("nan"), residual=float("nan")),
        standardized=rates,
        crude=against("population", 0) if table["population"].notna().all() else None,
        notes=tuple(dict.fromkeys(notes)),
    )


def standardized_screening(
    rates: StandardizedRates, *, prevalence: float | None = None, shrink: bool = True, level: float = 0.95
) -> Screening:
    """Rank groups for screening by their ratio of observed to expected cases.

    Parameters
    ----------
    rates : StandardizedRates
        The groups, from `standardize_rates`. They must have a population.
    prevalence, shrink, level
        As in `screening_groups`.

    Returns
    -------
    Screening
        As from `screening_groups` with `expected`. Only the order is adjusted: the yields are of real people
        and cases. The ranking that finds the most of them is ``alternatives["crude risk"]``. If `rates`
        has ages, `Screening.aged` invites only some bands of each group, and the groups keep their order.

    Examples
    --------
    The first town has the excess, but the second has more cases.

    >>> import pandas as pd
    >>> import lorenz_core as lc
    >>> towns = pd.DataFrame({"seen": [20, 80], "due": [10.0, 90.0], "people": [5000, 5000]})
    >>> rates = lc.standardize_rates(towns, cases="seen", expected="due", population="people")
    >>> rule = lc.standardized_screening(rates)
    >>> [round(each.at(share=0.5).capture.value, 2) for each in (rule, rule.alternatives["crude risk"])]
    [0.2, 0.8]
    """
    table, notes = _comparable_groups(rates)
    if table["population"].isna().any():
        raise DataError(
            "a screening plan needs the number of people in each group", "Choose the population column too."
        )
    result = screening_groups(
        table["cases"],
        table["population"],
        labels=table["group"],
        expected=table["expected"],
        prevalence=prevalence,
        shrink=shrink,
        level=level,
    )
    rows = rates._rows.assign(group=table.index.get_indexer(rates._rows["group"]))
    result = divided_by_age(result, rows, Resampling.checked(level, 0, 0, None))
    return replace(result, standardized=rates, notes=tuple(dict.fromkeys([*notes, *result.notes])))
