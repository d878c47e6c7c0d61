"""Screening whole groups, such as districts or age bands."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pandas as pd
from scipy.special import chdtrc

from lorenz_core.checks import FRACTIONAL, Column, Floats, Rows, check_share, to_numbers, whole
from lorenz_core.curve import rank
from lorenz_core.inference.resampling import Progress, Resampling, Seed
from lorenz_core.inputs.counts import count_rows, group_names
from lorenz_core.inputs.ranks import exposure_ranks
from lorenz_core.models.shrinkage import shrink_rates
from lorenz_core.results import Note

from .eligibility import Source
from .ranking import alternative_roles, alternative_rules, rule_of_rows
from .rule import Screening
from .sampling import Sample

_FEWEST_CASES = 20


def screening_groups(
    cases: Column,
    population: Column,
    *,
    labels: Column = None,
    alternatives: pd.DataFrame | Mapping[str, Column] | None = None,
    groups: Column = None,
    prevalence: float | None = None,
    shrink: bool = True,
    expected: Column = None,
    ages: Column = None,
    level: float = 0.95,
    resamples: int = 0,
    rng: Seed = 0,
    progress: Progress = None,
) -> Screening:
    """Rank whole groups, such as districts or age bands, for screening.

    A group's rate is taken as each member's risk.

    Parameters
    ----------
    cases : array_like
        The number of cases in each group.
    population : array_like
        The number of people in each group.
    labels : array_like, optional
        The groups' names.
    alternatives : DataFrame or mapping of str to array_like, optional
        Further scores for the same rows. Higher values are invited first.
    groups : array_like, optional
        Each row's subgroup, for `ScreeningPoint.subgroups`.
    prevalence : float, optional
        The share of the population who are cases. Every rate is rescaled to match it.
    shrink : bool, default True
        Whether to pull each rate towards the mean. That needs whole counts and at least three groups.
    expected : array_like, optional
        Each group's expected cases. Groups are then ranked by their ratio of cases to these, which is the
        table's ``ratio`` and is scaled to be 1 overall. The yields are still of real people and cases, and
        the ranking by real risk is the alternative "crude risk".
    ages : array_like, optional
        Each group's band of ages, as a label such as "50-54" or as its start, for `Screening.aged`.
    %(level)s
    resamples : int, default 0
        Changes nothing, since the intervals are analytic.
    %(unused_rng)s
    %(progress)s

    Returns
    -------
    Screening
        The ranking. Its `table` lists the groups, highest risk first.

    Raises
    ------
    DataError
        If the input cannot be analysed, such as more cases than people, or no cases at all.

    Notes
    -----
    Groups picked for their high counts are partly unlucky, and will yield less next time. `shrink` corrects
    for that with the gamma model of [1]_, averaging over the doubt about the spread of the true rates.
    Counts that are not whole numbers get no intervals.

    References
    ----------
    .. [1] Clayton D, Kaldor J (1987). Empirical Bayes estimates of age-standardized relative risks for use
       in disease mapping. Biometrics 43, 671-681.

    Examples
    --------
    >>> import lorenz_core as lc
    >>> rule = lc.screening_groups([10, 30, 60], [1000, 1000, 2000], shrink=False)
    >>> round(rule.at(threshold=0.03).capture.value, 2)
    0.9
    """
    resampling = Resampling.checked(level, resamples, rng, progress)
    others = alternative_roles(alternatives)
    columns = {"labels": labels, "groups": groups, "expected": expected, **others}
    rows = count_rows(cases, population, "people", columns)
    for role in others:
        exposure_ranks(rows, role, None)
    rows.require_some("cases", "there are no cases at all")
    counts, size, notes = rows["cases"], rows["population"], rows.notes
    mass, observed = size / size.sum(), counts / size
    mix = _usual_risks(rows, mass)
    flattery = (
        "The groups with the highest rates were partly just unlucky, and tend to have lower rates next time"
    )
    sample = Sample("counts", mass, observed, observed / size)
    if not whole(counts):
        sample = Sample("exact", mass, observed)
        notes.append(FRACTIONAL)
    elif shrink and len(rows) > 2:
        sample = Sample("counts", mass, *shrink_rates(counts, size * mix)).rescaled(mix)
        centre = "the mean" if expected is None else "its expected rate"
        gini = [rank(rates, mass, mass * rates).curve.index for rates in (observed, sample.outcome)]
        notes.append(
            Note(
                "shrunk",
                f"{flattery}. So each rate is moved towards {centre}. That takes the Gini from {gini[0]:.3f}"
                f" to {gini[1]:.3f}.",
            )
        )
        notes.extend(_doubts_about_shrinking(counts, size * mix))
    if sample.outcome is observed:
        notes.append(
            Note(
                "flattered",
                f"{flattery}. These rates are not corrected for that, so the cases found are probably"
                " overstated.",
                "warning",
            )
        )
    if prevalence is not None:
        factor = check_share(prevalence, "the prevalence") / sample.prevalence
        rows.require(
            "cases",
            sample.outcome * factor <= 1,
            "scaling the rates to this prevalence would put a group's risk above 100%",
            "Lower the prevalence.",
        )
        sample = sample.rescaled(factor)
        notes.append(Note("rescaled", f"To match the prevalence, every rate is multiplied by {factor:.4g}."))
    subgroups = rows.series("groups") if "groups" in rows else None
    source = Source(sample.outcome, rows.kept, subgroups)
    if ages is not None:
        source = source.with_bands(source.analysed(ages, "ages"))
    main = rule_of_rows(source, sample, resampling, absolute=True)
    rules = alternative_rules(others, rows, source, sample, resampling)
    table = pd.DataFrame(
        {
            "group": group_names(rows),
            "cases": counts,
            "population": size,
            "rate": observed,
            "risk": sample.outcome,
        }
    )
    if expected is not None:
        # Rounding keeps the last bits of a division from ordering groups that tie.
        table["ratio"] = (sample.outcome / mix / sample.prevalence).round(12)
        rules["crude risk"] = main
        main = rule_of_rows(
            replace(source, scores=table["ratio"].to_numpy()), sample, resampling, absolute=False
        )
    table = table.sort_values("risk" if expected is None else "ratio", ascending=False)
    resampling.report(1)
    return replace(
        main,
        alternatives=rules,
        table=table.reset_index(drop=True),
        _table_rows=table.index.to_numpy().argsort(),
        notes=tuple(notes),
    )


def _doubts_about_shrinking(counts: Floats, exposure: Floats) -> list[Note]:
    """Warnings for the two kinds of table in which the intervals are known to miss their level."""
    expected = exposure * counts.sum() / exposure.sum()
    if chdtrc(len(counts) - 1, np.sum((counts - expected) ** 2 / expected)) > 0.05:
        message = (
            "The groups differ no more than chance could make them. Their order may be no better than random,"
            " and the intervals may be too wide."
        )
        return [Note("could-be-equal", message, "warning")]
    if counts.mean() < _FEWEST_CASES:
        message = (
            f"The groups have under {_FEWEST_CASES} cases each on average, so the numbers of cases found"
            " depend heavily on the correction for chance, and their intervals may be a little too narrow."
        )
        return [Note("sparse-groups", message, "warning")]
    return []


def _usual_risks(rows: Rows, mass: Floats) -> Floats | float:
    """Each group's expected rate, as a multiple of the overall one."""
    if "expected" not in rows:
        return 1.0
    expected = to_numbers(rows.series("expected"), "expected")
    usable = (expected > 0) & (expected < 1e100)
    rows.require("expected", usable, "the expected cases are not above zero", "Correct or empty the cell.")
    return expected / expected.sum() / mass
