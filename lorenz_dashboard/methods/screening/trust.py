"""Whether the score can be trusted here, and what that does to the chosen threshold."""

from collections.abc import Iterator

import lorenz_core as lc
from lorenz_dashboard.reports.formats import bracket, percent, value_of
from lorenz_dashboard.reports.report import Block, Readout

_NOTABLE = 0.1  # a real risk within this share of the threshold is as good as right


def readouts(rule: lc.Screening) -> list[Block]:
    figures = [
        Readout(
            "Observed ÷ expected cases",
            rule.observed_over_expected,
            "The cases that really occurred, divided by the number that the risks predict. Below 1, the risks"
            " are too high on average; above 1, too low.",
        ),
        Readout(
            "Calibration slope",
            rule.calibration_slope,
            "This is 1 if the risks are spread as widely as they should be. Below 1, high risks are too high"
            " and low ones too low. Above 1, high risks are too low and low ones too high.",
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
        ("high", "invites some whose risk is lower")
        if real.value < threshold
        else ("low", "leaves out some whose risk is higher")
    )
    return (
        f"The score runs {way} here: people scored {percent(threshold)} really have a risk of about"
        f" {value_of(real, percent)}{bracket(real, percent)}, so this rule {effect} than its threshold."
    )


def line_notes(point: lc.ScreeningPoint) -> Iterator[lc.Note]:
    if point.yield_rate.value > 1 + 1e-9:
        message = (
            "So few are invited that, after allowing for those who left the study early, the estimate has"
            " more cases than people. Do not rely on this rule's figures: invite more, or choose a shorter"
            " horizon."
        )
        yield lc.Note("more-cases-than-people", message, "warning")
