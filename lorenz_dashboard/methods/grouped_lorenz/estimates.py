"""The side panel of the grouped Lorenz page, for published estimates."""

import lorenz_core as lc
from lorenz_dashboard.analysis.calls import Call, Data, optional_column
from lorenz_dashboard.analysis.compute import Analysis
from lorenz_dashboard.data_step import roles
from lorenz_dashboard.data_step.boundaries import choose_map
from lorenz_dashboard.data_step.columns import Picker
from lorenz_dashboard.methods.contract import Setup, ShareSlider, choose_level
from lorenz_dashboard.methods.shared.estimates import choose_estimates, warn_of_averaging

from . import estimates_report

EstimatesSetup = Setup[lc.LorenzOfEstimates, estimates_report.Details, float]


def choose(pick: Picker) -> EstimatesSetup:
    columns = choose_estimates(pick)
    group = pick.optional("group", "Group name", roles.GROUP, help="Rows with the same name are averaged.")
    split = pick.split()
    warn_of_averaging(pick, group)
    with pick.controls.fold("More options"):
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
        details=estimates_report.Details(columns.estimate),
        slider=ShareSlider("Share with the highest estimates"),
        build_report=estimates_report.build,
        map=choose_map(pick, group, split=split),
        rows=columns.rows_by(*([group] if group else pick.data.structure.keys), split),
    )
