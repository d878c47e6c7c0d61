"""Telling an analysis that was first saved in format 1, for which later questions and defaults stay off."""

from lorenz_dashboard.exports.saved import FROM_FORMAT_1
from lorenz_dashboard.forms.controls import Controls


def from_format_1(controls: Controls) -> bool:
    """`controls` are the page's own."""
    return controls.value(FROM_FORMAT_1, False, lambda value: type(value) is bool)
