"""The curve, and the one place that sorts, pools ties and accumulates."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self

import numpy as np

from .checks import Floats
from .plotting import Axes, curve_axes, literal, next_dash
from .results import DataError, Estimate

GRID = np.arange(101) / 100
"""The shares at which a band is worked out."""

_STRETCH = 30_000
_SLACK = 1e-12  # so that 1 - 0.2 finds the corner at 0.8


@dataclass(frozen=True, eq=False)
class Band:
    """A confidence band: limits for a curve's height at each of several shares.

    The limits are pointwise: each pair holds for its own share, not for the whole curve at once.

    Attributes
    ----------
    x : numpy.ndarray
        The shares of the population, from 0 to 1 in steps of 0.01.
    low, high : numpy.ndarray
        The limits of the curve's height at each share in `x`.
    method : str
        The name of the method that gave the limits.

    Examples
    --------
    >>> import lorenz_core as lc
    >>> band = lc.grouped_concentration([10, 40], [500, 500], resamples=0).curve.band
    >>> print(f"At {band.x[50]:.0%} of people: {band.low[50]:.0%} to {band.high[50]:.0%} of cases")
    At 50% of people: 11% to 33% of cases
    """

    x: Floats
    low: Floats
    high: Floats
    method: str

    def __repr__(self) -> str:
        return f"Band({len(self.x)} points, {self.method})"


@dataclass(frozen=True, eq=False)
class Curve:
    """A Lorenz or concentration curve: the cumulative share of cases against that of people.

    People are in order of rank, lowest first. The curve runs in straight lines from (0, 0) to (1, 1), and
    follows the diagonal when everyone has the same risk.

    Attributes
    ----------
    x : numpy.ndarray
        The cumulative share of people at each corner of the curve.
    y : numpy.ndarray
        The cumulative share of cases at each corner.
    band : Band or None
        Limits for the curve's height, where the method gives them.
    index : float
        Twice the area between the diagonal and the curve; negative when the curve lies above. It is the Gini
        index of a Lorenz curve, and the concentration index of a concentration curve.
    pietra : float
        The Pietra index: the largest vertical gap between the curve and the diagonal.

    References
    ----------
    %(lee)s

    Examples
    --------
    Two groups of 500 people have 10 and 40 cases.

    >>> import lorenz_core as lc
    >>> curve = lc.grouped_lorenz([10, 40], [500, 500], resamples=0).curve
    >>> curve.x.tolist(), curve.y.tolist()
    ([0.0, 0.5, 1.0], [0.0, 0.2, 1.0])
    >>> round(curve.index, 3), round(curve.pietra, 3)
    (0.3, 0.3)
    """

    x: Floats
    y: Floats
    band: Band | None = None

    def __repr__(self) -> str:
        return f"Curve({len(self.x):,} points{', with a band' if self.band else ''})"

    @cached_property
    def index(self) -> float:
        """Twice the area between the diagonal and the curve; negative when the curve lies above."""
        return float(sum(indices(x, y) - 1 for x, y in self._stretches()) + 1)

    @cached_property
    def pietra(self) -> float:
        """The largest vertical gap to the diagonal."""
        return float(max(np.abs(x - y).max() for x, y in self._stretches()))

    def _stretches(self) -> Iterator[tuple[Floats, Floats]]:
        """The curve in joined pieces that fit the processor's cache, which is much quicker for a long one."""
        for start in range(0, len(self.x) - 1, _STRETCH):
            yield self.x[start : start + _STRETCH + 1], self.y[start : start + _STRETCH + 1]

    def at(self, p: Any) -> Any:
        """The share of cases among the lowest-ranked share `p` of people.

        Parameters
        ----------
        p : float or array_like
            A share of the people, from 0 to 1, or several.

        Returns
        -------
        float or numpy.ndarray
            The curve's height at each `p`. At a vertical step it is the foot of the step.

        Examples
        --------
        >>> import lorenz_core as lc
        >>> curve = lc.grouped_lorenz([10, 40], [500, 500], resamples=0).curve
        >>> round(curve.at(0.5), 3)
        0.2
        """
        p = as_shares(p)
        return scalar_or_array(np.where(p >= 1, 1.0, _first_height(self.x, self.y, p)))

    def top_share(self, q: Any) -> Any:
        """The share of cases among the highest-ranked share `q` of people.

        Parameters
        ----------
        q : float or array_like
            A share of the people, from 0 to 1, or several.

        Returns
        -------
        float or numpy.ndarray
            The share of cases for each `q`.

        Examples
        --------
        >>> import lorenz_core as lc
        >>> curve = lc.grouped_lorenz([10, 40], [500, 500], resamples=0).curve
        >>> curve.top_share([0.25, 0.5]).round(3).tolist()
        [0.4, 0.8]
        """
        return 1 - self.at(1 - as_shares(q))

    def share_needed(self, c: Any) -> Any:
        """The smallest highest-ranked share of people that holds the share `c` of cases.

        Parameters
        ----------
        c : float or array_like
            A share of the cases, from 0 to 1, or several.

        Returns
        -------
        float or numpy.ndarray
            The share of people for each `c`.

        Examples
        --------
        >>> import lorenz_core as lc
        >>> curve = lc.grouped_lorenz([10, 40], [500, 500], resamples=0).curve
        >>> round(curve.share_needed(0.8), 3)
        0.5
        """
        below = 1 - as_shares(c)
        end = np.clip(np.searchsorted(self.y, below + _SLACK, side="right"), 1, len(self.y) - 1)
        return scalar_or_array(1 - np.where(below >= 1, 1.0, _between(self.y, self.x, below, end)))

    def top_share_estimate(self, q: float) -> Estimate:
        """`top_share`, with the interval that the curve's band gives it.

        Parameters
        ----------
        q : float
            A share of the people, from 0 to 1.

        Returns
        -------
        Estimate
            The share of cases among them. It has no interval if the curve has no band.

        Examples
        --------
        >>> import lorenz_core as lc
        >>> curve = lc.grouped_concentration([10, 40], [500, 500], resamples=0).curve
        >>> curve.top_share_estimate(0.5)
        Estimate(0.8, 0.6665 to 0.8889, delta method)
        """
        value = self.top_share(q)
        if self.band is None:
            return Estimate(value)
        high, low = (1 - np.interp(1 - q, self.band.x, edge) for edge in (self.band.low, self.band.high))
        return Estimate(value, float(min(low, value)), float(max(high, value)), self.band.method)

    def with_band(self, low: Floats | float, high: Floats | float, method: str) -> Self:
        """A copy of the curve with a confidence band.

        Parameters
        ----------
        low, high : numpy.ndarray
            The limits of the curve's height at the 101 shares 0, 0.01, ..., 1.
        method : str
            The name of the method that gave the limits.

        Returns
        -------
        Curve
            The same curve. Its band is kept between 0 and 1, pinned at the two corners, and widened wherever
            it would leave out the curve.

        Examples
        --------
        >>> import lorenz_core as lc
        >>> import numpy as np
        >>> curve = lc.grouped_lorenz([10, 40], [500, 500], resamples=0).curve
        >>> height = curve.at(np.linspace(0, 1, 101))
        >>> curve.with_band(height - 0.05, height + 0.05, "by eye").top_share_estimate(0.5)
        Estimate(0.8, 0.75 to 0.85, by eye)
        """
        low, high, height = np.asarray(low), np.asarray(high), self.at(GRID)
        low, high = np.clip(np.fmin(low, height), 0, 1), np.clip(np.fmax(high, height), 0, 1)
        low[[0, -1]] = high[[0, -1]] = 0, 1
        return replace(self, band=Band(GRID, low, high, method))

    def plot(self, ax: Axes | None = None, *, label: str | None = None) -> Axes:
        """Draw the curve with Matplotlib, with its band if it has one, and the diagonal of equal risk.

        Parameters
        ----------
        ax : matplotlib.axes.Axes, optional
            The axes to draw on, which may hold other curves. Without them a new figure is made.
        label : str, optional
            The curve's name in a legend. It is shown as it is written, and never read as a formula.

        Returns
        -------
        matplotlib.axes.Axes
            The axes. Their titles speak of people and cases, unless they had titles already.

        Examples
        --------
        >>> import lorenz_core as lc
        >>> from matplotlib.figure import Figure
        >>> curve = lc.grouped_lorenz([10, 40], [500, 500], resamples=0).curve
        >>> ax = curve.plot(Figure().subplots(), label="Observed")
        >>> ax.get_ylabel()
        'Cumulative share of cases'
        """
        ax = curve_axes(ax)
        (line,) = ax.plot(self.x, self.y, linestyle=next_dash(ax))
        if band := self.band:
            ax.fill_between(band.x, band.low, band.high, color=line.get_color(), alpha=0.2, linewidth=0)
        if label is not None:
            line.set_label(literal(str(label)))
            ax.legend(loc="lower right" if self.index < 0 else "upper left")
        return ax


def as_shares(values: Any) -> Floats:
    shares = np.asarray(values, dtype=float)
    if not np.all((shares >= -_SLACK) & (shares <= 1 + _SLACK)):
        raise DataError("a share must lie between 0 and 1", "Give it as a proportion: 0.2 for 20%.")
    return _within(shares, 0, 1)


def _within(values: Any, low: float, high: float) -> Any:
    """As `np.clip`, which is several times slower for the single numbers that a drag asks about."""
    return np.minimum(np.maximum(values, low), high)


def scalar_or_array(values: Floats) -> Any:
    return float(values) if np.ndim(values) == 0 else values


def _first_height(x: Floats, y: Floats, p: Floats) -> Floats:
    """The height of the curve at `p`; the foot of any vertical step."""
    return _between(x, y, p, _within(np.searchsorted(x, p - _SLACK), 1, len(x) - 1))


def _between(x: Floats, y: Floats, p: Floats, end: Floats) -> Floats:
    """`y` interpolated at `x = p`, on the segment that ends at the corner `end`."""
    width = x[end] - x[end - 1]
    part = _within((p - x[end - 1]) / np.where(width > 0, width, np.inf), 0, 1)
    return y[end - 1] + part * (y[end] - y[end - 1])


@dataclass(frozen=True, eq=False)
class Ranking:
    """Rows sorted by rank with ties pooled. Every array but `order` has one entry a pooled group."""

    ranks: Floats
    size: Floats
    amount: Floats
    order: Floats
    starts: Floats

    @cached_property
    def curve(self) -> Curve:
        return Curve(cumulative(self.size), cumulative(self.amount))

    @cached_property
    def group(self) -> Floats:
        """Each row's pooled group."""
        group = np.empty(len(self.order), dtype=np.intp)
        group[self.order] = np.repeat(np.arange(len(self.starts)), np.diff(self.starts, append=len(group)))
        return group

    @property
    def mid_ranks(self) -> Floats:
        """Each group's cumulative share less half its own."""
        return (self.curve.x[1:] + self.curve.x[:-1]) / 2


def rank(by: Floats, size: Floats, amount: Floats) -> Ranking:
    """Sort rows by `by`, and sum the `size` (people) and `amount` (cases) of rows that tie."""
    order = np.argsort(by)
    ranks = by[order]
    starts = np.flatnonzero(_corners(ranks)[:-1])
    if len(starts) == len(ranks):
        return Ranking(ranks, size[order], amount[order], order, starts)
    size, amount = (np.add.reduceat(column[order], starts) for column in (size, amount))
    return Ranking(ranks[starts], size, amount, order, starts)


def rank_values(values: Floats, weights: Floats | None) -> tuple[Curve, Floats, Floats | None]:
    """The Lorenz curve of values that rank themselves, with the values and weights in order.

    It is `rank` for the case where the amount follows from the rank, so that far less has to be moved.
    """
    if weights is None:
        ordered = np.sort(values)
        return _pooled(None, cumulative(ordered), _corners(ordered)), ordered, None
    order = np.argsort(values)
    ordered, weights = values[order], weights[order]
    return _pooled(cumulative(weights), cumulative(weights * ordered), _corners(ordered)), ordered, weights


def curve_of_values(values: Floats) -> Curve:
    """The curve alone of `rank_values`, for unweighted values that are not negative and not all zero.

    It is sorted and summed where it will stay, because fresh memory costs more than the sums do.
    """
    y = np.append(0.0, values)
    y[1:].view(np.int64).sort()  # such floats sort as their bits do, and whole numbers sort faster
    corners = _corners(y[1:])
    for start in range(0, len(values), _STRETCH):
        stretch = y[start : start + _STRETCH + 1]
        stretch[:] = stretch.cumsum()
    y /= y[-1]
    return _pooled(None, y, corners)


def _pooled(x: Floats | None, y: Floats, corners: Floats) -> Curve:
    """The curve through the points that are not inside a tie. Without `x`, the rows are equal in size."""
    tied = not corners.all()
    if x is None:
        x = np.flatnonzero(corners).astype(float) if tied else np.arange(len(y), dtype=float)
        x /= len(y) - 1
    elif tied:
        x = x[corners]
    return Curve(x, y[corners] if tied else y)


def rank_by_rate(cases: Floats, population: Floats) -> Ranking:
    """Rank groups by their own rate. Rates that differ only by rounding error tie."""
    fraction, exponent = np.frexp(cases / population)
    return rank(np.ldexp(np.round(fraction, 12), exponent), population, cases)


def _corners(ordered: Floats) -> Floats:
    """Which of the n + 1 boundaries round n sorted values are not inside a tie."""
    corners = np.ones(len(ordered) + 1, dtype=bool)
    np.not_equal(ordered[1:], ordered[:-1], out=corners[1:-1])
    return corners


def quantile_groups(shares: Floats, count: int) -> Floats:
    """Which of `count` equal parts each tied group's mid-rank falls in. `shares` are cumulative, from 0."""
    return np.floor(count * (shares[1:] + shares[:-1]) / 2 + 1e-9)


def cumulative(amounts: Floats) -> Floats:
    """Cumulative shares from 0 to 1 along the last axis; all zero where there is nothing to share."""
    shares = np.zeros((*amounts.shape[:-1], amounts.shape[-1] + 1))
    np.cumsum(amounts, axis=-1, out=shares[..., 1:])
    total = shares[..., -1:].copy()
    shares /= np.where(total > 0, total, 1)
    return shares


def indices(x: Floats, y: Floats) -> Floats:
    """Twice the area between the diagonal and each curve along the last axis, by trapezoids."""
    return 1 - np.einsum("...i,...i->...", np.diff(x), y[..., 1:] + y[..., :-1])


def sort_many(by: Floats, *columns: Floats) -> list[Floats]:
    """Sort many resamples at once, one a row. A one-dimensional column is the same in every resample.

    Ties are not pooled, so callers pass groups that are already distinct or whose ties are collinear.
    """
    order = np.argsort(by, axis=1)
    flat = order + np.arange(len(by))[:, None] * by.shape[1]
    return [column[order] if column.ndim == 1 else column.take(flat) for column in columns]


def segments(x: Floats, shares: Floats = GRID) -> tuple[Floats, Floats]:
    """For many curves, one a row: the corner that ends the segment at each share, and the part passed."""
    end = np.clip(np.array([row.searchsorted(shares - _SLACK) for row in x]), 1, x.shape[1] - 1)
    left, right = np.take_along_axis(x, end - 1, 1), np.take_along_axis(x, end, 1)
    return end, np.clip((shares - left) / np.where(right > left, right - left, np.inf), 0, 1)


def heights(x: Floats, y: Floats, shares: Floats = GRID) -> Floats:
    """The heights of many curves, one a row, at the given shares."""
    # Laid end to end, they are one curve. Asking just before each share finds the foot of a vertical step.
    start = 2.0 * np.arange(len(x))[:, None]
    found = np.interp(start + np.maximum(shares - 1e-10, 0), (start + x).ravel(), y.ravel())
    found[:, shares == 0], found[:, shares == 1] = 0, 1
    return found


def quantile(ordered: Floats, shares: Floats, q: Any) -> Floats:
    """The inverse of the distribution function whose cumulative `shares` (from 0) go with sorted values."""
    position = np.searchsorted(shares, np.maximum(q - _SLACK, 1e-300)) - 1
    return ordered[np.minimum(position, len(ordered) - 1)]
