"""The side panel of the seasonality page."""

import lorenz_core as lc
from lorenz_dashboard.analysis.calls import Call, Data
from lorenz_dashboard.analysis.compute import Analysis, Step
from lorenz_dashboard.data_step.picker import Picker
from lorenz_dashboard.methods.contract import Setup, ShareSlider, choose_level

from . import report


def choose(pick: Picker) -> Setup[lc.Seasonality, None, float]:
    counting = _count_dates(pick) if pick["layout"] == "dates" else _count_seasons(pick)
    pick.show("split")
    with pick.controls.fold("More options"):
        level = choose_level(pick)
    # These are the columns of the table that the counting step makes.
    call = Call(
        lc.seasonality, Data("cases"), Data("days"), labels=Data("season"), positions=Data("position")
    )
    return Setup(
        analysis=Analysis(call, (counting,), pick["split"], level=level),
        details=None,
        slider=ShareSlider("Busiest share of the days", 25),
        build_report=report.build,
    )


def _count_dates(pick: Picker) -> Step:
    start = pick.controls.text("start", "Recording began", placeholder="Such as 2021-03-15").strip()
    end = pick.controls.text("end", "Recording ended", placeholder="Such as 2024-12-31").strip()
    return Call(
        lc.count_dates,
        pick.column("dates"),
        cases=pick.optional_column("count"),
        unit=pick["unit"],
        start=start or None,
        end=end or None,
        calendar=pick["calendar"],
    )


def _count_seasons(pick: Picker) -> Step:
    unit = pick["layout"]
    return Call(
        lc.count_seasons,
        pick.column(unit),
        pick.column("cases"),
        year=pick.optional_column("year"),
        days=pick.optional_column("days"),
        unit=unit,
        calendar=pick["calendar"],
    )
