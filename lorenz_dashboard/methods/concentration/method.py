"""The concentration page's methods paragraph, for each kind of table."""

from dataclasses import replace

import lorenz_core as lc
from lorenz_dashboard.methods.shared.adjusted_report import Basis, adjusted_method
from lorenz_dashboard.reports.report import Method

from .details import Result

_OF_CASES = Method(
    "People were lined up by their exposure, and those with the same exposure were taken together. The curve"
    " plots their running share of the cases (L) against their running share of the people (F). The"
    " concentration index (CI) is twice the area between this curve and the diagonal. The Gini index (GI) is"
    " the same measure with people lined up by their rate instead.\n"
    "The curve's slope at a level is that level's relative risk (RR). A level's attributable risk (AR) is"
    " the share of cases that would go if all higher levels had its rate.\n"
    "For groups, the intervals come from a formula for the chance variation in the counts (the delta"
    " method). For people, they come from a formula that allows for any survey design (the linearised"
    " variance), or from the survey's replicate weights.",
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
        "Groups were lined up by their exposure, and those with the same exposure were taken together. The"
        " curve plots their running share of the cases (L) against their running share of the expected cases"
        " (F). The concentration index (CI) is twice the area between this curve and the diagonal. The Gini"
        " index (GI) is the same measure with groups lined up by their ratio of observed to expected cases"
        " instead.\n"
        "The curve's slope at a level is that level's relative risk (RR). A level's attributable risk (AR)"
        " is the share of cases that would go if all higher levels had its ratio. The index's interval comes"
        " from a formula for the chance variation in the counts (the delta method)."
    ),
)
_OF_ESTIMATES = Method(
    "Groups were lined up by their exposure. Each covers a share (w) of the people, and its rank (r) is the"
    " middle of that share. A straight line was fitted to the estimates (y) against the ranks, with larger"
    " groups counting for more (weighted least squares). The slope index (SII) is the rise of that line from"
    " the bottom of the ranking to the top.\n"
    "The concentration index (CI) is twice the area between the curve and the diagonal. The relative index"
    " is given in two forms: the slope index divided by the average, and the top of the line divided by its"
    " bottom.\n"
    "The intervals come from the published errors, which are taken to be independent (the delta method)."
    " They leave out the scatter of the groups about the line. If a published interval is wider on one side,"
    " each side is worked out separately.",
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
