"""The grouped Lorenz page's methods paragraph, for each kind of table."""

import lorenz_core as lc
from lorenz_dashboard.methods.shared.adjusted_report import Basis, adjusted_method
from lorenz_dashboard.methods.shared.citations import GINI_FORMULA, LEE, PIETRA_FORMULA
from lorenz_dashboard.methods.shared.noisy_curve import NOISE
from lorenz_dashboard.reports.report import Method

from .details import Result

_GINI = "The Gini index is twice the area between this curve and the diagonal."
_OF_COUNTS = (
    "Groups were sorted by {measure}, and their cumulative share of cases L was plotted against their"
    " cumulative share of the {unit} F."
)
_OF_ESTIMATES = (
    "Groups were sorted by their estimates, and their cumulative share L of the total (each estimate times"
    f" its population) was plotted against their cumulative share of the population F. {_GINI} Noise in the"
    " estimates raises it, so their errors, taken as normal and independent, were added to true values from"
    " equal to very unequal. The figures adjusted for chance, and their limits, are the true values at"
    " which the observed one would be typical, unusually high or unusually low."
)
_OF_VALUES = (
    "Rows were sorted by value, and their cumulative share of the total L was plotted against their"
    f" cumulative share of the rows F. {_GINI} Intervals come from a studentized bootstrap of rows, or above"
    " 20,000 rows from the linearised variance."
)


def method_of(result: Result, basis: Basis | None) -> Method:
    if isinstance(result, lc.LorenzOfEstimates):
        return Method(_OF_ESTIMATES, (GINI_FORMULA,), LEE)
    if isinstance(result, lc.Lorenz):
        return Method(_OF_VALUES, (GINI_FORMULA, PIETRA_FORMULA), LEE)
    measure, unit = ("O/E", "expected cases") if basis else ("rate", "population")
    text = f"{_OF_COUNTS.format(measure=measure, unit=unit)} {_GINI} {NOISE}"
    method = Method(text, (GINI_FORMULA, PIETRA_FORMULA), LEE)
    return adjusted_method(method, basis) if basis else method
