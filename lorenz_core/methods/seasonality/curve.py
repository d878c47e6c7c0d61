"""The Lorenz curve of the months or weeks of the year (Lee), beside the classical tests of seasonality."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import chdtrc, gammaincinv

from lorenz_core.checks import Column, Floats, Rows, as_series, label_text, whole
from lorenz_core.inference.inversion import equal_risk_draws
from lorenz_core.inference.resampling import Progress, Resampling, Seed
from lorenz_core.inputs.counts import check_counts, group_names
from lorenz_core.methods.grouped import GroupedLorenz, analyse_groups
from lorenz_core.results import DataError
from lorenz_core.tables.labels import MONTHS


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Seasonality(GroupedLorenz):
    """`p_value` is the Gini test's.

    `peak` is the time of year, from 0 to 1, that Edwards' wave points to; it means nothing unless that test
    finds a wave.

    `rates` lists the seasons in calendar order, with exact Poisson limits for the cases a day.
    """

    chi_square: float
    chi_square_p_value: float | None
    edwards: float
    edwards_p_value: float | None
    peak: float
    rates: pd.DataFrame


def seasonality(
    cases: Column,
    days: Column,
    *,
    labels: Column = None,
    positions: Column = None,
    level: float = 0.95,
    resamples: int = 2000,
    rng: Seed = 0,
    progress: Progress = None,
) -> Seasonality:
    """Whether cases cluster in part of the year. Each row is one month or week, with all years pooled.

    The rows are taken to be evenly spaced round the year, in order, unless the `labels` name months or
    `positions` gives each one's middle as a share of the year. `count_seasons` makes such a table from a
    calendar.
    """
    resampling = Resampling.checked(level, resamples, rng, progress)
    rows = _season_rows(cases, days, labels, positions)
    counts, span = rows["cases"], rows["population"]
    lorenz = analyse_groups(rows, False, resampling.stage(0, 0.9))
    angles, expected = 2 * np.pi * rows["positions"], counts.sum() * span / span.sum()
    (statistics,), (direction,) = _statistics(counts[None], expected, angles)
    p_values: list[float | None] = [None, None]
    if whole(counts) and expected.min() < 10 and resampling.resamples:
        # Too few cases for the chi-square approximation, above all for Edwards' square roots.
        sizes = resampling.stage(0.9, 1).batches(len(counts))
        draws = (equal_risk_draws(np.rint(counts), span, False, resampling, size) for size in sizes)
        null = np.vstack([_statistics(drawn, expected, angles)[0] for drawn in draws])
        p_values = ((1 + (null >= statistics - 1e-9).sum(axis=0)) / (1 + len(null))).tolist()
    elif whole(counts):
        p_values = chdtrc([len(counts) - 1, 2], statistics).tolist()
    resampling.report(1)
    return Seasonality(
        **vars(lorenz),
        chi_square=float(statistics[0]),
        chi_square_p_value=p_values[0],
        edwards=float(statistics[1]),
        edwards_p_value=p_values[1],
        peak=float(np.arctan2(direction[1], direction[0]) / (2 * np.pi) % 1),
        rates=_daily_rates(rows, resampling.tail),
    )


def _season_rows(cases: Column, days: Column, labels: Column, positions: Column) -> Rows:
    """One checked row a season. The days take the role of the "population"."""
    if positions is None:
        positions = _positions(len(as_series(cases, "cases")), labels)
    numbers = {"cases": cases, "population": days, "positions": positions}
    rows = Rows(numbers, {"labels": labels}, may_be_blank=["labels"], required=["population"])
    if rows.names["population"] == "population":
        rows.names["population"] = "days"
    possible = (rows["population"] > 0) | (rows["cases"] == 0)
    rows.require("population", possible, "there are cases in a season of no days", "Correct the days.")
    inside = (rows["positions"] >= 0) & (rows["positions"] <= 1)
    remedy = "Give shares of the year: mid-January is 0.04."
    rows.require("positions", inside, "a position is outside 0 to 1", remedy)
    once = ~pd.Series(rows["positions"]).duplicated().to_numpy()
    remedy = "Pool the years first; count_seasons does that."
    rows.require("positions" if labels is None else "labels", once, "a season is listed again", remedy)
    check_counts(rows)
    _check_calendar(rows["population"])
    return rows


def _daily_rates(rows: Rows, tail: float) -> pd.DataFrame:
    """Each season's cases a day, with exact Poisson limits where the counts are whole."""
    counts, days = rows["cases"], rows["population"]
    low, high = np.nan_to_num(gammaincinv(counts, tail)), gammaincinv(counts + 1, 1 - tail)
    rates = {
        "season": group_names(rows, "season"),
        "position": rows["positions"],
        "cases": counts,
        "days": days,
        "rate": counts / days,
        "low": low / days if whole(counts) else np.nan,
        "high": high / days if whole(counts) else np.nan,
    }
    return pd.DataFrame(rates).sort_values("position", ignore_index=True)


def _positions(count: int, labels: Column) -> Floats:
    """Each season's middle as a share of the year: by its month's name, or else evenly spaced."""
    months = [] if labels is None else [MONTHS.get(label_text(label).lower().rstrip(".")) for label in labels]
    if months and None not in months:
        return (np.array(months) - 0.5) / 12
    return (np.arange(count) + 0.5) / max(count, 1)


def _check_calendar(days: Floats) -> None:
    remedy = "Give one row for each month or week, with the years pooled; count_seasons does that."
    if len(days) > 12 and days.min() >= 28 and 28 < days.max() <= 31 and days.mean() > 29.5:
        raise DataError(f"there are {len(days)} months, but a year has 12", remedy)
    if not 3 <= len(days) <= 366:
        raise DataError(f"a year needs from 3 to 366 seasons, but there are {len(days):,}", remedy)


def _statistics(counts: Floats, expected: Floats, angles: Floats) -> tuple[Floats, Floats]:
    """Pearson's chi-square and Walter and Elwood's form of Edwards' statistic, and the latter's direction.

    The square roots of the counts are weights round a circle, whose centre is compared with where the days
    alone would put it. Using the full covariance keeps the test valid when some months are missing.
    """
    circle, roots = np.column_stack([np.cos(angles), np.sin(angles)]), np.sqrt(expected)
    circle -= roots @ circle / roots.sum()
    shift = np.sqrt(counts) @ circle / np.sqrt(counts).sum(axis=1, keepdims=True)
    direction = shift @ np.linalg.pinv(circle.T @ circle / (4 * roots.sum() ** 2))
    pearson = ((counts - expected) ** 2 / expected).sum(axis=1)
    return np.column_stack([pearson, (shift * direction).sum(axis=1)]), direction
