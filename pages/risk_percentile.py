from typing import Any

import streamlit as st

from lorenz_dashboard.analysis.calls import Analysis, Call, Data
from lorenz_dashboard.data_step import roles
from lorenz_dashboard.methods.risk_percentile.report import report
from lorenz_dashboard.methods.risk_percentile.standard import choose_standard
from lorenz_dashboard.run.page import Page

page = Page("risk_percentile")
pick, controls = page.pick, page.controls
DESIGNS = {
    "case-control": "Case-control",
    "cohort": "Cohort, outcome only",
    "cox": "Cohort with follow-up time (Cox)",
}
REFERENCES = {"percentile": "A percentile", "value": "A value", "least-risk": "The point of least risk"}
KNOTS = {0: "None: a straight line", 3: "3", 4: "4", 5: "5", 6: "6", 7: "7", -1: "At values that I give"}
DIRECTIONS = {"judge": "Judge from the curve", "cap": "Cap the top", "raise": "Raise the bottom"}
options: dict[str, Any] = {}

with st.sidebar:
    design = controls.choice(
        "design", "Study design", DESIGNS, "cox" if pick.guess(roles.EXIT) else "case-control"
    )
    outcome = pick.column("outcome", "Outcome", roles.OUTCOME)
    options["case"] = pick.case(outcome)
    if design == "cox":
        options["time"] = pick.column("time", "Time or age at exit", roles.EXIT)
        options["entry"] = pick.optional(
            "entry", "Time or age at entry", roles.ENTRY, placeholder="Everyone at 0"
        )
    exposure = pick.column("exposure", "Exposure", roles.EXPOSURE)
    hint = "Every relative risk, and so the attributable risk, is measured against this exposure."
    against = controls.choice("against", "Reference exposure", REFERENCES, help=hint)
    if against == "percentile":
        options["reference_percentile"] = controls.percent("percentile", "Reference percentile", 5)
    elif against == "value":
        options["reference"] = pick.need(controls.number("reference", "Reference value"), "Reference value")
    else:
        options["reference"] = against
    split = pick.split()
    with st.expander("Adjust for other columns"):
        options["covariates"] = covariates = pick.columns("covariates", "Covariates", but=pick.used)
        options["categorical"] = pick.categorical("categorical", covariates)
        options["per"] = per = pick.optional("per", "Exposure per unit of", help="Such as grams per calorie.")
        options["relative_to_age"] = age = pick.optional("age", "Exposure over its median at the same age")
    with st.expander("Standardize to another population"):
        options |= choose_standard(page, exposure, [name for name in (per, age) if name])
    with st.expander("More options"):
        knots = controls.choice("knots", "Spline knots", KNOTS, 5)
        options["knots"] = knots if knots >= 0 else pick.numbers("knot_values", "Knots, with spaces between")
        options["steps"] = controls.choice(
            "steps", "Group averages", {4: "Quartiles", 5: "Quintiles"}, style="buttons"
        )
        options["protective"] = {"cap": False, "raise": True}.get(
            controls.choice("direction", "To lower the risk", DIRECTIONS)
        )
        if design == "cox":
            options["horizon"] = controls.number(
                "horizon", "Absolute risk within", placeholder="The median follow-up"
            )
        if design == "case-control":
            options["prevalence"] = controls.percent("prevalence", "Prevalence, for absolute risk")
        level = page.level()

call = Call(
    "risk_percentile",
    Data(),
    exposure=exposure,
    outcome=outcome,
    design=design.replace("cox", "cohort"),
    **options,
)
name = exposure + (f" per {per}" if per else "") + (f" over its median for {age}" if age else "")
page.show(
    Analysis(call, split=split, level=level),
    report,
    lambda _: controls.slider("at", "Percentile of exposure", 1, 99, 90) / 100,
    layout="wide",
    exposure=name,
    standardized="standard" in options,
)
