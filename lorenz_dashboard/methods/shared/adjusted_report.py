"""The parts of a Report that speak of an adjustment for age, or of ready-made expected cases."""

from dataclasses import dataclass, replace

import lorenz_core as lc
from lorenz_dashboard.reports import formats
from lorenz_dashboard.reports.area_map import Against
from lorenz_dashboard.reports.report import Method, Sheet, sheet

EXPECTED = "expected cases"
"""What the horizontal axis counts, in place of people."""
SCRIPT = "print(result.standardized.table.to_string())"
_PER = 100_000
_SMALL_CHANGE = 0.02


def adjusted_for(*allowances: str) -> str:
    """What follows an index's name, as in "Gini, adjusted for age and chance"."""
    return f"adjusted for {formats.listed(allowances)}" if allowances else "observed"


@dataclass(frozen=True)
class Basis:
    """What the expected cases allow for; nothing is known of ready-made ones.

    `standard` and `reference` are the titles of the standard population and of any outside rates.
    """

    keys: tuple[str, ...] = ()
    standard: str = ""
    person_time: bool = False
    reference: str = ""
    against: Against = "own"

    @property
    def what(self) -> str:
        return formats.listed(self.keys or ["the expected cases"])

    @property
    def adjusted(self) -> str:
        """What follows an index's name. The table does not say what ready-made expected cases allow for."""
        return adjusted_for(*self.keys) if self.keys else "against expected cases"

    def finding(self, groups: str, held: lc.Estimate, share: float) -> str:
        lead = f"Allowing for {self.what}, the" if self.keys else "The"
        cases = formats.share_of(held, "the cases")
        return f"{lead} {groups} have {cases}, where {share:.0%} would be expected."


def how_much_is_explained(
    basis: Basis, name: str, crude: lc.Estimate, adjusted: lc.Estimate, *, briefly: bool = False
) -> str:
    """What the adjustment does to the index called `name`. Both figures are as observed, noise and all."""
    before, after = crude.value, adjusted.value
    allowing = f"Allowing for {basis.what}"
    start, end = (formats.value_of(estimate, formats.index) for estimate in (crude, adjusted))
    change = f"the {name} from {start} to {end}"
    explains = f"{basis.what} explains" if len(basis.keys) == 1 else "they explain"
    could_be_none = crude.low is not None and crude.high is not None and crude.low <= 0 <= crude.high
    if abs(after - before) <= max(_SMALL_CHANGE * abs(before), 5e-5):
        return f"{allowing} hardly changes the {name}."
    if could_be_none:
        return f"{allowing} takes {change}, though the first figure could itself be chance."
    if abs(after) > 5e-5 and before * after < 0:
        return f"{allowing} takes {change}, so the cases gather at the other end."
    if abs(after) > abs(before):
        if briefly:
            return f"{allowing} raises the {name}."
        return f"{allowing} takes {change}, so {explains} none of it, and may hide some."
    part = "all" if abs(after) <= 5e-5 else f"about {formats.whole_percent(1 - after / before)}"
    if briefly:
        return f"{allowing} removes {part} of the {name}."
    return f"{allowing} takes {change}, so {explains} {part} of it."


def rates_sheet(rates: lc.StandardizedRates, basis: Basis, interval: str, group: str = "Group") -> Sheet:
    """Each group's observed and expected cases, and its rates. A figure that no group has is left out."""
    table = rates.table.sort_values("ratio", ascending=False, kind="stable", ignore_index=True)
    table = table.assign(
        **{name: _PER * table[name] for name in ("crude_rate", "rate", "rate_low", "rate_high")}
    )
    table = table.dropna(axis="columns", how="all")
    if not table["rate_caution"].any():
        table = table.drop(columns="rate_caution")
    headings = {
        "group": group,
        "cases": "Observed",
        "expected": "Expected",
        "ratio": "Ratio",
        "ratio_low": "Ratio, low",
        "ratio_high": "Ratio, high",
        "rate": "Standardized rate",
        "rate_low": "Rate, low",
        "rate_high": "Rate, high",
        "crude_rate": "Crude rate",
        "population": "Population",
        "rate_caution": "Caution on the standardized rate",
    }
    caption = ["The ratio is the observed cases divided by the expected cases."]
    if "ratio_low" in table:
        caption.append(f"Low and high are the ends of {interval}s.")
    if "crude_rate" in table:
        caption.append(f"Rates are per {_PER:,} {'units of person-time' if basis.person_time else 'people'}.")
    if "rate" in table:
        caption.append(
            "The standardized rate is the rate that a group would have if its ages were those of a standard"
            f" population ({basis.standard}). It allows for age alone."
        )
    return sheet("Observed and expected cases, highest ratio first", table, headings, " ".join(caption))


def adjusted_method(method: Method, basis: Basis) -> Method:
    """`method` with the expected cases explained first."""
    text = "The expected cases (E) were taken from the table."
    formulas: tuple[str, ...] = ()
    if basis.keys:
        rate = (
            f"the reference rate (r, from {basis.reference})" if basis.reference else "the whole table's rate"
        )
        text = (
            f"A group's expected cases (E) are those that it would have with {rate} at each level of"
            f" {basis.what}. Its population (n) at each level was multiplied by that rate, and the results"
            " were added up (indirect standardization)."
        )
        formulas = (r"E_g = \sum_s n_{gs} \, " + ("r_s" if basis.reference else "O_s / n_s"),)
    text += (
        " The ratio of observed cases (O) to expected cases has exact Poisson limits. All intervals treat"
        " the expected cases as known exactly."
    )
    if basis.standard:
        text += (
            " The directly standardized rate is the rate that a group would have if each age band had its"
            f" share (w) of a standard population ({basis.standard}). It has Fay and Feuer's gamma limits."
        )
        formulas += (r"\text{standardized rate}_g = \sum_a w_a \, O_{ga} / n_{ga}",)
    return replace(method, text=f"{text}\n{method.text}", formulas=(*formulas, *method.formulas))
