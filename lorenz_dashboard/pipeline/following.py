"""The Report at every period, for an analysis that follows them."""

from dataclasses import replace
from functools import partial
from typing import Any

import lorenz_core as lc
from lorenz_dashboard.analysis.compute import Outcome
from lorenz_dashboard.forms.controls import Controls
from lorenz_dashboard.methods.contract import Notch, Scale
from lorenz_dashboard.methods.shared.over_time import at_period, wording_of
from lorenz_dashboard.reports.report import Report, View

from .choices import Choices

_PERIOD = "period_at"


def period_scale(controls: Controls, trend: lc.OverTime, share: Scale[Any]) -> Scale[tuple[str, Any]]:
    """A stop for each period, at the one `share` that is set. The latest is not recorded by its name.

    So an analysis that is repeated on next year's table shows that table's latest.
    """
    periods, marked = trend.table["period"].tolist(), share.present.position
    notches = [
        Notch((period, marked), "" if period == periods[-1] else period, period, place)
        for place, period in enumerate(periods)
    ]
    shown = controls.value(_PERIOD, "", lambda value: value == "" or str(value) in periods)
    present = notches[periods.index(str(shown))] if shown else notches[-1]
    controls.shown["Period shown"] = present.text
    return Scale("Period", present, notches, partial(controls.set, _PERIOD))


def reports_by_period(choices: Choices, outcome: Outcome[Any], marked: object) -> dict[str, Report]:
    """In order of time."""
    setup, trend = choices.setup, outcome.over_time
    assert trend is not None
    view = View(marked, setup.analysis.level, outcome.extras)
    own = {name: setup.build_report(result, setup.details, view) for name, result in outcome.results.items()}
    wording = wording_of(outcome.results, choices.pick)
    reports = {period: at_period(period, own, trend, wording) for period in trend.table["period"]}
    return {
        period: replace(report, sections=[*report.sections, report.method.section])
        if report.method
        else report
        for period, report in reports.items()
    }
