"""The side panel and the sliders of the diagnostic test page."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import lorenz_core as lc
from lorenz_dashboard.analysis.calls import Call, Data, optional_column
from lorenz_dashboard.analysis.compute import Analysis, Step
from lorenz_dashboard.data_step import roles
from lorenz_dashboard.data_step.accounting import RowUse
from lorenz_dashboard.data_step.codes import define_case
from lorenz_dashboard.data_step.columns import Picker
from lorenz_dashboard.forms.controls import Controls
from lorenz_dashboard.methods.contract import Scale, Setup, ShareSlider, choose_level
from lorenz_dashboard.methods.shared.design import warn_of_design
from lorenz_dashboard.methods.shared.matching import warn_of_sets
from lorenz_dashboard.methods.shared.row_counts import choose_row_counts

from .report import Details, Position, build

_LAYOUTS = {"ratings": "One result, with its counts", "people": "One person"}
_BINS = {0: "To suit the sample"} | {bins: str(bins) for bins in (2, 3, 4, 5, 6, 8, 10, 15, 20)}
DiagnosticSetup = Setup[lc.Diagnostic, Details, Position]


@dataclass(frozen=True)
class _Slider:
    prevalence: float

    def scale(self, controls: Controls, results: Sequence[object]) -> Scale[Position]:
        shares = ShareSlider("Healthy called positive", 10).scale(controls, results)
        return shares.with_positions(lambda false_positives: Position(self.prevalence, false_positives))


def choose(pick: Picker) -> DiagnosticSetup:
    hint = "How common the disease is among those tested. It changes the probabilities, and not the curve."
    prevalence = pick.controls.slider(
        "prevalence", "Prevalence", 0.5, 99.5, 20.0, step=0.5, format="%g%%", help=hint
    )
    slider = _Slider(prevalence / 100)
    two_counts = pick.data.structure.keys and len(pick.data.structure.measures) == 2
    guess = (
        "ratings" if pick.guess(roles.HEALTHY) or (two_counts and not pick.guess(roles.OUTCOME)) else "people"
    )
    if pick.layout("layout", "Each row holds", _LAYOUTS, guess) == "ratings":
        return _choose_ratings(pick, slider)
    return _choose_people(pick, slider)


def _choose_ratings(pick: Picker, slider: _Slider) -> DiagnosticSetup:
    diseased = pick.column("diseased", "Diseased", roles.DISEASED)
    healthy = pick.column("healthy", "Healthy", roles.HEALTHY)
    marker = pick.optional("result", "Result", roles.GROUP)
    order = pick.order(marker or "", always=True) or []
    steps: tuple[Step, ...] = ()
    if marker and not pick.is_unique(marker):
        steps = (Call(lc.sum_groups, Data(), by=[marker], columns=[diseased, healthy]),)
    call = Call(
        lc.diagnostic_lorenz, Data(diseased), Data(healthy), labels=optional_column(marker), order=list(order)
    )
    rows = RowUse([marker], counts=[diseased, healthy]) if marker else None
    return _choose_the_rest(pick, slider, call, Details(marker or "Test"), steps, rows)


def _choose_people(pick: Picker, slider: _Slider) -> DiagnosticSetup:
    # The counts stand below the marker, but are chosen first, so that they are not guessed to be it.
    marker_place = pick.controls.form.place()
    counts = choose_row_counts(pick, pairs=False)
    with pick.controls.into(marker_place):
        call, details = _choose_marker(pick, counts)
    return _choose_the_rest(pick, slider, call, details)


def _choose_marker(pick: Picker, counts: str | None) -> tuple[Call[lc.Diagnostic], Details]:
    outcome = pick.column("outcome", "Disease", roles.OUTCOME)
    case = define_case(pick, outcome)
    warn_of_sets(pick, outcome, case)
    warn_of_design(pick, weights=True, follow_up=True, repeats=not counts)
    marker = pick.column("marker", "Marker or rating", roles.EXPOSURE)
    order = pick.order(marker) or []
    reverse = pick.controls.switch("reverse", "Low values mean disease")
    other = pick.optional("other", "Second marker to compare")
    reverse_other = bool(other) and pick.controls.switch("reverse_other", "Its low values mean disease")
    bins = pick.controls.choice("bins", "Bins for the Lorenz curve", _BINS)
    call = Call(
        lc.diagnostic_marker,
        Data(marker),
        Data(outcome),
        other=optional_column(other),
        counts=optional_column(counts),
        bins=bins or None,
        order=list(order),
        case=case,
        reverse=reverse,
        reverse_other=reverse_other,
    )
    return call, Details(marker, other or "")


def _choose_the_rest(
    pick: Picker,
    slider: _Slider,
    call: Call[lc.Diagnostic],
    details: Details,
    steps: tuple[Step, ...] = (),
    rows: RowUse | None = None,
) -> DiagnosticSetup:
    split = pick.split()
    with pick.controls.fold("More options"):
        level = choose_level(pick)
    return Setup(
        analysis=Analysis(call, steps, split, level=level),
        details=details,
        slider=slider,
        build_report=build,
        rows=rows and replace(rows, groups=[*rows.groups, split]),
    )
