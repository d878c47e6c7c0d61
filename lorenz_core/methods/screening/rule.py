"""A ranking of people for screening, and what a line drawn through it reaches."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from operator import itemgetter

import numpy as np
import pandas as pd

from lorenz_core.checks import Column, check_share
from lorenz_core.curve import GRID, Curve, rank
from lorenz_core.inference.intervals import estimate
from lorenz_core.methods.standardization.rates import StandardizedRates
from lorenz_core.results import DataError, Estimate, Result, ShownAsTable

from .calibration import CalibrationLine
from .eligibility import Source
from .lines import SLACK, Lines
from .sampling import METHOD, Cut, Sampling
from .subgroups import Subgroups, Unevenness

_MOST_WINDOWS_KEPT = 12
_MOST_POINTS_KEPT = 1000


@dataclass(frozen=True, eq=False)
class ScreeningPoint(ShownAsTable):
    """One rule: invite everyone whose risk or score is at least a threshold. `Screening.at` makes it.

    Attributes
    ----------
    threshold : float
        The lowest risk or score that is invited.
    share : Estimate
        The share of people who are invited.
    capture : Estimate
        The share of all cases that are among them [1]_.
    reached : Estimate
        The share of the population who are cases and are invited.
    yield_rate : Estimate
        The share of the people invited who are cases.
    net_benefit : Estimate or None
        `reached`, less the needless invitations weighted by the odds of the threshold [2]_. None without
        absolute risks, or where those odds are infinite.
    prevalence : float
        The share of the population who are cases.
    invites_all : bool
        Whether everyone eligible is invited.
    either_side : tuple of ScreeningPoint, or None
        The real rules on either side of a line that splits a tie, stricter first.

    References
    ----------
    .. [1] Pfeiffer RM, Gail MH (2011). Two criteria for evaluating risk prediction models. Biometrics 67,
       1057-1065.
    .. [2] Vickers AJ, Elkin EB (2006). Decision curve analysis: a novel method for evaluating prediction
       models. Medical Decision Making 26, 565-574.

    Examples
    --------
    >>> import lorenz_core as lc
    >>> rule = lc.screening([0.1, 0.2, 0.3, 0.4])
    >>> point = rule.at(threshold=0.3)
    >>> round(point.capture.value, 2), round(point.yield_rate.value, 2)
    (0.7, 0.35)
    """

    threshold: float
    share: Estimate
    capture: Estimate
    reached: Estimate
    yield_rate: Estimate
    net_benefit: Estimate | None
    prevalence: float
    _rule: "Screening" = field(repr=False)
    _cut: Cut = field(repr=False)

    @property
    def either_side(self) -> "tuple[ScreeningPoint, ScreeningPoint] | None":
        """The real rules on either side of a line that splits a tie.

        Returns
        -------
        tuple of ScreeningPoint, or None
            The stricter rule and the looser one. None if the line splits no tie.

        Examples
        --------
        >>> import lorenz_core as lc
        >>> rule = lc.screening([0.1, 0.2, 0.3, 0.4])
        >>> [side.share.value for side in rule.at(share=0.4).either_side]
        [0.25, 0.5]
        """
        if not 0 < self._cut.part < 1 or self._rule._continuous:
            return None
        return self._rule._down_to(self._cut.group + 1), self._rule._down_to(self._cut.group)

    @property
    def invites_all(self) -> bool:
        """Whether everyone eligible is invited.

        Returns
        -------
        bool
            True at the end of the curve.

        Examples
        --------
        >>> import lorenz_core as lc
        >>> lc.screening([0.1, 0.2, 0.3], eligible=[True, True, False]).at(threshold=0.1).invites_all
        True
        """
        return self.share.value >= self._rule.eligible_share - SLACK

    def per_person(self, invited: float = 0, reached: float = 0, cases: float = 0) -> Estimate:
        """Estimate a weighted sum of three shares of the population, such as a cost for each person.

        Parameters
        ----------
        invited : float, default 0
            The weight of the share who are invited.
        reached : float, default 0
            The weight of the share who are cases and are invited.
        cases : float, default 0
            The weight of the share who are cases.

        Returns
        -------
        Estimate
            The sum, with a normal interval from the linearised variance [1]_.

        References
        ----------
        .. [1] Deville JC (1999). Variance estimation for complex statistics and estimators: linearization
           and residual techniques. Survey Methodology 25, 193-203.

        Examples
        --------
        >>> import lorenz_core as lc
        >>> rule = lc.screening([0.1, 0.2, 0.3, 0.4])
        >>> healthy_invited = rule.at(share=0.5).per_person(invited=1, reached=-1)
        >>> round(healthy_invited.value, 3)
        0.325
        """
        cut = self._cut
        value = invited * cut.share + reached * cut.reached + cases * self.prevalence
        margin = self._rule._sampling.variance(cut, invited, reached, cases).margin(self._rule._z)
        return estimate(value, value - margin, value + margin, METHOD)

    def gain_over(self, other: "ScreeningPoint") -> Estimate:
        """Estimate how much greater a share of all cases this rule reaches than another.

        Parameters
        ----------
        other : ScreeningPoint
            A rule from the same result, or from one of its `alternatives`.

        Returns
        -------
        Estimate
            The difference in `capture`, with a paired interval from the linearised variance [1]_.

        Raises
        ------
        DataError
            If the two rules come from different analyses.

        References
        ----------
        .. [1] Deville JC (1999). Variance estimation for complex statistics and estimators: linearization
           and residual techniques. Survey Methodology 25, 193-203.

        Examples
        --------
        >>> import lorenz_core as lc
        >>> rule = lc.screening([0.1, 0.2, 0.3, 0.4])
        >>> round(rule.at(share=0.5).gain_over(rule.at(share=0.25)).value, 2)
        0.3
        """
        gap = self.capture.value - other.capture.value
        mine, theirs = self._rule._sampling, other._rule._sampling
        mine.require_same_sample(theirs)
        margin = mine.paired_variance(self._cut, theirs, other._cut).margin(self._rule._z)
        return estimate(gap, gap - margin, gap + margin, f"paired, {METHOD}")

    def subgroups(self) -> pd.DataFrame | None:
        """Tabulate who is invited and who is missed in each subgroup.

        Returns
        -------
        DataFrame or None
            One row for each `group`: its share of all `people`, its `prevalence`, the `share` of it
            invited, the `capture` of its cases with `low` and `high` limits, and the share of its cases
            `missed`. None if the analysis was given no `groups`.

        Notes
        -----
        The limits are Wilson's [1]_, at the effective number of cases. Only samples of people have them.

        References
        ----------
        .. [1] Wilson EB (1927). Probable inference, the law of succession, and statistical inference.
           Journal of the American Statistical Association 22, 209-212.

        Examples
        --------
        >>> import lorenz_core as lc
        >>> rule = lc.screening([0.1, 0.2, 0.3, 0.4], groups=["a", "b", "a", "b"])
        >>> rule.at(threshold=0.3).subgroups()["capture"].round(2).tolist()
        [0.75, 0.67]
        """
        groups = self._rule._subgroups
        return pd.DataFrame(groups.records(self._cut, self._rule._z)) if groups else None

    def unevenness(self, margin: float = 0.1) -> Unevenness | None:
        """Find whether the rule reaches the cases of one subgroup clearly better than another's.

        Parameters
        ----------
        margin : float, default 0.1
            The largest gap between two shares of cases reached that counts as even.

        Returns
        -------
        Unevenness or None
            The best and the worst served of the `subgroups`. None if their gap is within the margin, if
            their intervals overlap, or if fewer than two subgroups have cases.

        Notes
        -----
        This is a flag and not a test: it makes no allowance for the number of subgroups. Where there are no
        intervals, the margin alone decides.

        Examples
        --------
        >>> import lorenz_core as lc
        >>> rule = lc.screening([0.1, 0.4] * 50, groups=["young", "old"] * 50)
        >>> rule.at(threshold=0.2).unevenness().best_group
        'old'
        """
        check_share(margin, "the margin", ends=True)
        groups = self._rule._subgroups
        records = groups.records(self._cut, self._rule._z) if groups else []
        with_cases = [record for record in records if not np.isnan(record["capture"])]
        if len(with_cases) < 2:
            return None
        worst, best = min(with_cases, key=itemgetter("capture")), max(with_cases, key=itemgetter("capture"))
        intervals_overlap = worst["high"] >= best["low"]
        if intervals_overlap or best["capture"] - worst["capture"] <= margin:
            return None
        return Unevenness(
            best_group=best["group"],
            best_capture=float(best["capture"]),
            worst_group=worst["group"],
            worst_capture=float(worst["capture"]),
        )

    def invited_rows(self) -> np.ndarray:
        """Say for each row of the data whether this rule invites it.

        Returns
        -------
        ndarray
            One value a row, in the order given: 1 if it is invited, 0 if not, and NaN if it was left out of
            the analysis. Rows in a tie that the line splits hold the part of that tie that is invited.
            After `standardized_screening`, the rows are those given to `standardize_rates`.

        Raises
        ------
        DataError
            If the ranking comes from a published figure, and so has no rows.

        Examples
        --------
        >>> import lorenz_core as lc
        >>> lc.screening([0.4, None, 0.2, 0.2, 0.1]).at(share=0.5).invited_rows().tolist()
        [1.0, nan, 0.5, 0.5, 0.0]
        """
        return self._rule._rows.for_rows_given(self._invited)

    @property
    def _invited(self) -> np.ndarray:
        """The part of each row analysed that is invited."""
        group = self._rule._sampling._group
        return (group > self._cut.group) + self._cut.part * (group == self._cut.group)

    def invited_groups(self) -> pd.Series | None:
        """Say which of the groups ranked by `screening_groups` are invited whole.

        Within an age window, that means everyone of those ages, in a group that has any.

        Returns
        -------
        Series of bool, or None
            One value for each row of the ranking's `table`. None if it has no table.

        Examples
        --------
        >>> import lorenz_core as lc
        >>> rule = lc.screening_groups([10, 30, 60], [1000, 1000, 1000])
        >>> rule.at(share=0.5).invited_groups().tolist()
        [True, False, False]
        """
        rule = self._rule
        if rule._table_rows is None:
            return None
        eligible = np.bincount(rule._table_rows, rule._sampling.sample.mass * rule._rows.allowed)
        return pd.Series((eligible > 0) & (eligible.cumsum() <= self.share.value + 1e-9), name="invited")


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Screening(Result):
    """A ranking of people for screening, from `screening`, `screening_groups` or `screening_from_auc`.

    Attributes
    ----------
    curve : Curve
        The Lorenz curve of the cases, with people ranked from the lowest risk up.
    gini : Estimate
        That curve's index, with no interval. It is negative if the ranking does worse than chance.
    prevalence : float
        The share of the population who are cases.
    absolute : bool
        Whether thresholds are real risks, and not merely scores.
    calibration : DataFrame or None
        For each tenth of risk, its `share` of people, the `predicted` risk, and the `observed` one with
        `low` and `high` limits. It needs both risks and outcomes.
    observed_over_expected : Estimate or None
        The share who are cases over the mean predicted risk. It needs both risks and outcomes.
    calibration_slope : Estimate or None
        The slope of a logistic fit of the outcome on the log odds of the risk. Below 1, the risks are too
        extreme. It is None also where the risks separate the cases from the rest.
    horizon : float or None
        With follow-up, the time by which an event makes a case.
    table : DataFrame or None
        From `screening_groups`: each `group` with its `cases`, `population`, observed `rate` and the `risk`
        used, highest risk first.
    standardized : StandardizedRates or None
        From `standardized_screening`: each group's observed and expected cases.
    alternatives : dict of str to Screening
        The rankings of the same people by other scores.
    age_window : tuple
        The youngest and the oldest age given to `aged`, each None if there is no such limit.
    age_bands : tuple of tuple
        For groups with ages, each band's first age and the first age beyond it. Otherwise it is empty.
    eligible_share : float
        The share of people who may be invited.
    thresholds : ndarray
        Every different risk or score, from the lowest up.
    %(notes)s

    Notes
    -----
    Read from the top, the curve gives the two criteria of [1]_: the share of cases reached, and the share
    of people needed.

    References
    ----------
    .. [1] Pfeiffer RM, Gail MH (2011). Two criteria for evaluating risk prediction models. Biometrics 67,
       1057-1065.

    Examples
    --------
    >>> import lorenz_core as lc
    >>> rule = lc.screening([0.1, 0.2, 0.3, 0.4])
    >>> round(rule.prevalence, 2), round(rule.gini.value, 2)
    (0.25, 0.25)
    """

    curve: Curve
    gini: Estimate
    prevalence: float
    absolute: bool
    calibration: pd.DataFrame | None = None
    observed_over_expected: Estimate | None = None
    calibration_slope: Estimate | None = None
    horizon: float | None = None
    table: pd.DataFrame | None = None
    standardized: StandardizedRates | None = None
    alternatives: "dict[str, Screening]" = field(default_factory=dict)
    age_window: tuple[float | None, float | None] = (None, None)
    _thresholds: np.ndarray
    _sampling: Sampling
    _z: float
    _subgroups: Subgroups | None = None
    _continuous: bool = False
    _calibration_line: CalibrationLine | None = None
    _source: Source | None = None
    _table_rows: np.ndarray | None = None  # for each row analysed, its group's place in `table`
    _first: int = 0  # the lowest tie that may be invited: 1 if the ineligible are pooled below the rest

    @property
    def _rows(self) -> Source:
        if self._source is None:
            raise DataError("this ranking has no rows", "Use `screening` or `screening_groups`.")
        return self._source

    @property
    def age_bands(self) -> tuple[tuple[float, float], ...]:
        """The bands of age in a ranking of groups, which an age window must not divide.

        Returns
        -------
        tuple of tuple
            Each band's first age and the first age beyond it, from the youngest up.

        Examples
        --------
        >>> import lorenz_core as lc
        >>> lc.screening_groups([1, 9], [500, 500], ages=["50-64", "65+"]).age_bands
        ((50.0, 65.0), (65.0, inf))
        """
        return self._source.bands if self._source else ()

    @property
    def eligible_share(self) -> float:
        """The share of people who may be invited.

        Returns
        -------
        float
            It is 1 unless some are ineligible.

        Examples
        --------
        >>> import lorenz_core as lc
        >>> lc.screening([0.1, 0.2, 0.3, 0.4], eligible=[True, True, True, False]).eligible_share
        0.75
        """
        return float(1 - self.curve.x[self._first])

    def within(self, eligible: Column) -> "Screening":
        """Rank the same people again, so that only the eligible are ever invited.

        Parameters
        ----------
        eligible : array_like of bool
            True for each row given to `screening` that may be invited. Whoever was ineligible stays so.
            A row with a blank is not invited, and a note says so.

        Returns
        -------
        Screening
            A ranking whose rules can be paired with this one's. Shares are still of all people and all
            cases, so cases among the ineligible count as missed.

        Raises
        ------
        DataError
            If no one is eligible, or the ranking has no rows of its own.

        Examples
        --------
        >>> import lorenz_core as lc
        >>> rule = lc.screening([0.1, 0.2, 0.3, 0.4]).within([True, True, True, False])
        >>> round(rule.at(share=1).capture.value, 2)
        0.6
        """
        return self._restricted(self._rows.analysed(eligible, "eligible"))

    def aged(self, youngest: float | None = None, oldest: float | None = None) -> "Screening":
        """Invite only within an age window, as `within` does for any condition.

        Parameters
        ----------
        youngest : float, optional
            The lowest age that may be invited.
        oldest : float, optional
            The highest. A whole number counts completed years, so 74 includes someone of 74.9.

        Returns
        -------
        Screening
            The ranking, which is this one if neither limit is given.

        Raises
        ------
        DataError
            If the analysis has no ages, a limit divides one of the `age_bands`, or no one is within them.

        Examples
        --------
        >>> import lorenz_core as lc
        >>> lc.screening([0.1, 0.2, 0.3, 0.4], ages=[45, 50, 74.9, 75]).aged(50, 74).eligible_share
        0.5
        """
        window = youngest, oldest
        if window == (None, None):
            return self
        if (rule := self._windows.get(window)) is None:
            rule = self._restricted(self._rows.aged(*window))
            others = {name: replace(other, age_window=window) for name, other in rule.alternatives.items()}
            rule = replace(rule, age_window=window, alternatives=others)
            if len(self._windows) >= _MOST_WINDOWS_KEPT:
                self._windows.clear()
            self._windows[window] = rule
        return rule

    @cached_property
    def _windows(self) -> "dict[tuple[float | None, float | None], Screening]":
        return {}

    def _restricted(self, eligible: pd.Series) -> "Screening":
        """This rule with the ineligible pooled in one tie below everyone else, which no line enters."""
        source, sample = self._rows, self._sampling.sample
        allowed, notes = source.eligible(eligible, sample)
        ranking = rank(np.where(allowed, source.scores, -np.inf), sample.mass, sample.mass * sample.outcome)
        subgroups = None if source.subgroups is None else Subgroups(source.subgroups, sample, ranking.group)
        return replace(
            self,
            curve=ranking.curve,
            gini=Estimate(ranking.curve.index),
            alternatives={name: other._restricted(eligible) for name, other in self.alternatives.items()},
            notes=(*(note for note in self.notes if note.code != "ineligible"), *notes),
            _thresholds=ranking.ranks,
            _sampling=Sampling(sample, ranking.group),
            _subgroups=subgroups,
            _source=replace(source, allowed=allowed),
            _first=int(not allowed.all()),
        )._with_band()

    def _with_band(self) -> "Screening":
        if self._sampling.sample.kind == "exact":
            return self
        return replace(self, curve=self.curve.with_band(*self._lines.band(GRID), METHOD))

    @property
    def thresholds(self) -> np.ndarray:
        """Every different risk or score.

        Returns
        -------
        ndarray
            The values, from the lowest up.

        Examples
        --------
        >>> import lorenz_core as lc
        >>> lc.screening([0.3, 0.1, 0.3]).thresholds.tolist()
        [0.1, 0.3]
        """
        return self._thresholds[self._first :]

    def at(
        self, *, threshold: float | None = None, share: float | None = None, capture: float | None = None
    ) -> ScreeningPoint:
        """Draw a line through the ranking. Give exactly one of the three parameters.

        Parameters
        ----------
        threshold : float, optional
            Invite everyone whose risk or score is at least this.
        share : float, optional
            Invite this share of people, highest risk first.
        capture : float, optional
            Invite the fewest people who hold this share of the cases.

        Returns
        -------
        ScreeningPoint
            The rule. A share that falls inside a tie is interpolated, and `either_side` then holds the real
            rules. A share or a capture beyond what the eligible hold invites everyone eligible.

        Raises
        ------
        DataError
            Unless exactly one parameter is given, and is in its range.

        Notes
        -----
        The interval for the share needed to reach a `capture` is Woodruff's [1]_.

        References
        ----------
        .. [1] Woodruff RS (1952). Confidence intervals for medians and other position measures. Journal of
           the American Statistical Association 47, 635-646.

        Examples
        --------
        >>> import lorenz_core as lc
        >>> rule = lc.screening([0.1, 0.2, 0.3, 0.4])
        >>> round(rule.at(capture=0.7).share.value, 2)
        0.5

        Rounding error in a threshold is forgiven:

        >>> rule.at(threshold=0.1 + 0.2).share.value
        0.5
        """
        if sum(given is not None for given in (threshold, share, capture)) != 1:
            raise DataError(
                "a rule needs just one of these: a threshold, a share of people to invite, or a share of"
                " cases to reach",
                "Give exactly one.",
            )
        if threshold is not None:
            if np.isnan(threshold):
                raise DataError("the threshold is not a number", "Give a number.")
            if self.absolute and threshold != np.inf:
                check_share(threshold, "a risk threshold", ends=True)
            return self._down_to(int(self._position(np.array(float(threshold)))), float(threshold))
        if share is None:
            share = self.curve.share_needed(check_share(capture or 0, "the share of cases", ends=True))
        group, part = self._lines.locate(1 - check_share(share or 0, "the share invited", ends=True))
        fixed = "share" if capture is None else "capture"
        if group >= len(self._thresholds):
            return self._down_to(group)
        if group < self._first:
            return self._down_to(self._first)
        return self._point(group, part, float(self._thresholds[group]), fixed)

    def observed_risk(self, predicted: float) -> Estimate | None:
        """Estimate the risk that people really have when the score predicts this one.

        Parameters
        ----------
        predicted : float
            A predicted risk, such as a threshold.

        Returns
        -------
        Estimate or None
            The risk on the logistic line whose slope is `calibration_slope`. None if there is no such line,
            or if `predicted` is 0, 1 or outside the risks in the data.

        Examples
        --------
        >>> import lorenz_core as lc
        >>> rule = lc.screening([0.2] * 10 + [0.6] * 10, [1] + [0] * 9 + [1] * 3 + [0] * 7)
        >>> round(rule.observed_risk(0.6).value, 2)
        0.3
        """
        check_share(predicted, "a predicted risk", ends=True)
        inside = self._thresholds[0] <= predicted <= self._thresholds[-1] and 0 < predicted < 1
        return self._calibration_line.risk_at(predicted) if self._calibration_line and inside else None

    def _position(self, thresholds: np.ndarray) -> np.ndarray:
        """The first value invited.

        Unless a threshold is one of the values itself, rounding error is forgiven: 0.1 + 0.2 invites a risk
        of 0.3, and 0.01 invites a 0.01 that was stored in single precision.
        """
        values = self.thresholds
        exact = np.searchsorted(values, thresholds)
        forgiven = np.searchsorted(values, thresholds * (1 - 1e-7 * np.sign(thresholds)))
        is_a_value = values[np.minimum(exact, len(values) - 1)] == thresholds
        return self._first + np.where(is_a_value, exact, forgiven)

    def down_to(self, position: int, threshold: float | None = None) -> ScreeningPoint:
        """Draw the line at one of the `thresholds`.

        Parameters
        ----------
        position : int
            The place in `thresholds` of the lowest value to invite. One past the last invites no one.
        threshold : float, optional
            The threshold to report and to weigh net benefit by, if it is not that value itself.

        Returns
        -------
        ScreeningPoint
            The rule.

        Examples
        --------
        >>> import lorenz_core as lc
        >>> rule = lc.screening([0.1, 0.2, 0.3, 0.4])
        >>> rule.down_to(3).threshold
        0.4
        """
        return self._down_to(self._first + position, threshold)

    def _down_to(self, position: int, threshold: float | None = None) -> ScreeningPoint:
        if position >= len(self._thresholds):
            return self._point(len(self._thresholds) - 1, 0, np.inf if threshold is None else threshold, None)
        return self._point(
            position, 1, float(self._thresholds[position]) if threshold is None else threshold, None
        )

    def _point(self, group: int, part: float, threshold: float, fixed: str | None) -> ScreeningPoint:
        """Points are kept, since a sweep along the curve asks for each one many times."""
        line = group, part, threshold, fixed
        if (point := self._points.get(line)) is None:
            if len(self._points) >= _MOST_POINTS_KEPT:
                self._points.clear()
            point = self._points[line] = self._new_point(*line)
        return point

    @cached_property
    def _points(self) -> dict[tuple[int, float, float, str | None], ScreeningPoint]:
        return {}

    def _new_point(self, group: int, part: float, threshold: float, fixed: str | None) -> ScreeningPoint:
        lines = self._lines
        cut, capture = lines.cut(group, part, fixed)
        return ScreeningPoint(
            threshold=threshold,
            share=lines.share_invited(cut, capture),
            capture=lines.capture(cut, capture),
            yield_rate=lines.yield_rate(cut),
            reached=lines.reached(cut),
            net_benefit=lines.net_benefit(cut, threshold) if self.absolute else None,
            prevalence=self.prevalence,
            _rule=self,
            _cut=cut,
        )

    @cached_property
    def _lines(self) -> Lines:
        return Lines(self.curve, self._sampling, self._z, self._first)

    def decision_curve(self, thresholds: np.ndarray | None = None) -> pd.DataFrame:
        """Tabulate the net benefit for each person at a range of risk thresholds [1]_.

        Parameters
        ----------
        thresholds : array_like, optional
            Risks from 0 to below 1. By default 101 even steps, from 0 to the threshold of the top 1% or
            twice the prevalence, whichever is higher, but at most 0.99.

        Returns
        -------
        DataFrame
            Each `threshold`, the `net_benefit` of inviting by risk, and that of inviting `everyone` eligible.
            That of inviting no one is 0.

        Raises
        ------
        DataError
            If the ranking has no absolute risks, or a threshold is out of range.

        References
        ----------
        .. [1] Vickers AJ, Elkin EB (2006). Decision curve analysis: a novel method for evaluating
           prediction models. Medical Decision Making 26, 565-574.

        Examples
        --------
        >>> import lorenz_core as lc
        >>> rule = lc.screening([0.1, 0.2, 0.3, 0.4])
        >>> rule.decision_curve([0.25])["net_benefit"].round(4).tolist()
        [0.0667]
        """
        if not self.absolute:
            raise DataError("net benefit needs absolute risks", "Use predicted risks, not a score.")
        cuts = (
            np.linspace(0, self._highest_useful, 101)
            if thresholds is None
            else np.asarray(thresholds, dtype=float)
        )
        if not np.all((cuts >= 0) & (cuts < 1)):
            raise DataError("a risk threshold must be from 0 to below 1", "Give proportions.")
        position, odds = self._position(cuts), cuts / (1 - cuts)
        share, reached = 1 - self.curve.x[position], self.prevalence * (1 - self.curve.y[position])
        eligible_cases = self.prevalence * (1 - self.curve.y[self._first])
        everyone = eligible_cases - (self.eligible_share - eligible_cases) * odds
        return pd.DataFrame(
            {"threshold": cuts, "net_benefit": reached - (share - reached) * odds, "everyone": everyone}
        )

    @cached_property
    def _highest_useful(self) -> float:
        return min(max(self.at(share=0.01).threshold, 2 * self.prevalence), 0.99)
