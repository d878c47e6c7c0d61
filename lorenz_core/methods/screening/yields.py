"""What a programme reports for one rule, and for one rule against another."""

from dataclasses import dataclass

from lorenz_core.results import Estimate, ShownAsTable


@dataclass(frozen=True)
class Yields(ShownAsTable):
    """What one rule yields and costs, in people and money, as `Programme.yields` gives it.

    Attributes
    ----------
    invited : Estimate
        The people at or above the line.
    tested : Estimate
        The people invited who come.
    reached : Estimate
        The cases among the people invited.
    found : Estimate
        The cases who are invited, come, and test positive.
    missed : Estimate
        All the cases that are not found.
    false_alarms : Estimate
        The healthy people who test positive.
    number_to_screen : Estimate
        The people tested for each case found.
    cost : Estimate
        The cost of all invitations, tests and follow-ups.
    cost_per_case : Estimate
        The cost of each case found.
    cases : float
        All the cases in the population, found or missed.

    Examples
    --------
    %(example_programme)s
    >>> yields = programme.yields(rule.at(share=0.5))
    >>> round(yields.found.value), round(yields.missed.value), round(yields.cases)
    (140, 110, 250)
    """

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
class Gain(ShownAsTable):
    """What one rule adds to another, as `Programme.gain` and `Programme.next_step` give it.

    Attributes
    ----------
    invited : float
        How many more people are invited.
    capture : Estimate
        How much greater a share of all cases is reached, with a paired interval.
    found : Estimate
        How many more cases are found, at the estimated prevalence.
    cost_per_case : float or None
        The extra cost of each extra case. None unless more cases are found.

    Examples
    --------
    %(example_programme)s
    >>> gain = programme.gain(rule.at(share=0.5), over=rule.at(share=0.25))
    >>> round(gain.invited), round(gain.found.value)
    (250, 60)
    """

    invited: float
    capture: Estimate
    found: Estimate
    cost_per_case: float | None
