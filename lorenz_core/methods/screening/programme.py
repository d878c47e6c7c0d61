"""What a screening rule yields and costs in a real population, and which rule to choose."""

from bisect import bisect_left
from collections.abc import Callable, Mapping
from dataclasses import dataclass, fields, replace
from typing import Any

import numpy as np
import pandas as pd

from lorenz_core.checks import Floats, check_share
from lorenz_core.inference.intervals import estimate, rescale
from lorenz_core.results import DataError, Estimate

from .comparison import Comparison
from .frontier import switching_values, with_dominance
from .rule import Screening, ScreeningPoint
from .yields import Gain, Yields


@dataclass(frozen=True, kw_only=True)
class Programme:
    """One round of screening: who comes, how good the test is, and what each step costs.

    Uptake and the test's accuracy are taken to be the same at every risk. Each parameter is also an
    attribute.

    Parameters
    ----------
    population : float, default 100000
        The number of people who could be invited.
    uptake : float, default 1
        The share of the people invited who come.
    sensitivity : float, default 1
        The share of the cases tested who test positive.
    specificity : float, default 1
        The share of the healthy people tested who test negative.
    invitation_cost : float, default 0
        The cost for each person invited.
    test_cost : float, default 0
        The cost for each person who comes.
    follow_up_cost : float, default 0
        The cost for each positive test, true or false.

    Raises
    ------
    DataError
        If a setting is out of its range, or no case could be found.

    Examples
    --------
    %(example_programme)s
    >>> round(programme.yields(rule.at(share=0.5)).cost.value)
    4000
    """

    population: float = 100_000
    uptake: float = 1.0
    sensitivity: float = 1.0
    specificity: float = 1.0
    invitation_cost: float = 0.0
    test_cost: float = 0.0
    follow_up_cost: float = 0.0

    def __post_init__(self) -> None:
        if not 1 <= self.population < 1e12:
            raise DataError(
                f"the population cannot be {self.population:g}",
                "Give the number of people who could be invited.",
            )
        for name in ("uptake", "sensitivity", "specificity"):
            check_share(getattr(self, name), f"the {name}", ends=True)
        if not self.uptake * self.sensitivity > 0:
            raise DataError("with no uptake or no sensitivity, no case can be found", "Set both above zero.")
        for name in ("invitation", "test", "follow_up"):
            if not 0 <= (cost := getattr(self, f"{name}_cost")) < np.inf:
                raise DataError(
                    f"the cost of one {name.replace('_', '-')} cannot be {cost:g}", "Give zero or more."
                )

    @property
    def _detected(self) -> float:
        return self.uptake * self.sensitivity

    @property
    def _unit_costs(self) -> tuple[float, float]:
        """The cost of inviting a healthy person, and how much more a case costs."""
        alarm = self.uptake * (1 - self.specificity)
        healthy = self.invitation_cost + self.uptake * self.test_cost + alarm * self.follow_up_cost
        return healthy, (self._detected - alarm) * self.follow_up_cost

    def yields(self, point: ScreeningPoint) -> Yields:
        """Count the people, cases and money for one rule.

        Parameters
        ----------
        point : ScreeningPoint
            The rule, from `Screening.at`.

        Returns
        -------
        Yields
            The intervals cover sampling error in the data only, not doubt about the programme's settings.

        Notes
        -----
        Of N people with prevalence P, a share s is invited and holds a share c of the cases [1]_. With
        uptake u, sensitivity Se and specificity Sp, N P c u Se cases are found, with N (s - P c) u (1 - Sp)
        false alarms.

        References
        ----------
        .. [1] Pfeiffer RM, Gail MH (2011). Two criteria for evaluating risk prediction models. Biometrics
           67, 1057-1065.

        Examples
        --------
        %(example_programme)s
        >>> round(programme.yields(rule.at(share=0.5)).found.value)
        140
        """
        size, rate = self.population, point.yield_rate
        each, extra = self._unit_costs
        alarm = self.uptake * (1 - self.specificity)

        def total(*, invited: float, reached: float) -> Estimate:
            return _not_negative(rescale(point.per_person(invited, reached), size))

        def per_case(fixed: float, shared: float) -> Estimate:
            rates = np.array([rate.value, rate.high, rate.low], dtype=float)
            with np.errstate(divide="ignore", invalid="ignore"):
                value, low, high = (fixed + shared / rates) / self._detected
            return estimate(value, low, high, rate.method or "")

        return Yields(
            invited=rescale(point.share, size),
            tested=rescale(point.share, size * self.uptake),
            reached=rescale(point.reached, size),
            found=rescale(point.reached, size * self._detected),
            missed=rescale(point._rule._lines.missed(point._cut, self._detected), size),
            false_alarms=total(invited=alarm, reached=-alarm),
            number_to_screen=per_case(0, self.uptake),
            cost=total(invited=each, reached=extra),
            cost_per_case=per_case(extra, each),
        )

    def breakdown(self, point: ScreeningPoint) -> dict[str, float]:
        """Divide the whole population by what happens to each person.

        Parameters
        ----------
        point : ScreeningPoint
            The rule, from `Screening.at`.

        Returns
        -------
        dict of str to float
            Numbers of people that add up to the population. The cases are "found", "invited_not_found" or
            "cases_not_invited". The rest are "false_alarms", "healthy_invited" (with no false alarm) or
            "healthy_not_invited".

        Notes
        -----
        The counts follow from those of `yields`.

        Examples
        --------
        %(example_programme)s
        >>> round(programme.breakdown(rule.at(share=0.5))["cases_not_invited"])
        75
        """
        yields = self.yields(point)
        reached, false_alarms = yields.reached.value, yields.false_alarms.value
        healthy_invited = yields.invited.value - reached
        people = {
            "found": yields.found.value,
            "invited_not_found": reached - yields.found.value,
            "cases_not_invited": yields.cases - reached,
            "false_alarms": false_alarms,
            "healthy_invited": healthy_invited - false_alarms,
            "healthy_not_invited": self.population - yields.cases - healthy_invited,
        }
        return {kind: max(number, 0.0) for kind, number in people.items()}

    def gain(self, point: ScreeningPoint, *, over: ScreeningPoint) -> Gain:
        """Work out what one rule adds to another.

        Parameters
        ----------
        point : ScreeningPoint
            The rule, from `Screening.at`.
        over : ScreeningPoint
            The rule to set it against, from the same result or one of its `alternatives`.

        Returns
        -------
        Gain
            The differences, which are negative where `over` has more.

        Raises
        ------
        DataError
            If the two rules come from different analyses.

        Notes
        -----
        The interval is that of `ScreeningPoint.gain_over`, times the cases that inviting everyone finds.

        Examples
        --------
        %(example_programme)s
        >>> gain = programme.gain(rule.at(share=0.5), over=rule.at(share=0.25))
        >>> round(gain.cost_per_case, 2)
        33.33
        """
        capture = point.gain_over(over)
        found = rescale(capture, self.population * self._detected * point.prevalence)
        invited = self.population * point.share.value - self.population * over.share.value
        each, extra = self._unit_costs
        cost = each * invited + extra * self.population * (point.reached.value - over.reached.value)
        return Gain(
            invited=invited,
            capture=capture,
            found=found,
            cost_per_case=cost / found.value if found.value >= 1e-9 else None,
        )

    def matched_gains(self, change: Comparison) -> tuple[Estimate | None, Estimate | None]:
        """Put the two matched differences of `compare_rules` in cases and in people.

        Parameters
        ----------
        change : Comparison
            A new rule against the current one.

        Returns
        -------
        tuple of Estimate or None
            How many more cases are found with as many invited, and how many fewer people are invited for as
            many cases. Each is None where the new rule cannot be matched.

        Examples
        --------
        >>> import lorenz_core as lc
        >>> rule = lc.screening([0.1, 0.2, 0.3, 0.4], ages=[60, 40, 70, 45])
        >>> change = lc.compare_rules(rule.at(threshold=0.3), rule.aged(50).at(share=1))
        >>> [round(gain.value) for gain in lc.Programme(population=1000, uptake=0.8).matched_gains(change)]
        [60, 250]
        """
        findable = self.population * self._detected * change.current.prevalence
        return (
            rescale(change.more_cases, findable) if change.more_cases else None,
            rescale(change.fewer_invited, self.population) if change.fewer_invited else None,
        )

    def next_step(self, point: ScreeningPoint, share: float = 0.05) -> Gain | None:
        """Work out the marginal gain from inviting a few more people.

        Parameters
        ----------
        point : ScreeningPoint
            The rule, from `Screening.at`.
        share : float, default 0.05
            The further share of the population to invite. A tie at the new line is invited whole, so the
            step can be larger.

        Returns
        -------
        Gain or None
            As from `gain`, but with no limit below zero, since inviting more cannot lose a case. None if
            everyone is already invited.

        Examples
        --------
        %(example_programme)s
        >>> step = programme.next_step(rule.at(threshold=0.3))
        >>> round(step.invited), round(step.found.value), round(step.cost_per_case)
        (250, 40, 50)
        """
        check_share(share, "the further share")
        if point.invites_all:
            return None
        rule = point._rule
        threshold = rule.at(share=min(round(point.share.value + share, 13), 1)).threshold
        gain = self.gain(rule.at(threshold=threshold), over=point)
        return replace(gain, capture=_not_negative(gain.capture), found=_not_negative(gain.found))

    def cost_and_cases(self, share: Floats | float, reached: Floats | float) -> tuple[Floats, Floats]:
        """Work out the cost and the cases found for many lines at once, without intervals.

        Parameters
        ----------
        share : float or ndarray
            The share of the population that is invited.
        reached : float or ndarray
            The share of the population who are cases and are invited.

        Returns
        -------
        cost : float or ndarray
            The total cost.
        found : float or ndarray
            The number of cases found.

        Notes
        -----
        The formulas are those of `yields`.

        Examples
        --------
        >>> import lorenz_core as lc
        >>> programme = lc.Programme(population=1000, test_cost=10)
        >>> cost, found = programme.cost_and_cases(0.5, 0.125)
        >>> float(cost), float(found)
        (5000.0, 125.0)
        """
        each, extra = self._unit_costs
        cost = self.population * (each * np.asarray(share) + extra * reached)
        found = self.population * self._detected * np.asarray(reached)
        return cost, found

    def compare(self, scenarios: Mapping[str, ScreeningPoint]) -> pd.DataFrame:
        """Set several rules side by side, and say which are worth their cost.

        Parameters
        ----------
        scenarios : mapping of str to ScreeningPoint
            The rules, by name.

        Returns
        -------
        DataFrame
            One row for each `scenario`, cheapest first, with its `threshold`, `share`, `capture` and every
            estimate of `Yields`; the limits end in ``_low`` and ``_high``. `dominated_by` names a scenario
            that finds as many for no more. For the rest, `extra_cost_per_case` is against the next cheaper
            of them (`compared_with`), and `poor_step` marks one whose next step up buys cases more cheaply
            (extended dominance [1]_). `frontier_cost_per_case` skips poor steps as well.

        Raises
        ------
        DataError
            If there are no scenarios.

        References
        ----------
        .. [1] Cantor SB (1994). Cost-effectiveness analysis, extended dominance, and ethics: a quantitative
           assessment. Medical Decision Making 14, 259-265.

        Examples
        --------
        %(example_programme)s
        >>> table = programme.compare({"All": rule.at(share=1), "Half": rule.at(share=0.5)})
        >>> table["scenario"].tolist(), round(table["extra_cost_per_case"][1])
        (['Half', 'All'], 67)
        """
        records = []
        for name, point in scenarios.items():
            found = self.yields(point)
            record: dict[str, object] = {"scenario": name, "threshold": point.threshold}
            figures = {"share": point.share, "capture": point.capture} | {
                f.name: getattr(found, f.name) for f in fields(found)
            }
            for key, figure in figures.items():
                values = np.array([figure.value, figure.low, figure.high], dtype=float)
                record |= dict(zip([key, f"{key}_low", f"{key}_high"], values, strict=True))
            records.append(record)
        if not records:
            raise DataError("there are no scenarios to compare", "Give at least one.")
        table = pd.DataFrame(records).sort_values(["cost", "found"], kind="stable", ignore_index=True)
        return with_dominance(table)

    def choose(
        self,
        rule: Screening,
        *,
        budget: float | None = None,
        capacity: float | None = None,
        target: float | None = None,
    ) -> ScreeningPoint:
        """Find the best real threshold under a budget or a capacity, or for a target.

        Parameters
        ----------
        rule : Screening
            The ranking to draw the line through.
        budget : float, optional
            The most that may be spent.
        capacity : float, optional
            The most tests that can be done. It may be given together with a budget.
        target : float, optional
            The number of cases to find. It must be given alone.

        Returns
        -------
        ScreeningPoint
            The rule that finds most cases within the limits, or the cheapest that meets the target. It
            never splits a tie.

        Raises
        ------
        DataError
            If no threshold meets the demand, or neither or both kinds of demand are given.

        Examples
        --------
        %(example_programme)s
        >>> programme.choose(rule, budget=5000).threshold
        0.3
        """
        if (target is None) == (budget is None and capacity is None):
            raise DataError(
                "a budget or a capacity is needed, or else a target",
                "Give a budget, a capacity or both; or give a target alone.",
            )
        x, y, count = rule.curve.x[rule._first :], rule.curve.y[rule._first :], len(rule.thresholds)

        def down_to(position: int) -> tuple[Floats, Floats]:
            return self.cost_and_cases(1 - x[position], rule.prevalence * (1 - y[position]))

        if target is not None:
            if not 0 < target <= (most := down_to(0)[1]) * (1 + 1e-12):
                cause = (
                    f"inviting everyone finds only {most:,.1f} cases"
                    if target > 0
                    else "the target must be above 0"
                )
                raise DataError(cause, "Change the target, or raise the uptake or the sensitivity.")
            first_short = bisect_left(
                range(count), True, key=lambda p: bool(down_to(p)[1] < target * (1 - 1e-12))
            )
            return rule.down_to(first_short - 1)
        position = 0
        limits = {
            "budget": (budget, lambda p: down_to(p)[0]),
            "capacity": (capacity, lambda p: self.population * self.uptake * (1 - x[p])),
        }
        for name, (limit, used) in limits.items():
            if limit is not None:
                position = max(position, _first_within(used, limit, count))
                if position == count:
                    cause = (
                        f"a {name} of {limit:,.10g} is too small for any rule: inviting only the people at"
                        f" the highest risk already takes {np.ceil(used(count - 1)):,.0f}"
                    )
                    raise DataError(cause, f"Raise the {name}.")
        # Of the thresholds that find as many, the highest is the cheapest.
        return rule.down_to(min(int(np.searchsorted(y, y[position], side="right")) - 1, count - 1))

    def vary(self, point: ScreeningPoint, by: float = 0.25) -> pd.DataFrame:
        """Lower and raise the prevalence, the uptake and each cost, one at a time.

        Parameters
        ----------
        point : ScreeningPoint
            The rule, from `Screening.at`.
        by : float, default 0.25
            The share by which each setting changes. Prevalence and uptake stop at 1.

        Returns
        -------
        DataFrame
            One row for each `setting` and `direction` ("lower" or "higher"), with its new `value`, the
            cases `found`, the `cost` and the `cost_per_case`.

        Notes
        -----
        This is a one-way sensitivity analysis. A change of prevalence keeps the shares of cases, and of
        other people, that the rule invites.

        Examples
        --------
        %(example_programme)s
        >>> table = programme.vary(rule.at(share=0.5))
        >>> table[table["setting"] == "uptake"]["found"].round().tolist()
        [105.0, 175.0]
        """
        check_share(by, "the change")
        others = (point.share.value - point.prevalence * point.capture.value) / (1 - point.prevalence or 1)
        records = []
        for name in ("prevalence", "uptake", "invitation_cost", "test_cost", "follow_up_cost"):
            for direction, factor in (("lower", 1 - by), ("higher", 1 + by)):
                prevalence, programme = point.prevalence, self
                if name == "prevalence":
                    value = prevalence = min(factor * prevalence, 1)
                else:
                    value = factor * getattr(self, name)
                    if name == "uptake":
                        value = min(value, 1)
                    programme = replace(self, **{name: value})
                reached = prevalence * point.capture.value
                cost, found = map(
                    float, programme.cost_and_cases(reached + (1 - prevalence) * others, reached)
                )
                records.append(
                    {
                        "setting": name,
                        "direction": direction,
                        "value": value,
                        "found": found,
                        "cost": cost,
                        "cost_per_case": cost / found if found else np.nan,
                    }
                )
        return pd.DataFrame(records)

    def switching_values(self, scenarios: Mapping[str, ScreeningPoint], by: float = 0.25) -> pd.DataFrame:
        """Find the values of a case at which each rule is the best, and how far the settings move them.

        Parameters
        ----------
        scenarios : mapping of str to ScreeningPoint
            The rules, by name.
        by : float, default 0.25
            The share by which each setting changes, as in `vary`.

        Returns
        -------
        DataFrame
            One row for each `scenario` that can be the best, cheapest first. It is the best when finding a
            case is worth from `best_from` to `best_to`. Changing one setting takes `best_from` as far as
            `from_low` and `from_high`, and `moved_most_by` names the setting that moves it most.
            `displaced_by` lists those whose change alters the scenario's place on the frontier.

        Raises
        ------
        DataError
            If there are no scenarios.

        Notes
        -----
        The best rule has the greatest net monetary benefit: the cases found times the value of one, less
        the cost. Sampling error is not counted.

        Examples
        --------
        %(example_programme)s
        >>> table = programme.switching_values({"All": rule.at(share=1), "Half": rule.at(share=0.5)})
        >>> table["scenario"].tolist(), table["best_from"].round().tolist()
        (['Half', 'All'], [0.0, 67.0])
        """
        table = self.compare(scenarios)
        varied = [self.vary(scenarios[name], by).assign(scenario=name) for name in table["scenario"]]
        return switching_values(table, pd.concat(varied))


def _not_negative(figure: Estimate) -> Estimate:
    low = None if figure.low is None else max(figure.low, 0)
    return replace(figure, value=max(figure.value, 0), low=low)


def _first_within(used: Callable[[int], Any], limit: float, count: int) -> int:
    return bisect_left(range(count), True, key=lambda position: bool(used(position) <= limit * (1 + 1e-12)))
