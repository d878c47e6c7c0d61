"""The grouped Lorenz page's methods paragraph, for each kind of table."""

import lorenz_core as lc
from lorenz_dashboard.methods.shared.adjusted_report import Basis, adjusted_method
from lorenz_dashboard.methods.shared.citations import GINI_FORMULA, LEE, PIETRA_FORMULA
from lorenz_dashboard.methods.shared.noisy_curve import NOISE
from lorenz_dashboard.reports.report import Method

from .details import Result

_GINI = "The Gini index is twice the area between this curve and the diagonal."
_OF_COUNTS = (
    "Groups were lined up from the lowest {measure} to the highest. The curve plots their running share of"
    " the cases (L) against their running share of the {unit} (F)."
)
_OF_ESTIMATES = (
    "Groups were lined up from the lowest estimate to the highest. A group's part of the total is its"
    " estimate times its population. The curve plots the groups' running share of that total (L) against"
    f" their running share of the population (F). {_GINI}\n"
    "Chance errors in the estimates make the Gini too high. To measure by how much, tables were simulated"
    " with true values from equal to very unequal, plus errors of the published size (normal and"
    " independent). A figure adjusted for chance is the true value that would typically give the observed"
    " figure. Its limits are the true values for which the observed figure would be unusually high or"
    " unusually low."
)
_OF_VALUES = (
    "Rows were lined up from the lowest value to the highest. The curve plots their running share of the"
    f" total (L) against their running share of the rows (F). {_GINI}\n"
    "The intervals come from redrawing the rows at random many times (a studentized bootstrap). Above 20,000"
    " rows they come from a formula instead (the linearised variance)."
)


def method_of(result: Result, basis: Basis | None) -> Method:
    if isinstance(result, lc.LorenzOfEstimates):
        return Method(_OF_ESTIMATES, (GINI_FORMULA,), LEE)
    if isinstance(result, lc.Lorenz):
        return Method(_OF_VALUES, (GINI_FORMULA, PIETRA_FORMULA), LEE)
    measure, unit = (
        ("ratio of observed to expected cases", "expected cases") if basis else ("rate", "population")
    )
    text = f"{_OF_COUNTS.format(measure=measure, unit=unit)} {_GINI}\n{NOISE}"
    method = Method(text, (GINI_FORMULA, PIETRA_FORMULA), LEE)
    return adjusted_method(method, basis) if basis else method
