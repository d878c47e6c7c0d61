"""Groups adjusted for age: Pennsylvania's counties and ages, with known relative risks."""

from typing import Any

import numpy as np
import pandas as pd
from scipy import stats

import lorenz_core as lc

from .common import Rng, Scenario, Trial, TrueCurve, evenly, example, from_row

_CELLS = example("pennsylvania_lung_cancer").groupby(["county", "age_from"], as_index=False)
_CELLS = _CELLS.agg({"cases": "sum", "population": "sum", "smoking": "first"})
_PEOPLE = _CELLS["population"].to_numpy().reshape(-1, 4)
_AGE_RATES = _CELLS["cases"].to_numpy().reshape(-1, 4).sum(axis=0) / _PEOPLE.sum(axis=0)
_SMOKING = _CELLS["smoking"].to_numpy()[::4]
_EUROPEAN = np.array([47_000, 27_500, 11_500, 14_000]) / 100_000
_ROLES: dict[str, Any] = {"cases": "cases", "population": "population", "age": "age_from"}
_WATCHED = {"largest": int(_PEOPLE.sum(axis=1).argmax()), "smallest": int(_PEOPLE.sum(axis=1).argmin())}
_WATCHED["middle"] = int(np.argsort(_PEOPLE.sum(axis=1))[33])


def _counties(name: str, spread: float, scale: float = 1, ageing: float = 0) -> Scenario:
    """`ageing` makes the counties with more smokers much older, and `scale` multiplies every rate."""
    lean = stats.zscore(_SMOKING)
    own = np.random.default_rng(0).permutation(stats.norm.ppf(evenly(len(lean))))
    people = np.rint(_PEOPLE * np.exp(ageing * np.outer(lean, [-1, 0, 0.5, 1])))
    rates = scale * np.outer(np.exp(spread * (0.5 * lean + 0.87 * own)), _AGE_RATES)
    means = people * rates
    cases, expected = means.sum(axis=1), people @ (means.sum(axis=0) / people.sum(axis=0))
    by_ratio, by_smoking = TrueCurve(cases / expected, expected, cases), TrueCurve(_SMOKING, expected, cases)

    def trial(rng: Rng) -> Trial:
        data = _CELLS.assign(cases=rng.poisson(means).ravel(), population=people.ravel())
        counties = lc.standardize_rates(data, group="county", **_ROLES)
        lorenz = lc.standardized_lorenz(counties, resamples=500, rng=rng)
        levels = lc.standardize_rates(data, group="smoking", **_ROLES)
        intervals = {
            "Gini": (lorenz.adjusted_gini, by_ratio.index),
            "concentration index": (
                lc.standardized_concentration(levels, resamples=0).index,
                by_smoking.index,
            ),
        }
        for size, at in _WATCHED.items():
            row = counties.table.iloc[at]
            truths = {"ratio": cases[at] / expected[at], "rate": rates[at] @ _EUROPEAN}
            for figure, truth in truths.items():
                intervals[f"{figure}, {size}"] = (
                    from_row(row, figure, f"{figure}_low", f"{figure}_high"),
                    truth,
                )
        rule = lc.standardized_screening(counties)
        assert rule.table is not None
        order = rule.table["group"].map({group: at for at, group in enumerate(counties.table["group"])})
        invited, reached = [
            np.append(0, np.cumsum(part[order]) / part.sum()) for part in (people.sum(axis=1), cases)
        ]
        intervals["planner's top 20%"] = (rule.at(share=0.2).capture, float(np.interp(0.2, invited, reached)))
        invited, reached = [
            np.append(0, np.cumsum(part[order, 2:].sum(axis=1)) / part.sum()) for part in (people, means)
        ]
        intervals["planner's 5%, from age 60"] = (
            rule.aged(60).at(share=0.05).capture,
            float(np.interp(0.05, invited, reached)),
        )
        return Trial(intervals, notes=(*lorenz.notes, *rule.notes))

    return Scenario(name, trial, runs=400)


def _against_a_reference(name: str, spread: float, scale: float = 1) -> Scenario:
    """The counties run 30% above the reference on average, and their cases are known only in total."""
    reference = pd.Series(scale * _AGE_RATES, _CELLS["age_from"].unique())
    expected = _PEOPLE @ reference.to_numpy()

    def trial(rng: Rng) -> Trial:
        true = 1.3 * np.exp(rng.normal(0, spread, len(expected)))
        data = _CELLS.assign(cases=np.repeat(rng.poisson(true * expected), len(reference)))
        rates = lc.standardize_rates(data, group="county", reference_rates=reference, **_ROLES)
        areas = lc.compare_areas(rates.table["cases"], rates.table["expected"], rescale=False)
        intervals: dict[str, tuple[lc.Estimate | None, float]] = {
            f"{figure}, {size}": (
                from_row(table.iloc[at], figure, f"{figure}_low", f"{figure}_high"),
                true[at],
            )
            for size, at in _WATCHED.items()
            for figure, table in (("ratio", rates.table), ("shrunken", areas.table))
        }
        return Trial(intervals, notes=(*rates.notes, *areas.notes))

    return Scenario(name, trial, runs=1000)


OUTSIDE = [
    _against_a_reference("log risk SD 0.15", 0.15),
    _against_a_reference("SD 0.3, a tenth of the cases", 0.3, scale=0.1),
]
STANDARDIZED = [
    _counties("equal risks at each age", 0),
    _counties("log risk SD 0.15", 0.15),
    _counties("SD 0.3, a tenth of the cases", 0.3, scale=0.1),
    _counties("SD 0.15, and the exposed much older", 0.15, ageing=0.5),
]
