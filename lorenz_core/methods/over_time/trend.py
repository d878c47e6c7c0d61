"""The straight line through an index's values in several periods."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import special

from lorenz_core.checks import Column, Floats, check_share, label_text
from lorenz_core.results import DataError, Estimate, Note, Result, first_few

from .periods import Span, spans_of, without_overlap

_FEWEST_FOR_A_BEND = 5  # periods: a parabola through fewer leaves too little to test it against
_CLEAR = 0.01  # a p-value: the note should seldom appear beside a series that is truly straight
_MUCH_SCATTER = 0.75  # the share of the scatter about the line that sampling cannot explain


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class IndexTrend(Result):
    """The result of `index_trend`: how fast an index changes.

    Attributes
    ----------
    slope : Estimate
        The change for one `unit` of time.
    change : Estimate
        The line's change from the first period to the last.
    unit : str
        "year", or "period" where the labels are no dates.
    tau_squared : float
        The variance of the true values about the line, beyond their standard errors.
    table : pandas.DataFrame
        One row a period, in order of time: ``period``, ``position``, ``value``, ``se``, ``fitted``, and
        whether it is ``used`` for the line.
    notes : tuple of Note
        Caveats, among them any periods left out and a line that fits poorly.

    Examples
    --------
    >>> import lorenz_core as lc
    >>> lc.index_trend([2010, 2020], [0.3, 0.2], [0.03, 0.04]).change
    Estimate(-0.1, -0.198 to -0.002002, difference of two periods)
    """

    slope: Estimate
    change: Estimate
    unit: str
    tau_squared: float
    table: pd.DataFrame


def index_trend(periods: Column, values: Column, se: Column | None, *, level: float = 0.95) -> IndexTrend:
    """Fit a straight line through an index's values over time.

    Each value is weighted by one over the sum of its variance and the DerSimonian-Laird variance about the
    line, and the interval is Knapp and Hartung's. Two periods give their difference. Periods are taken as
    independent, so of overlapping ones, such as 2001-03 and 2002-04, the line uses a set that does not
    overlap and ends with the latest.

    Parameters
    ----------
    periods : array-like
        Years or other numbers; or labels such as "2001-03", "2017/18", "2019 Q1" and "2020-03-19". Gaps may
        be uneven. Any other labels are taken as evenly spaced, in the order given.
    values : array-like
        The index in each period. A blank one is left out, with a note.
    se : array-like or None
        Their standard errors. With None, the line is that of least squares.
    %(level)s

    Returns
    -------
    IndexTrend
        The slope, with its interval.

    Raises
    ------
    DataError
        If the lengths differ, a period is repeated, an error is negative, or fewer than two periods remain.

    Examples
    --------
    >>> import lorenz_core as lc
    >>> lc.index_trend([2010, 2012, 2015, 2020], [0.31, 0.27, 0.26, 0.20], [0.01] * 4).slope
    Estimate(-0.01022, -0.01688 to -0.003556, random-effects line, Knapp-Hartung)
    """
    check_share(level, "the confidence level")
    table, spans, unit, notes = _in_order(periods, values, se)
    known = table["value"].notna() & (se is None or table["se"].notna())
    if not known.all():
        message = (
            f"The trend line leaves out {first_few(table['period'][~known])}, where the figure or its"
            " standard error is missing."
        )
        notes.append(Note("periods-left-out", message, "warning"))
    places = np.flatnonzero(known)
    table["used"] = table.index.isin(places[without_overlap([spans[place] for place in places])])
    used = table[table["used"]]
    if len(used) < len(places):
        message = (
            f"The periods overlap, so the trend line uses only {len(used)} that do not overlap:"
            f" {first_few(used['period'])}."
        )
        notes.append(Note("periods-overlap", message))
    if len(used) < 2:
        raise DataError("a trend needs two periods that have figures and do not overlap", "Add more periods.")

    centre = used["position"].mean()
    time, value = (used["position"] - centre).to_numpy(), used["value"].to_numpy()
    variance = None if se is None else _variances(used["se"].to_numpy())
    line = _fit(time, value, variance, degree=1)
    table["fitted"] = line.coefficients[0] + line.coefficients[1] * (table["position"] - centre)
    slope, length = line.last_term(level), float(np.ptp(table["position"]))
    low, high = (None if end is None else end * length for end in (slope.low, slope.high))
    return IndexTrend(
        slope=slope,
        change=Estimate(slope.value * length, low, high, slope.method),
        unit=unit,
        tau_squared=line.tau_squared,
        table=table,
        notes=(*notes, *_poor_fit(line, time, value, variance)),
    )


def _in_order(
    periods: Column, values: Column, se: Column | None
) -> tuple[pd.DataFrame, list[Span], str, list[Note]]:
    labels = [label_text(period) for period in periods]
    columns = {"value": values, "se": [np.nan] * len(labels) if se is None else se}
    table = pd.DataFrame({"period": labels})
    for name, column in columns.items():
        try:
            numbers = pd.Series(list(column), dtype=float)
        except (TypeError, ValueError):
            raise DataError(f"a {name} is not a number", "Give one number for each period.") from None
        if len(numbers) != len(labels):
            raise DataError(
                f"there are {len(labels)} periods but {len(numbers)} of {name}", "Give one for each period."
            )
        table[name] = numbers.where(np.isfinite(numbers))
    if (table["se"] < 0).any():
        raise DataError("a standard error is negative", "Give errors of 0 or more.")

    notes = []
    if (read := spans_of(labels)) is None:
        read = [Span(place, place + 1) for place in range(len(labels))], "period"
        message = "The periods' labels give no dates, so they are taken as evenly spaced, in their order."
        notes.append(Note("periods-evenly-spaced", message, "warning"))
    spans, unit = read
    if len(set(labels)) < len(labels) or len(set(spans)) < len(spans):
        raise DataError("a period is listed twice", "Give one value for each period.")
    table.insert(1, "position", [span.position for span in spans])
    order = table["position"].argsort(kind="stable").to_numpy()
    return table.iloc[order].reset_index(drop=True), [spans[place] for place in order], unit, notes


def _variances(se: Floats) -> Floats | None:
    """An error of 0 would take all the weight, so it counts as the smallest of the others."""
    return np.maximum(se, se[se > 0].min()) ** 2 if (se > 0).any() else None


@dataclass(frozen=True)
class _Fit:
    """`error` is that of the last coefficient. `scatter` is Cochran's Q, if the variances are known."""

    coefficients: Floats
    error: float | None
    freedom: int
    tau_squared: float = 0.0
    scatter: float | None = None

    def last_term(self, level: float) -> Estimate:
        value = float(self.coefficients[-1])
        if self.error is None:
            return Estimate(value)
        tail = (1 + level) / 2
        reach = self.error * float(
            special.stdtrit(self.freedom, tail) if self.freedom else special.ndtri(tail)
        )
        method = "difference of two periods"
        if self.freedom:
            method = "least squares" if self.scatter is None else "random-effects line, Knapp-Hartung"
        return Estimate(value, value - reach, value + reach, method)


def _fit(time: Floats, value: Floats, variance: Floats | None, degree: int) -> _Fit:
    design = np.vander(time, degree + 1, increasing=True)
    freedom = len(value) - design.shape[1]

    def solve(weights: Floats) -> tuple[Floats, Floats, float]:
        covariance = np.linalg.inv(design.T @ (weights[:, None] * design))
        coefficients = covariance @ design.T @ (weights * value)
        return coefficients, covariance, float(weights @ (value - design @ coefficients) ** 2)

    weights = np.ones(len(value)) if variance is None else 1 / variance
    coefficients, covariance, squares = solve(weights)
    if not freedom:
        return _Fit(coefficients, None if variance is None else float(np.sqrt(covariance[-1, -1])), 0)
    tau_squared, scatter = 0.0, None
    if variance is not None:
        free_weight = weights.sum() - np.trace(covariance @ design.T @ (weights[:, None] ** 2 * design))
        tau_squared, scatter = max(0.0, float((squares - freedom) / free_weight)), squares
        coefficients, covariance, squares = solve(1 / (variance + tau_squared))
    error = float(np.sqrt(covariance[-1, -1] * squares / freedom))
    return _Fit(coefficients, error, freedom, tau_squared, scatter)


def _poor_fit(line: _Fit, time: Floats, value: Floats, variance: Floats | None) -> Iterator[Note]:
    is_scattered = line.scatter is None or special.chdtrc(line.freedom, line.scatter) < _CLEAR
    is_exact = np.allclose(value, line.coefficients[0] + line.coefficients[1] * time)
    if len(value) >= _FEWEST_FOR_A_BEND and is_scattered and not is_exact:
        bend = _fit(time, value, variance, degree=2).last_term(1 - _CLEAR)
        if bend.low is not None and bend.high is not None and bend.low * bend.high > 0:
            message = (
                "A straight line describes this series poorly, because it bends. Look at shorter stretches"
                " of time separately."
            )
            yield Note("not-straight", message, "warning")
            return
    if line.scatter and is_scattered and 1 - line.freedom / line.scatter > _MUCH_SCATTER:
        message = (
            "A straight line describes this series poorly: the periods lie much further from it than chance"
            " would put them. The interval allows for that."
        )
        yield Note("not-straight", message, "warning")
