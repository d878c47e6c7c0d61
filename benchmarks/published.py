"""Our figures beside the papers' and R's, and Mauguen and Begg's two simulation tables."""

from collections.abc import Iterator
from itertools import product
from typing import Any

import numpy as np

import lorenz_core as lc

from .pages import markdown
from .scenarios.common import example

_HEART = ["age_years", "cholesterol_mg_dl", "systolic_bp", "cigarettes_per_day"]
_SIZES = [(250, 250), (500, 500), (1000, 1000), (250, 2500), (500, 2500), (1000, 2500)]
# Table 1 as printed, in thousandths: for each size, the mean and standard error of the Gini and of K squared.
_TABLE_1 = {
    (0.25, 0.1): "262 47 269 120, 260 35 257 84, 262 24 255 57, 260 37 254 83, 261 25 254 57, 262 20 253 45",
    (0.25, 0.01): "259 49 264 147, 263 36 264 86, 260 24 250 54, 260 37 254 82, 261 27 254 60, 262 20 253 45",
    (
        1,
        0.1,
    ): "446 46 1072 536, 442 34 995 282, 443 24 1004 216, 440 33 995 241, 445 24 1012 185, 445 19 1010 163",
    (
        1,
        0.01,
    ): "442 47 1030 464, 441 33 1000 306, 444 24 1014 237, 445 31 1026 242, 444 24 1012 195, 444 20 1010 166",
}


def table_1() -> str:
    rows: list[list[object]] = []
    runs = 4000
    for (k_squared, risk), printed in _TABLE_1.items():
        for size, cells in zip(_SIZES, printed.split(", "), strict=True):
            found = lc.simulate_lognormal_risks(
                *size, k_squared=k_squared, prevalence=risk, runs=runs, rng=len(rows)
            )
            theirs = np.array(cells.split(), dtype=float).reshape(2, 2) / 1000
            row: list[object] = [k_squared, risk, "{}/{}".format(*size)]
            for name, (mean, error) in zip(("gini_a", "k_squared"), theirs, strict=True):
                ours = found.runs[name]
                # Three Monte Carlo errors of the difference from their 1,000 runs, plus their rounding.
                agrees = abs(ours.mean() - mean) <= 3 * ours.std() * np.sqrt(1 / 1000 + 1 / runs) + 0.0005
                row += [f"{mean:.3f} ({error:.3f})", _marked(f"{ours.mean():.3f} ({ours.std():.3f})", agrees)]
            b = found.runs["gini_b"]
            unbiased = abs(b.mean() - found.true_gini) <= 3 * b.std() / np.sqrt(runs)
            rows.append(
                [*row, f"{found.true_gini:.4f}", _marked(f"{b.mean():.4f} ({b.std():.3f})", unbiased)]
            )
    return markdown(
        [
            "K²",
            "Mean risk",
            "Cases/controls",
            "Gini A, printed",
            "ours",
            "K², printed",
            "ours",
            "True Gini",
            "Gini B, ours",
        ],
        rows,
    )


def _marked(text: str, agrees: bool) -> str:
    return text if agrees else f"**{text}**"


def table_2() -> str:
    rows: list[list[object]] = []
    heart = example("heart_disease_cohort")
    predictors = [*_HEART, "height_in", "weight_lb", "type_a_behaviour"]
    for risk, (cases, controls) in product((0.1, 0.001), _SIZES):
        found = lc.simulate_from_study(
            heart,
            outcome="chd",
            predictors=predictors,
            cases=cases,
            controls=controls,
            prevalence=risk,
            runs=500,
            resamples=25,
            rng=len(rows),
        )
        summary = found.summary.set_index("figure")
        biases = [
            f"{summary['bias'][name]:+.3f}"
            for name in ("gini_a", "gini_b", "k_squared", "gini_new", "gini_validated")
        ]
        rows.append(
            [
                risk,
                f"{cases}/{controls}",
                f"{found.true_gini:.3f}",
                f"{summary['standard_error']['gini_a']:.3f}",
                *biases,
            ]
        )
    return markdown(
        [
            "Mean risk",
            "Cases/controls",
            "True Gini",
            "SE of A",
            "Bias of A",
            "of B",
            "of K²",
            "New people less true",
            "Validated less new people",
        ],
        rows,
    )


def _references() -> Iterator[tuple[str, str, str, list[Any]]]:
    """The example, its figures, their published or R values, and ours."""
    for name, exposure, size, printed in (
        ("polyps", "servings", "people", "0.073, -0.0603, -0.583, 0.362, -0.068, 0.036, -0.059, -0.5294"),
        ("leukaemia", "dose", "person_years", "0.374, 0.338, 0.819, -8.643, 0.001213, 0.313, 0.378, 0.602"),
    ):
        table = example(name)
        c = lc.grouped_concentration(table["cases"], table[size], exposure=table[exposure], resamples=0)
        figures = [
            c.gini,
            c.index,
            c.rho,
            *(c.logistic or ()),
            *c.decomposition["model"][:2],
            c.table["attributable_risk"][0],
        ]
        yield (
            f"{name}, printed",
            "GI, CI, rho, intercept, slope, model parts of GI and CI, lowest level's AR",
            printed,
            figures,
        )
    table = example("nhanes_2017_income_health")
    p = lc.concentration(table["fair_or_poor_health"], table["income_poverty_ratio"])
    yield (
        "NHANES 2017, R",
        "CI, Wagstaff, Erreygers",
        "-0.244665, -0.324653, -0.241123",
        [p.index, p.wagstaff, p.erreygers],
    )
    men = table.query("sex == 'male' and 39 <= age_years <= 59")
    table = example("nhanes_2009_weighted")
    yield (
        "NHANES 2009, R",
        "CI",
        "0.284503",
        [
            lc.concentration(
                table["cholesterol_over_240"], table["age_group"], weights=table["exam_weight"]
            ).index
        ],
    )
    table = example("tuberculosis").query("country == 'Brazil' and year == 2012")
    fit = lc.fit_lognormal(table["age_from"], table["age_to"], table["cases"], resamples=0)
    yield "Brazil 2012, R", "mu, sigma, Gini", "3.603902, 0.435198, 0.241713", [fit.mu, fit.sigma, fit.gini]
    counts = lc.count_regression(
        example("testis_cancer"),
        cases="cases",
        predictors=["age_from", "year"],
        categorical=["age_from"],
        population="person_years",
    )
    yield "testis cancer, R", "k, test statistic", "0.009289, 6.097", [counts.dispersion, counts.lr_statistic]
    heart, table = example("heart_disease_cohort"), example("oesophageal_cancer")
    for name, study, expected in (
        (
            "oesophageal cancer",
            lc.case_control(table, outcome="case", predictors=list(table)[1:], resamples=0),
            "0.717897, 0.708006, 7.468178",
        ),
        (
            "heart disease",
            lc.case_control(heart, outcome="chd", predictors=_HEART, resamples=0),
            "0.455186, 0.466269, 1.053980",
        ),
    ):
        yield (
            f"{name}, R",
            "Gini A, Gini B, K²",
            expected,
            [study.method_a.gini, study.method_b.gini, study.k_squared],
        )
    cholesterol: dict[str, Any] = {
        "exposure": "cholesterol_mg_dl",
        "outcome": "chd",
        "design": "case-control",
        "reference": 180,
        "resamples": 0,
    }
    chains = lc.risk_percentile(
        example("light_chain_cohort"),
        exposure="flc_total",
        outcome="died",
        design="cohort",
        time="exit_age",
        entry="entry_age",
        reference=2,
        resamples=0,
    )
    for name, curve, expected in (
        ("light chains", chains, "0.316336, 1.197663, 2.116602, 0.444086"),
        ("cholesterol", lc.risk_percentile(heart, **cholesterol), "0.569087, 1.891571, 4.302607, 0.228042"),
        (
            "cholesterol, standardized",
            lc.risk_percentile(heart, standard=men, **cholesterol),
            "0.327717, 1.267675, 2.870604, 0.526880",
        ),
    ):
        yield (
            f"{name}, R",
            "attributable risk, RRPC(0.5), RRPC(0.9), ARRC(0.25)",
            expected,
            [curve.attributable_risk, *curve.relative_risk([0.5, 0.9]), curve.arrc(0.25)],
        )
    table = example("anencephaly")
    yield (
        "anencephaly, printed",
        "Gini",
        "0.1881",
        [lc.seasonality(table["cases"], table["days"], resamples=0).gini],
    )
    table = example("uk_lung_deaths")
    months = lc.count_seasons(table["month"], table["deaths"], year=table["year"]).frame
    seasons = lc.seasonality(months["cases"], months["days"], resamples=0)
    yield "UK lung deaths, R", "Gini, Pietra", "0.157064, 0.126773", [seasons.gini, seasons.pietra]
    table = example("ct_ratings")
    test = lc.diagnostic_lorenz(table["diseased"], table["healthy"], resamples=0)
    yield "CT ratings, printed", "Gini, Pietra", "0.7863, 0.6386", [test.gini, test.pietra]
    table = example("haemorrhage_markers")
    yield (
        "s100b, R",
        "AUC",
        "0.731369",
        [lc.diagnostic_marker(table["s100b"], table["poor_outcome"], resamples=0).auc],
    )
    table = example("diabetes_screening")
    line = lc.screening(table["predicted_risk"], table["undiagnosed_diabetes"]).at(threshold=0.05)
    yield (
        "diabetes at 5%, R",
        "share, capture, net benefit",
        "0.319090, 0.589888, 0.010824",
        [line.share, line.capture, line.net_benefit],
    )
    theory = lc.theoretical_risk_percentile(0.5)
    yield (
        "Figure 1 at tau 0.5, quadrature",
        "alpha, attributable risk, PARRC(0.1), ARRC(0.5)",
        "-3.58315, 0.45927, 0.11223, 0.66777",
        [theory.alpha, theory.attributable_risk, theory.parrc(0.1), theory.arrc(0.5)],
    )


def references() -> str:
    rows = []
    for name, figures, expected, ours in _references():
        places = [len(value.partition(".")[2]) for value in expected.split(", ")]
        rows.append(
            [
                name,
                figures,
                expected,
                ", ".join(f"{float(v):.{n}f}" for v, n in zip(ours, places, strict=True)),
            ]
        )
    return markdown(["Example", "Figures", "Expected", "Ours"], rows)


PARTS = {"references": references, "table-1": table_1, "table-2": table_2}
