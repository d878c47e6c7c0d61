"""The side panel of the risk percentile page, and its slider."""

import lorenz_core as lc
from lorenz_core.proposal.roles.times import time_unit
from lorenz_dashboard.analysis.calls import Call, Data
from lorenz_dashboard.analysis.compute import Analysis
from lorenz_dashboard.data_step.picker import Picker
from lorenz_dashboard.data_step.requests import Box
from lorenz_dashboard.methods.contract import Setup, ShareSlider, choose_level

from . import report
from .standard import choose_standard

_REFERENCES = {"percentile": "A percentile", "value": "A value", "least-risk": "The point of least risk"}
_OWN_KNOTS = -1
_KNOTS = {
    0: "None: a straight line",
    3: "3",
    4: "4",
    5: "5",
    6: "6",
    7: "7",
    _OWN_KNOTS: "At values that I give",
}
_STEPS = {4: "Quartiles", 5: "Quintiles"}
_DIRECTIONS = {"judge": "Judge from the curve", "cap": "Lower the top", "raise": "Raise the bottom"}
_PROTECTIVE = {"judge": None, "cap": False, "raise": True}


def choose(pick: Picker) -> Setup[lc.RiskPercentile, report.Details, float]:
    controls, design, time = pick.controls, pick["design"], pick["time"]
    exposure, per, age = pick["exposure"] or "", pick["per"], pick["age"]
    horizon = prevalence = None
    reference, reference_percentile = _choose_reference(pick)
    pick.show("split")
    with pick.controls.fold("Adjust for other columns"):
        pick.show("covariates", "categorical", "per", "age")
    with pick.controls.fold("Standardize to another population"):
        standard = choose_standard(pick, exposure, [name for name in (per, age) if name])
    with pick.controls.fold("More options"):
        knots = _choose_knots(pick)
        steps = controls.choice("steps", "Group averages", _STEPS, style="buttons")
        direction = controls.choice("direction", "To lower the risk", _DIRECTIONS)
        if design == "cox":
            horizon = controls.number("horizon", "Absolute risk within", placeholder="The median follow-up")
        if design == "case-control":
            prevalence = controls.percent("prevalence", "Prevalence, for absolute risk")
        level = choose_level(pick)
    call = Call(
        lc.risk_percentile,
        Data(),
        exposure=exposure,
        outcome=pick["outcome"],
        design="cohort" if design == "cox" else design,
        case=pick["case"],
        time=time,
        entry=pick["entry"],
        person=pick["person"],
        reference=reference,
        reference_percentile=reference_percentile,
        covariates=pick["covariates"],
        categorical=pick["categorical"],
        per=per,
        relative_to_age=age,
        standard=standard.exposure,
        standard_weights=standard.weights,
        standard_percentiles=standard.percentiles,
        knots=knots,
        steps=steps,
        protective=_PROTECTIVE[direction],
        horizon=horizon,
        prevalence=prevalence,
    )
    return Setup(
        analysis=Analysis(call, split=pick["split"], level=level),
        details=report.Details(
            _in_words(exposure, per, age),
            standardized=standard.table is not None,
            time=time or "",
            time_unit=time_unit(pick.profiles[time]) if time else None,
        ),
        slider=ShareSlider("Percentile of exposure", 90),
        build_report=report.build,
        standard=standard.table,
    )


def _choose_reference(pick: Picker) -> tuple[float | str | None, float | None]:
    """The core's `reference` and `reference_percentile`, of which one is None."""
    hint = "Every relative risk, and so the attributable risk, is measured against this exposure."
    against = pick.controls.choice("against", "Reference exposure", _REFERENCES, help=hint)
    if against == "percentile":
        return None, pick.controls.percent("percentile", "Reference percentile", 5)
    if against == "value":
        value = pick.controls.number("reference", "Reference value")
        question = "Against which value of the exposure should risks be measured?"
        return pick.need(value, question, Box("reference", "Value")), None
    return "least-risk", None


def _choose_knots(pick: Picker) -> int | list[float]:
    hint = "The fitted curve is made of pieces that join at knots. More knots let it bend more."
    knots = pick.controls.choice("knots", "Spline knots", _KNOTS, 5, help=hint)
    if knots == _OWN_KNOTS:
        return pick.numbers("knot_values", "Knots, with spaces between", "At which values are the knots?")
    return knots


def _in_words(exposure: str, per: str | None, age: str | None) -> str:
    if per:
        exposure += f" per {per}"
    if age:
        exposure += f" over its median for {age}"
    return exposure
