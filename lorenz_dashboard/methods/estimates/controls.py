"""The side panel for a table of published estimates."""

from dataclasses import dataclass
from typing import Any

import streamlit as st

import lorenz_core as lc
from lorenz_dashboard.analysis.calls import Call, Data, optional_column
from lorenz_dashboard.analysis.compute import Analysis
from lorenz_dashboard.data_step import roles
from lorenz_dashboard.data_step.accounting import RowUse
from lorenz_dashboard.data_step.boundaries import choose_map
from lorenz_dashboard.data_step.columns import Picker
from lorenz_dashboard.data_step.format_1 import from_format_1
from lorenz_dashboard.data_step.reading import Prepared
from lorenz_dashboard.data_step.roles import estimates
from lorenz_dashboard.methods.concentration.shared_report import Position
from lorenz_dashboard.methods.contract import Setup, ShareSlider, Slider, choose_level
from lorenz_dashboard.methods.shared.counts import guess_layout

from . import concentration_report, lorenz_report

LAYOUT = {"estimates": "A published estimate"}
_ERRORS = {"se": "Standard errors", "limits": "Lower and upper limits", "none": "Neither"}
_LEVELS = {90: "90%", 95: "95%", 99: "99%", 99.8: "99.8%"}
LorenzSetup = Setup[lc.LorenzOfEstimates, lorenz_report.Details, float]
ConcentrationSetup = Setup[lc.ConcentrationOfEstimates, concentration_report.Details, Position]


def holds_estimates(data: Prepared) -> bool:
    """Whether rows are groups' estimates. Cases are preferred where the estimate is only their crude rate."""
    estimate = estimates.ESTIMATE.guess(data)
    if not estimate or not roles.POPULATION.guess(data, [estimate]) or estimates.is_a_count(data, estimate):
        return False
    if not (estimates.limits_of(data, estimate) or estimates.error_of(data, estimate)):
        return bool(data.structure.keys) and not guess_layout(data)
    crude = any(estimate in (found.rate, found.cases) for found in data.structure.rates)
    other_cases = data.structure.rates and guess_layout(data) == "counts"
    return not (crude or other_cases)


def guess_estimates(pick: Picker) -> str | None:
    return "estimates" if holds_estimates(pick.data) and not from_format_1(pick.controls) else None


@dataclass(frozen=True)
class _Columns:
    estimate: str
    population: str
    errors: dict[str, Any]  # the core's keywords

    def rows_by(self, *groups: str | None) -> RowUse:
        return RowUse(groups, values=[self.estimate], population=self.population)


def _choose_columns(pick: Picker) -> _Columns:
    hint = "A rate, a percentage or an amount such as life expectancy."
    estimate = pick.column("estimate", "Estimate", estimates.ESTIMATE, help=hint)
    population = pick.column("population", "Population", roles.POPULATION)
    return _Columns(estimate, population, _choose_errors(pick, estimate))


def _choose_errors(pick: Picker, estimate: str) -> dict[str, Any]:
    error, limits = estimates.error_of(pick.data, estimate), estimates.limits_of(pick.data, estimate)
    guess = "se" if error else "limits" if limits else "none"
    kind = pick.controls.choice("errors", "Its precision is given by", _ERRORS, guess)
    if kind == "none":
        return {}
    if kind == "se":
        return {"se": Data(pick.column("se", "Standard error", estimates.STANDARD_ERROR, default=error))}
    low, high = (
        pick.column(
            name, f"{side} limit", roles.Role(f"Which column is the {side.lower()} limit?"), default=found
        )
        for name, side, found in zip(("low", "high"), ("Lower", "Upper"), limits or (None, None), strict=True)
    )
    level = pick.controls.choice(
        "limits_level", "Level of the limits", _LEVELS, estimates.level_in_name(low) or 95
    )
    return {"low": Data(low), "high": Data(high), "limits_level": level / 100}


def choose_lorenz(pick: Picker) -> LorenzSetup:
    columns = _choose_columns(pick)
    group = pick.optional("group", "Group name", roles.GROUP, help="Rows with the same name are averaged.")
    split = pick.split()
    with st.expander("More options"):
        level = choose_level(pick)
    call = Call(
        lc.lorenz_of_estimates,
        Data(columns.estimate),
        Data(columns.population),
        labels=optional_column(group),
        **columns.errors,
    )
    return Setup(
        analysis=Analysis(call, split=split, level=level),
        details=lorenz_report.Details(columns.estimate),
        slider=ShareSlider("Share with the highest estimates"),
        build_report=lorenz_report.build,
        map=choose_map(pick, group),
        rows=columns.rows_by(*([group] if group else pick.data.structure.keys), split),
    )


def choose_concentration(
    pick: Picker, slider: Slider[lc.ConcentrationOfEstimates, Position]
) -> ConcentrationSetup:
    columns = _choose_columns(pick)
    exposure = pick.column("exposure", "Exposure to rank by", roles.RANK)
    order = pick.order(exposure)
    aliases = pick.data.structure.aliases
    named_by = next((key for key in aliases if exposure in aliases[key]), None)
    split = pick.split()
    with st.expander("More options"):
        labels = pick.optional("labels", "Level names", roles.LEVEL_NAMES, default=named_by)
        level = choose_level(pick)
    call = Call(
        lc.concentration_of_estimates,
        Data(columns.estimate),
        Data(columns.population),
        exposure=Data(exposure),
        labels=optional_column(labels),
        order=order,
        **columns.errors,
    )
    return Setup(
        analysis=Analysis(call, split=split, level=level, resampled=False),
        details=concentration_report.Details(columns.estimate, exposure),
        slider=slider,
        build_report=concentration_report.build,
        rows=columns.rows_by(exposure, labels, split),
    )
