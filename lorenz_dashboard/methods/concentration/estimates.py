"""The side panel of the concentration page, for published estimates."""

import lorenz_core as lc
from lorenz_dashboard.analysis.calls import Call, Data, optional_column
from lorenz_dashboard.analysis.compute import Analysis
from lorenz_dashboard.data_step import roles
from lorenz_dashboard.data_step.boundaries import choose_map
from lorenz_dashboard.data_step.columns import Picker
from lorenz_dashboard.methods.contract import Setup, Slider, choose_level
from lorenz_dashboard.methods.shared.estimates import choose_estimates, warn_of_averaging

from . import estimates_report
from .shared_report import Position

EstimatesSetup = Setup[lc.ConcentrationOfEstimates, estimates_report.Details, Position]


def choose(pick: Picker, slider: Slider[lc.ConcentrationOfEstimates, Position]) -> EstimatesSetup:
    columns = choose_estimates(pick)
    exposure = pick.column("exposure", "Exposure to rank by", roles.RANK)
    order = pick.order(exposure)
    aliases = pick.data.structure.aliases
    named_by = next((key for key in aliases if exposure in aliases[key]), None)
    split = pick.split()
    warn_of_averaging(pick, exposure)
    with pick.controls.fold("More options"):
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
        details=estimates_report.Details(columns.estimate, exposure),
        slider=slider,
        build_report=estimates_report.build,
        map=choose_map(pick, exposure, labels, split=split),
        rows=columns.rows_by(exposure, labels, split),
    )
