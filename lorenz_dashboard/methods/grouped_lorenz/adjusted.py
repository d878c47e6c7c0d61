"""What the grouped Lorenz page says differently when expected cases stand for the population."""

from collections.abc import Iterator
from dataclasses import replace

import lorenz_core as lc
from lorenz_dashboard.methods.shared.adjusted_report import Basis, how_much_is_explained, rates_sheet
from lorenz_dashboard.methods.shared.citations import GINI_FORMULA, LEE, PIETRA_FORMULA
from lorenz_dashboard.methods.shared.noisy_curve import NOISE, headline, more_readouts
from lorenz_dashboard.reports.forest import forest, row_estimate
from lorenz_dashboard.reports.report import Block, Method, Readout, View

METHOD = Method(
    "Groups were sorted by O/E, and their cumulative share of cases L was plotted against their cumulative"
    " share of the expected cases F. The Gini index is twice the area between this curve and the diagonal."
    f" {NOISE}",
    (GINI_FORMULA, PIETRA_FORMULA),
    LEE,
)
_MOST_DRAWN = 20
_PIETRA = "The share of cases that would have to move between groups to make every ratio equal."
_DEVIATION = "The mean gap between the ratios behind two expected cases, over the overall ratio."
_CLUSTERING = (
    "The chance that a random case comes from a group of higher ratio than a random expected case does."
)


def readouts(result: lc.GroupedLorenz, basis: Basis) -> tuple[list[Readout], list[Readout]]:
    """Those beside the curve, and the rest."""
    gini, less_noise, pietra, chance = headline(result)
    pietra_less_noise, deviation, *clustering = more_readouts(result)
    gini = replace(
        gini,
        label=f"Gini, {basis.adjusted}",
        help="0 when every group has the same ratio of observed to expected cases. It includes chance.",
    )
    less_noise = replace(
        less_noise, help=f"The {basis.adjusted} Gini, once the inequality that chance makes is taken out too."
    )
    pietra = replace(pietra, label=f"Pietra, {basis.adjusted}", help=_PIETRA)
    rest = [
        pietra_less_noise,
        replace(deviation, help=_DEVIATION),
        *(replace(readout, help=_CLUSTERING) for readout in clustering),
    ]
    if crude := crude_readout(result, basis):
        return [crude, gini, less_noise, chance], [pietra, *rest]
    return [gini, less_noise, pietra, chance], rest


def crude_readout(result: lc.GroupedLorenz, basis: Basis) -> Readout | None:
    explanation = f"The Gini of the same rows' plain rates, with no allowance for {basis.what} or for chance."
    return Readout("Gini, crude", result.crude.gini, explanation) if result.crude else None


def index_name(result: lc.GroupedLorenz, basis: Basis) -> str:
    """What a split compares."""
    if not result.adjusted_gini:
        return f"{basis.adjusted} Gini"
    return f"Gini adjusted for {Basis((*basis.keys, 'noise')).what}"


def explained(result: lc.GroupedLorenz, basis: Basis, *, briefly: bool = False) -> str:
    if not result.crude:
        return ""
    return how_much_is_explained(basis, "observed Gini", result.crude.gini, result.gini, briefly=briefly)


def groups(rates: lc.StandardizedRates, basis: Basis, view: View[float]) -> Iterator[Block]:
    highest = rates.table.nlargest(_MOST_DRAWN, "ratio")
    ratios = {
        str(row["group"]): row_estimate(row, "ratio", "ratio_low", "ratio_high")
        for _, row in highest.iterrows()
    }
    title = "Each group's ratio" if len(highest) == len(rates.table) else f"The {_MOST_DRAWN} highest ratios"
    yield forest(f"{title}, as observed", "Observed over expected cases", ratios, line_at=1)
    yield rates_sheet(rates, basis, view.interval)
