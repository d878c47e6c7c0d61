"""A new screening rule against the current one: at equal effort, at equal yield, and person by person."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from lorenz_core.inference.intervals import estimate
from lorenz_core.results import Estimate, ShownAsTable

from .eligibility import band_name
from .lines import SLACK
from .rule import ScreeningPoint
from .sampling import METHOD

_BLANK = "(blank)"
_MOST_AGE_BANDS = 12


@dataclass(frozen=True, eq=False)
class Comparison(ShownAsTable):
    """What a new rule changes, as `compare_rules` gives it.

    Attributes
    ----------
    new : ScreeningPoint
        The new rule.
    current : ScreeningPoint
        The rule that it would replace.
    same_invited : ScreeningPoint or None
        The new rule, moved to invite as many as the current one. None if too few are eligible.
    same_cases : ScreeningPoint or None
        The new rule, moved to reach as many cases. None if the eligible hold too few.
    more_cases : Estimate or None
        How much greater a share of all cases `same_invited` reaches than the current rule.
    fewer_invited : Estimate or None
        How much smaller a share of all people `same_cases` invites than the current rule.

    Examples
    --------
    >>> import lorenz_core as lc
    >>> rule = lc.screening([0.1, 0.2, 0.3, 0.4], ages=[60, 40, 70, 45])
    >>> change = lc.compare_rules(rule.at(threshold=0.3), rule.aged(50).at(share=1))
    >>> round(change.more_cases.value, 2), round(change.fewer_invited.value, 2)
    (0.3, 0.25)
    """

    new: ScreeningPoint
    current: ScreeningPoint
    same_invited: ScreeningPoint | None
    same_cases: ScreeningPoint | None
    more_cases: Estimate | None
    fewer_invited: Estimate | None

    def overall(self) -> pd.Series:
        """Total who is newly in and newly out.

        Returns
        -------
        Series
            The shares of the whole population who are `people_in` (invited by the new rule alone) and
            `people_out` (by the current one alone), and who are cases among them: `cases_in`, `cases_out`.

        Notes
        -----
        Ties that the two lines split are drawn from independently, unless they are the same tie.

        Examples
        --------
        >>> import lorenz_core as lc
        >>> rule = lc.screening([0.1, 0.2, 0.3, 0.4], ages=[60, 40, 70, 45])
        >>> float(lc.compare_rules(rule.at(threshold=0.3), rule.aged(50).at(share=1)).overall()["people_in"])
        0.25
        """
        return self._moves.sum()

    def by_age(self) -> pd.DataFrame | None:
        """Tabulate who is newly in and newly out in bands of age.

        Returns
        -------
        DataFrame or None
            A row for each `group` of ten years (or more, if that makes too many), or for each band of a
            table of groups, with the figures of `overall`. None if the analysis was given no `ages`.

        Examples
        --------
        >>> import lorenz_core as lc
        >>> rule = lc.screening([0.1, 0.2, 0.3, 0.4], ages=[60, 40, 70, 45])
        >>> lc.compare_rules(rule.at(threshold=0.3), rule.aged(50).at(share=1)).by_age()["group"].tolist()
        ['40 to 49', '60 to 69', '70 to 79']
        """
        source = self.new._rule._source
        if source is None or source.ages is None:
            return None
        if source.bands:
            table, bands = (
                self._by(source.ages),
                {start: band_name(start, end) for start, end in source.bands},
            )
            return table.assign(group=[bands.get(start, start) for start in table.group])
        width = 10 * max(np.ceil((source.ages.max() - source.ages.min()) / 10 / _MOST_AGE_BANDS), 1)
        table = self._by(source.ages // width * width)
        names = [start if start == _BLANK else f"{start:g} to {start + width - 1:g}" for start in table.group]
        return table.assign(group=names)

    def by_subgroup(self) -> pd.DataFrame | None:
        """Tabulate who is newly in and newly out in each subgroup.

        Returns
        -------
        DataFrame or None
            A row for each `group`, with the figures of `overall`. None if the analysis had no `groups`.

        Examples
        --------
        >>> import lorenz_core as lc
        >>> rule = lc.screening([0.1, 0.2, 0.3, 0.4], groups=["a", "b", "a", "b"])
        >>> lc.compare_rules(rule.at(share=0.5), rule.at(share=0.25)).by_subgroup()["people_in"].tolist()
        [0.25, 0.0]
        """
        if (subgroups := self.new._rule._subgroups) is None:
            return None
        moves = self._moves
        return pd.DataFrame(
            [{"group": name, **moves.iloc[rows].sum()} for name, rows in subgroups.rows.items()]
        )

    def _by(self, labels: pd.Series) -> pd.DataFrame:
        table = self._moves.groupby(labels.to_numpy(), dropna=False).sum()
        table.insert(0, "group", [_BLANK if pd.isna(label) else label for label in table.index])
        return table.reset_index(drop=True)

    @cached_property
    def _moves(self) -> pd.DataFrame:
        new, current = self.new._invited, self.current._invited
        sample = self.new._rule._sampling.sample
        both = np.minimum(new, current) if _same_order(self.new, self.current) else new * current
        joins, leaves = sample.mass * (new - both), sample.mass * (current - both)
        return pd.DataFrame(
            {
                "people_in": joins,
                "people_out": leaves,
                "cases_in": joins * sample.outcome,
                "cases_out": leaves * sample.outcome,
            }
        )


def compare_rules(new: ScreeningPoint, current: ScreeningPoint) -> Comparison:
    """Compare a new rule with the current one, at as many invited and at as many cases reached.

    Parameters
    ----------
    new : ScreeningPoint
        The new rule. To match the current one, its threshold moves and its score and eligibility stay.
    current : ScreeningPoint
        A rule from the same result, from its `alternatives`, or from `aged` or `within` of either.

    Returns
    -------
    Comparison
        The two matched differences, and who is newly in and newly out.

    Raises
    ------
    DataError
        If the two rules come from different analyses.

    Notes
    -----
    The intervals are paired, from the linearised variance [1]_, and allow for the matched threshold's being
    estimated. That for the people spared reads the cases' limits back through the curve [2]_.

    References
    ----------
    .. [1] Deville JC (1999). Variance estimation for complex statistics and estimators: linearization and
       residual techniques. Survey Methodology 25, 193-203.
    .. [2] Woodruff RS (1952). Confidence intervals for medians and other position measures. Journal of the
       American Statistical Association 47, 635-646.

    Examples
    --------
    >>> import lorenz_core as lc
    >>> rule = lc.screening([0.1, 0.2, 0.3, 0.4], ages=[60, 40, 70, 45])
    >>> lc.compare_rules(rule.at(threshold=0.4), rule.aged(50).at(share=1)).same_invited.threshold
    0.3
    """
    rule = new._rule
    rule._sampling.require_same_sample(current._rule._sampling)
    share, capture = (float(np.clip(figure.value, 0, 1)) for figure in (current.share, current.capture))
    everyone = rule.at(share=1)
    same_invited = same_cases = more_cases = fewer_invited = None
    if share <= everyone.share.value + SLACK:
        same_invited = rule.at(share=share)
        gap = same_invited.capture.value - capture
        margin = _margin(same_invited, current, gap)
        more_cases = estimate(gap, gap - margin, gap + margin, f"paired, {METHOD}")
    if capture <= everyone.capture.value + SLACK:
        same_cases = rule.at(capture=capture)
        margin = _margin(same_cases, current, 0)
        most = least = np.nan
        if np.isfinite(margin):
            needed = rule.curve.share_needed(np.clip([capture + margin, capture - margin], 0, 1))
            most, least = np.minimum(needed, rule.eligible_share)
            if capture + margin > everyone.capture.value:  # even the last case seen may not be enough
                most = rule.eligible_share
        spared = share - same_cases.share.value
        fewer_invited = estimate(spared, share - most, share - least, f"paired, Woodruff, {METHOD}")
    return Comparison(new, current, same_invited, same_cases, more_cases, fewer_invited)


def _same_order(one: ScreeningPoint, other: ScreeningPoint) -> bool:
    """Whether two rules go by the same score, whatever their eligibility."""
    first, second = one._rule._source, other._rule._source
    return one._rule is other._rule or bool(first and second and first.scores is second.scores)


def _margin(matched: ScreeningPoint, current: ScreeningPoint, gap: float) -> float:
    """The margin of error of a `gap` in capture, when the `matched` line follows the current rule.

    People whom the line takes in or lets go to keep the match have the risk at the line. So the error is that
    of the difference in cases reached, less that risk times the difference in people invited.
    """
    prevalence, cut = matched.prevalence, replace(matched._cut, fixed=None)
    invited, reached = -matched._rule._lines.risk_near(1 - cut.share, cut.group) / prevalence, 1 / prevalence
    spread = matched._rule._sampling.variance_of_difference(
        cut,
        (invited, reached, -gap / prevalence),
        current._rule._sampling,
        current._cut,
        (invited, reached, 0),
    )
    return spread.margin(matched._rule._z)
