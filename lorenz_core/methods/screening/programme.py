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

from .rule import Screening, ScreeningPoint


@dataclass(frozen=True)
class Yields:
    """People and money. `reached` are the cases invited; `missed` are all the cases not found."""

    invited: Estimate
    tested: Estimate
    reached: Estimate
    found: Estimate
    missed: Estimate
    false_alarms: Estimate
    number_to_screen: Estimate
    cost: Estimate
    cost_per_case: Estimate

    @property
    def cases(self) -> float:
        """All the cases in the population, found or missed."""
        return self.found.value + self.missed.value


@dataclass(frozen=True)
class Gain:
    """Doc."""

    invited: float
    capture: Estimate
    found: Estimate
    cost_per_case: float | None


@dataclass(frozen=True, kw_only=True)
class Programme:
    """One round of screening. Uptake and the test's accuracy are taken to be the same at every risk.

    Everyone invited costs an invitation, everyone who comes a test, and every positive test a follow-up.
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
        """The intervals cover sampling error in the data only, not doubt about these settings."""
        size, (each, extra), rate = self.population, self._unit_costs, point.yield_rate
        alarm = self.uptake * (1 - self.specificity)

        def total(*weights: float) -> Estimate:
            return _not_negative(rescale(point.per_person(*weights), size))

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
            missed=total(0, -self._detected, 1),
            false_alarms=total(alarm, -alarm),
            number_to_screen=per_case(0, self.uptake),
            cost=total(each, extra),
            cost_per_case=per_case(extra, each),
        )

    def breakdown(self, point: ScreeningPoint) -> dict[str, float]:
        """Doc."""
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
        """Doc."""
        capture = point.gain_over(over)
        found = rescale(capture, self.population * self._detected * point.prevalence)
        after, before = self.yields(point), self.yields(over)
        cost = after.cost.value - before.cost.value
        return Gain(
            invited=after.invited.value - before.invited.value,
            capture=capture,
            found=found,
            cost_per_case=cost / found.value if found.value >= 1e-9 else None,
        )

    def next_step(self, point: ScreeningPoint, share: float = 0.05) -> Gain | None:
        """Doc."""
        check_share(share, "the further share")
        if point.share.value >= 1:
            return None
        rule = point._rule
        threshold = rule.at(share=min(point.share.value + share, 1)).threshold
        gain = self.gain(rule.at(threshold=threshold), over=point)
        return replace(gain, capture=_not_negative(gain.capture), found=_not_negative(gain.found))

    def cost_and_cases(self, share: Floats | float, reached: Floats | float) -> tuple[Floats, Floats]:
        """The cost and the cases found when these shares of the population are invited, and are invited
        cases.
        """
        each, extra = self._unit_costs
        return self.population * (
            each * np.asarray(share) + extra * reached
        ), self.population * self._detected * np.asarray(reached)

    def compare(self, scenarios: Mapping[str, ScreeningPoint]) -> pd.DataFrame:
        """One row a scenario, cheapest first, with each yield and its `_low` and `_high` limits.

        `dominated_by` names a scenario that finds as many for no more. For the rest, `extra_cost_per_case` is
        against the next cheaper of them (`compared_with`), and `poor_step` marks one whose next step up buys
        cases more cheaply (extended dominance). `frontier_cost_per_case` skips poor steps as well.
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
        cost, cases, names = (
            table["cost"].round(6).to_numpy(),
            table["found"].round(8).to_numpy(),
            table["scenario"],
        )
        better = (
            (cost <= cost[:, None])
            & (cases >= cases[:, None])
            & ((cost < cost[:, None]) | (cases > cases[:, None]))
        )
        table["dominated_by"] = [
            names[np.where(row, cases, -1).argmax()] if row.any() else None for row in better
        ]
        live = np.flatnonzero(~better.any(axis=1))
        cheaper = [
            max((j for j in live if cases[j] < cases[i]), default=None) if i in live else None
            for i in table.index
        ]
        table["compared_with"] = [None if j is None else names[j] for j in cheaper]
        table["extra_cost_per_case"] = [
            np.nan if j is None else (cost[i] - cost[j]) / (cases[i] - cases[j])
            for i, j in enumerate(cheaper)
        ]
        best = live[efficient(cost[live], cases[live])]
        table["poor_step"] = table.index.isin(live) & (
            cases < np.interp(cost, cost[best], cases[best]) * (1 - 1e-9)
        )
        steps = np.append(np.nan, np.diff(cost[best]) / np.diff(cases[best]))
        place = np.searchsorted(cases[best], cases)
        table["frontier_cost_per_case"] = np.where(
            table.index.isin(live) & ~table["poor_step"], steps[place], np.nan
        )
        return table

    def choose(
        self,
        rule: Screening,
        *,
        budget: float | None = None,
        capacity: float | None = None,
        target: float | None = None,
    ) -> ScreeningPoint:
        """The real threshold that finds most cases within a `budget` and a `capacity` for tests, or the
        cheapest that finds `target` cases.
        """
        if (target is None) == (budget is None and capacity is None):
            raise DataError("a budget or a capacity is needed, or else a target", "Give one kind.")
        x, y, count = rule.curve.x, rule.curve.y, len(rule.thresholds)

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
            return rule.down_to(
                bisect_left(range(count), True, key=lambda p: bool(down_to(p)[1] < target * (1 - 1e-12))) - 1
            )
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
                        f"a {name} of {limit:,.10g} is below every option: inviting only the highest risks"
                        f" takes {np.ceil(used(count - 1)):,.0f}"
                    )
                    raise DataError(cause, f"Raise the {name}.")
        # Of the thresholds that find as many, the highest is the cheapest.
        return rule.down_to(min(int(np.searchsorted(y, y[position], side="right")) - 1, count - 1))

    def vary(self, point: ScreeningPoint, by: float = 0.25) -> pd.DataFrame:
        """Cases found and costs when the prevalence, the uptake or one cost is lower or higher by the share
        `by`.

        A change of prevalence keeps the shares of cases, and of other people, that the rule invites.
        """
        check_share(by, "the change")
        others = (point.share.value - point.prevalence * point.capture.value) / (1 - point.prevalence or 1)
        records = []
        for name in ("prevalence", "uptake", "invitation_cost", "test_cost", "follow_up_cost"):
            for direction, factor in (("lower", 1 - by), ("higher", 1 + by)):
                value = factor * getattr(point if name == "prevalence" else self, name)
                value = value if name.endswith("cost") else min(value, 1)
                prevalence, programme = (
                    (value, self)
                    if name == "prevalence"
                    else (point.prevalence, replace(self, **{name: value}))
                )
                reached = prevalence * point.capture.value
                cost, found = map(
                    float, programme.cost_and_cases(reached + (1 - prevalence) * others, reached)
                )
                records.append((name, direction, value, found, cost, cost / found if found else np.nan))
        return pd.DataFrame(
            records, columns=["setting", "direction", "value", "found", "cost", "cost_per_case"]
        )


def _not_negative(figure: Estimate) -> Estimate:
    low = None if figure.low is None else max(figure.low, 0)
    return replace(figure, value=max(figure.value, 0), low=low)


def _first_within(used: Callable[[int], Any], limit: float, count: int) -> int:
    return bisect_left(range(count), True, key=lambda position: bool(used(position) <= limit * (1 + 1e-12)))


def efficient(cost: Floats, cases: Floats) -> list[int]:
    """The positions of the options on the efficient frontier: no other, nor any mix of two, does better."""
    hull: list[int] = []
    for i in np.lexsort((-np.asarray(cases), cost)).tolist():
        if hull and cases[i] <= cases[hull[-1]]:
            continue
        while len(hull) > 1 and (cases[hull[-1]] - cases[hull[-2]]) * (cost[i] - cost[hull[-1]]) <= (
            cases[i] - cases[hull[-1]]
        ) * (cost[hull[-1]] - cost[hull[-2]]):
            hull.pop()
        hull.append(i)
    return hull
