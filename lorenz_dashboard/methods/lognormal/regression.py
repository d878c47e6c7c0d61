"""The section on Poisson and negative binomial regression."""

from collections.abc import Iterator

import lorenz_core as lc
from lorenz_dashboard.reports import formats
from lorenz_dashboard.reports.forest import TERMS, ratio_forest
from lorenz_dashboard.reports.formats import number
from lorenz_dashboard.reports.report import (
    Block,
    Readout,
    View,
    sheet,
)


def regression_blocks(result: lc.CountRegression, view: View[float]) -> Iterator[Block]:
    p_value = None if result.p_value is None else lc.Estimate(result.p_value)
    yield Readout(
        "Dispersion (k)",
        result.dispersion,
        "How much more the counts vary than chance alone would make them: 0 if no more. A count with mean m"
        " has the variance m + k × m².",
        number,
    )
    explanation = (
        "Below 0.05, the counts vary more than chance alone (the Poisson model) allows, so the negative"
        " binomial model is needed."
    )
    yield Readout(
        "Test of k = 0 (p)", p_value, explanation, formats.p_value, f"statistic {number(result.lr_statistic)}"
    )
    adjusted = None if result.adjusted_p_value is None else lc.Estimate(result.adjusted_p_value)
    explanation = (
        "The usual test of k = 0 often misses extra variation, because fitting the predictors hides some of"
        " it. This test allows for that."
    )
    yield Readout(
        "Test of k = 0, allowing for the predictors (p)",
        adjusted,
        explanation,
        formats.p_value,
        "the one to rely on",
    )
    yield ratio_forest(
        f"Rate ratios from the {result.model} model, with {view.interval}s",
        "Rate ratio",
        result.table,
        "rate_ratio",
    )
    yield sheet(
        "Rate ratios",
        result.ratios,
        {"model": "Model", **TERMS, "rate_ratio": "Rate ratio", "low": "Low", "high": "High"},
    )
    headings = {
        "model": "Model",
        "log_likelihood": "Log likelihood",
        "degrees_of_freedom": "Degrees of freedom (df)",
        "deviance_per_df": "Deviance / df",
        "pearson_per_df": "Pearson chi-square / df",
    }
    yield sheet(
        "How well each model fits",
        result.fits,
        headings,
        "The last two columns are near 1 when a model fits.",
    )
