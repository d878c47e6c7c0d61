"""The curve on the home page: one real example to drag, worked out once for all visitors."""

from collections.abc import Sequence

import streamlit as st

import lorenz_core as lc
from lorenz_dashboard.catalogue import EXAMPLES
from lorenz_dashboard.forms.controls import Controls
from lorenz_dashboard.methods.contract import Notch, ShareSlider
from lorenz_dashboard.paths import DATA
from lorenz_dashboard.reports.browser.payload import Payload, drawings, packed, track_payload
from lorenz_dashboard.reports.curves import band, complement, curve_figure, curve_line, share_mark
from lorenz_dashboard.reports.figure import Figure
from lorenz_dashboard.reports.formats import percent, share_of
from lorenz_dashboard.reports.report import Readout, Report
from lorenz_dashboard.reports.track import Track, stop_of
from lorenz_dashboard.visit.cache import Cache
from lorenz_dashboard.widgets.explorer import show_explorer
from lorenz_dashboard.widgets.session import current_visit

_EXAMPLE = "diabetes_screening"
_SLIDER = ShareSlider("Share of adults tested")
_PAYLOAD: Cache[Payload] = Cache()
_HOW_TO_READ = (
    "The curve lines people up from the lowest risk to the highest, and adds up their cases. If risk told us"
    " nothing, it would follow the diagonal. The further it sags, the more of the disease falls on a few."
)


@st.fragment
def show_first_curve() -> None:
    scale = _SLIDER.scale(Controls(current_visit(), "home"), [])
    payload = _PAYLOAD.get(_EXAMPLE, lambda: packed(_payload(scale.notches)), owner=None)
    show_explorer(payload | {"at": scale.notches.index(scale.present)}, "curve/home", scale.keep)


def _payload(notches: Sequence[Notch[float]]) -> Payload:
    table = lc.read_table(DATA / f"{_EXAMPLE}.csv").frame
    rule = lc.screening(table["predicted_risk"], table["undiagnosed_diabetes"])
    stops = [stop_of(_report(rule, notch.position), notch.setting, notch.text) for notch in notches]
    example = EXAMPLES[_EXAMPLE]
    origin = f"Example: {example.story} Source: {example.source}."
    return track_payload(Track(_SLIDER.label, stops), drawings(_report(rule, notches[0].position)), origin)


def _report(rule: lc.Screening, share: float) -> Report:
    point = rule.at(share=share)
    return Report(
        finding=(
            f"Testing the {share:.0%} of adults at highest risk would reach"
            f" {share_of(point.capture, 'those with undiagnosed diabetes')}."
        ),
        aside=_HOW_TO_READ,
        readouts=[
            Readout(
                "Tests that find a case",
                point.yield_rate,
                "The share of those tested who have diabetes.",
                percent,
            ),
            Readout(
                "Cases missed", complement(point.capture), "The share of all cases left untested.", percent
            ),
        ],
        figure=lambda: _figure(rule.curve),
        marks=[share_mark(share, point.capture, "adults")],
    )


def _figure(curve: lc.Curve) -> Figure:
    axes = "Share of adults, lowest risk first", "Share of cases"
    line = curve_line("Lorenz curve", curve)
    return curve_figure("Who has undiagnosed diabetes?", *axes, line, band("95% interval", curve.band))
