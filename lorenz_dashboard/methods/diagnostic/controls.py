"""The side panel and the sliders of the diagnostic test page."""

from collections.abc import Sequence
from dataclasses import dataclass

import lorenz_core as lc
from lorenz_dashboard.analysis.calls import Call, Data
from lorenz_dashboard.analysis.compute import Analysis, Step
from lorenz_dashboard.data_step.picker import Picker
from lorenz_dashboard.forms.controls import Controls
from lorenz_dashboard.methods.contract import Scale, Setup, ShareSlider, choose_level

from .report import Details, Position, build

_BINS = {0: "To suit the sample"} | {bins: str(bins) for bins in (2, 3, 4, 5, 6, 8, 10, 15, 20)}
DiagnosticSetup = Setup[lc.Diagnostic, Details, Position]


@dataclass(frozen=True)
class _Slider:
    prevalence: float

    def scale(self, controls: Controls, results: Sequence[object]) -> Scale[Position]:
        shares = ShareSlider("Healthy people who test positive", 10).scale(controls, results)
        return shares.with_positions(lambda false_positives: Position(self.prevalence, false_positives))


def choose(pick: Picker) -> DiagnosticSetup:
    hint = (
        "How common the disease is among those tested. It changes the probability of disease after each"
        " result, but not the curve."
    )
    prevalence = pick.controls.slider(
        "prevalence", "Prevalence", 0.5, 99.5, 20.0, step=0.5, format="%g%%", help=hint
    )
    call, details, steps = _of_ratings(pick) if pick["layout"] == "ratings" else _of_people(pick)
    pick.show("split")
    with pick.controls.fold("More options"):
        level = choose_level(pick)
    return Setup(
        analysis=Analysis(call, steps, pick["split"], level=level),
        details=details,
        slider=_Slider(prevalence / 100),
        build_report=build,
    )


def _of_ratings(pick: Picker) -> tuple[Call[lc.Diagnostic], Details, tuple[Step, ...]]:
    call = Call(
        lc.diagnostic_lorenz,
        pick.column("diseased"),
        pick.column("healthy"),
        labels=pick.optional_column("result"),
        order=pick["order"],
    )
    summing = Call(lc.sum_groups, Data(), by=[pick["result"]], columns=[pick["diseased"], pick["healthy"]])
    return call, Details(pick["result"] or "Test"), (summing,) if pick["summed"] else ()


def _of_people(pick: Picker) -> tuple[Call[lc.Diagnostic], Details, tuple[Step, ...]]:
    pick.show("other", "reverse_other")
    hint = "A measured marker is cut into this many groups of equal size. The ROC curve does not use them."
    call = Call(
        lc.diagnostic_marker,
        pick.column("marker"),
        pick.column("outcome"),
        other=pick.optional_column("other"),
        counts=pick.optional_column("row_counts"),
        bins=pick.controls.choice("bins", "Bins for the Lorenz curve", _BINS, help=hint) or None,
        order=pick["order"],
        case=pick["case"],
        reverse=pick["reverse"],
        reverse_other=pick["reverse_other"],
    )
    return call, Details(pick["marker"] or "", pick["other"] or ""), ()
