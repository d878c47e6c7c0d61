"""Whether the score can be trusted here, and what that does to the chosen threshold."""

from collections.abc import Iterator

import lorenz_core as lc
from lorenz_dashboard.reports.formats import bracket, percent, value_of
from lorenz_dashboard.reports.report import Block, Readout

_NOTABLE = 0.1  # a real risk within this share of the threshold is as good as right


def readouts(rule: lc.Screening) -> list[Block]:
    figures = [
        Readout(
            "Observed over expected",
            rule.observed_over_expected,
            "The cases that there are over those predicted. Below 1, the risks are too high on average.",
        ),
        Readout(
            "Calibration slope",
            rule.calibration_slope,
            "Below 1, high risks are too high and low ones too low. Above 1, they are spread too little.",
        ),
    ]
    return [figure for figure in figures if figure.estimate]


def threshold_is_off(rule: lc.Screening, point: lc.ScreeningPoint) -> str:
    """The risk that people at the threshold really have, where it clearly is not the threshold."""
    threshold = point.threshold
    real = rule.observed_risk(threshold) if rule.absolute and threshold <= 1 else None
    if real is None or real.low is None or real.high is None:
        return ""
    if real.low <= threshold <= real.high or abs(real.value - threshold) < _NOTABLE * threshold:
        return ""
    way, effect = (
        ("high", "invites people below") if real.value < threshold else ("low", "omits people above")
    )
    return (
        f"The score runs {way} here: people scored {percent(threshold)} really have a risk of about"
        f" {value_of(real, percent)}{bracket(real, percent)}, so this rule {effect} the risk that it names."
    )


def line_notes(point: lc.ScreeningPoint) -> Iterator[lc.Note]:
    if point.yield_rate.value > 1 + 1e-9:
        message = (
            "So few are invited that the weights for follow-up give more cases than people. Do not rely on"
            " this rule's figures: invite more, or choose a shorter horizon."
        )
        yield lc.Note("more-cases-than-people", message, "warning")
