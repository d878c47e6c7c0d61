"""The concentration page's methods paragraph, for each kind of table."""

from dataclasses import replace

import lorenz_core as lc
from lorenz_dashboard.methods.shared.adjusted_report import Basis, adjusted_method
from lorenz_dashboard.reports.report import Method

from .details import Result

_OF_CASES = Method(
    "People were ranked by exposure, with ties pooled, and the cumulative share of cases L was plotted"
    " against the cumulative share of people F. The concentration index CI is twice the area between this"
    " curve and the diagonal; the Gini index GI ranks by rate instead. The curve's slope at a level is its"
    " relative risk RR, and its attributable risk AR is the share of cases that would go if all higher levels"
    " had its rate. Intervals come from the delta method for groups, and from a linearised survey variance"
    " or the survey's replicate weights for people.",
    (
        r"CI = 1 - \sum_k (F_k - F_{k-1})(L_k + L_{k-1})",
        r"RR_k = \frac{L_k - L_{k-1}}{F_k - F_{k-1}} \qquad AR_k = 1 - L_{k-1} - RR_k (1 - F_{k-1})",
    ),
    "Zhao Y, Lee AH. Revisiting the concentration curves and indices as useful tools for assessing relative"
    " and attributable risks. J Biomet Biostat 2012; S7-019.",
)
_OF_EXPECTED = replace(
    _OF_CASES,
    text=(
        "Groups were ranked by exposure, with ties pooled, and the cumulative share of cases L was plotted"
        " against the cumulative share of expected cases F. The concentration index CI is twice the area"
        " between this curve and the diagonal; the Gini index GI ranks by O/E instead. The curve's slope at a"
        " level is its relative risk RR, and its attributable risk AR is the share of cases that would go if"
        " all higher levels had its O/E. The index's interval comes from the delta method."
    ),
)
_OF_ESTIMATES = Method(
    "Groups were ranked by exposure, and each took the middle rank r of its share w of the people. The slope"
    " index SII is the slope of the estimates y on r, by population-weighted least squares. The concentration"
    " index CI is twice the area between the curve and the diagonal. The relative index is given both as the"
    " slope over the mean and as the fitted top over the fitted bottom. Intervals come from the published"
    " errors, taken as independent, by the delta method, and not from the scatter about the line. Each side"
    " of an asymmetric interval is carried through separately.",
    (
        r"SII = \frac{\sum_k w_k (r_k - 1/2)\, y_k}{\sum_k w_k (r_k - 1/2)^2}"
        r" \qquad CI = \frac{2}{\bar y} \sum_k w_k (r_k - 1/2)\, y_k",
        r"\text{slope over mean} = \frac{SII}{\bar y}"
        r" \qquad \text{top over bottom} = \frac{\bar y + SII/2}{\bar y - SII/2}",
    ),
    "Mackenbach JP, Kunst AE. Measuring the magnitude of socio-economic inequalities in health. Soc Sci Med"
    " 1997; 44: 757-771.",
)


def method_of(result: Result, basis: Basis | None) -> Method:
    if isinstance(result, lc.ConcentrationOfEstimates):
        return _OF_ESTIMATES
    return adjusted_method(_OF_EXPECTED, basis) if basis else _OF_CASES
