"""Text that several docstrings share, written once.

A line such as ``%(rng)s`` in the docstring of a public name stands for the text of that name here. It is
filled in as the package is imported, so `help` and the reference show the whole docstring.
"""

import inspect
import re
import textwrap
from collections.abc import Iterable
from typing import Any

_SHARED = {
    # Parameters and attributes of most methods
    "level": """
    level : float, default 0.95
        The confidence level of the intervals.
    """,
    "rng": """
    rng : int, numpy.random.Generator or None, default 0
        The seed or source of random numbers. The same seed gives the same result; None gives a fresh one.
    """,
    "unused_rng": """
    rng : int, numpy.random.Generator or None, default 0
        Accepted as in the other methods. It changes nothing, since nothing is drawn at random.
    """,
    "progress": """
    progress : callable, optional
        Called with the share of the work done, from 0 to 1. An exception raised in it stops the work.
    """,
    "notes": """
    notes : tuple of Note
        Caveats about the data and the result.
    """,
    "resampled_tables": """
    resamples : int, default 2000
        How many tables to simulate for the test of chance and the adjustment for it; fewer are used
        where there are very many groups. 0 skips both.
    """,
    "denominator": """
    denominator : {"person-time", "people"}, default "person-time"
        What `population` counts. Choose "people" where each person can be a case at most once.
    """,
    # Tables of people
    "outcome_column": """
    outcome : str
        The column that marks the cases. It has two values, such as 1 and 0, or yes and no.
    """,
    "case": """
    case : object, optional
        The outcome's value for a case. Values such as 1 and 0, or "yes" and "no", are understood without it.
    """,
    "counts": """
    counts : array_like, optional
        How many people each row stands for. The result is that of the rows written out.
    """,
    "counts_column": """
    counts : str, optional
        A column that says how many people each row stands for. The result is that of the rows written out.
    """,
    "categorical": """
    categorical : collection of str, optional
        Numeric columns to treat as categories, not as straight lines. Text is always a category.
    """,
    "references": """
    references : mapping, optional
        For a categorical predictor, the level that the others are compared with. By default, its first.
    """,
    "matched_by": """
    matched_by : str, optional
        A column that gives each case and its own controls the same value. The model is then conditional
        logistic, whole sets are resampled, and the curves describe risk beyond the matching factors.
    """,
    "strata_and_clusters": """
    strata : array_like, optional
        Each person's stratum in a survey's design.
    clusters : array_like, optional
        Each person's cluster (primary sampling unit). Their names may start afresh in each stratum.
    """,
    "subset_and_sampled_from": """
    subset : array_like of bool, optional
        True for the subgroup to analyse. The other rows still count in the survey's design.
    sampled_from : pandas.DataFrame, optional
        In place of `subset`, for rows that are filtered already: the whole survey, with columns named as
        `strata`, `clusters` and `counts` are.
    """,
    # Ages and published estimates
    "age_from": """
    age_from : array_like
        The age at which each band starts. The last band is open: it has no upper age.
    """,
    "age_to": """
    age_to : array_like, optional
        The age at which each band ends, so that gaps can be found. Ages 15 to 19 end at 20. Leave the last
        blank.
    """,
    "ax": """
    ax : array_like, optional
        The mean years lived in each band by those who die in it. The default, also used for a blank, is half
        the band's width, or less in a first band of infants. It is not used in the open band.
    """,
    "from_age": """
    from_age : float, default 0
        The age from which life spans are counted. It must be the start of a band other than the last.
    """,
    "bands_and_cases": """
    lower, upper : array_like
        Each band's first age, and the age that it runs up to but does not include: ages 15 to 19 run from 15
        to 20. The last band may be open, with a blank or infinite `upper`.
    cases : array_like
        The cases in each band. Rows of the same band are summed.
    """,
    "estimates_and_errors": """
    estimates : array_like
        Each group's estimate, such as a rate, a percentage or a life expectancy. None may be negative.
    population : array_like
        The people in each group. Only their relative sizes matter.
    se : array_like, optional
        Each estimate's standard error. Without these or limits in every row, there are no intervals.
    low, high : array_like, optional
        Each estimate's limits, in place of `se`. They need not be symmetric.
    limits_level : float, default 0.95
        The confidence level at which `low` and `high` were published.
    margin : array_like, optional
        Each estimate's margin of error, in place of `se`.
    margin_level : float, optional
        The confidence level of `margin`, which must be given with it: 0.9 in the American Community Survey.
    """,
    # Papers
    "abdalla": """
    .. [1] Abdalla IM, "Estimating disease risk using Lorenz curve and negative binomial regression", United
       Arab Emirates University.
    """,
    "chatterjee": """
    .. [1] Chatterjee N, Graubard BI, Gastwirth JL, "The use of the risk percentile curve in the analysis of
       epidemiologic data", Statistics and Its Interface 2009; 2: 123-131.
    """,
    "lee": """
    .. [1] Lee WC. "Lorenz curve in epidemiology". Graduate Institute of Epidemiology, National Taiwan
       University.
    """,
    "mauguen_begg": """
    .. [1] Mauguen A, Begg CB, "Using the Lorenz curve to characterize risk predictiveness and etiologic
       heterogeneity", Epidemiology 2016; 27: 531-537.
    """,
    "zhao_lee": """
    .. [1] Zhao Y, Lee AH. "Revisiting the concentration curves and indices as useful tools for assessing
       relative and attributable risks". J Biomet Biostat 2012; S7-019. doi:10.4172/2155-6180.S7-019
    """,
    # The start of an example
    "example_study": """
    >>> import pandas as pd
    >>> import lorenz_core as lc
    >>> study = pd.DataFrame({"ill": [1] * 100 + [0] * 100})
    >>> study["smokes"] = [1] * 60 + [0] * 40 + [1] * 20 + [0] * 80
    """,
    "example_comparison": """
    >>> study["older"] = [1, 1, 1, 0] * 25 + [1, 0] * 50
    >>> models = {"age": ["older"], "age and smoking": ["older", "smokes"]}
    >>> result = lc.compare_models(study, outcome="ill", models=models, resamples=0)
    """,
    "example_cohort": """
    Half of this cohort is exposed, which raises the risk from 10% to 30%.

    >>> import pandas as pd
    >>> import lorenz_core as lc
    >>> cohort = pd.DataFrame({"dose": [0] * 100 + [1] * 100})
    >>> cohort["ill"] = [1] * 10 + [0] * 90 + [1] * 30 + [0] * 70
    >>> columns = {"exposure": "dose", "outcome": "ill"}
    >>> result = lc.risk_percentile(cohort, **columns, design="cohort", knots=0, resamples=0)
    """,
    "example_programme": """
    >>> import lorenz_core as lc
    >>> rule = lc.screening([0.1, 0.2, 0.3, 0.4])
    >>> programme = lc.Programme(population=1000, uptake=0.8, test_cost=10)
    """,
}
_PLACEHOLDER = re.compile(r"^(?P<indent> *)%\((?P<name>\w+)\)s$", re.MULTILINE)


def fill_docstrings(public: Iterable[Any]) -> None:
    """Put the shared text into the docstrings of these functions and classes, and of their methods."""

    def shared_text(line: re.Match[str]) -> str:
        return textwrap.indent(textwrap.dedent(_SHARED[line["name"]]).strip(), line["indent"])

    for each in public:
        for documented in (each, *filter(inspect.isfunction, vars(each).values())):
            if documented.__doc__:  # `python -OO` strips docstrings
                documented.__doc__ = _PLACEHOLDER.sub(shared_text, documented.__doc__)
