"""Numbers as people read them. The core deals in proportions; percent is written only here."""

import math
from collections.abc import Callable

import lorenz_core as lc

Format = Callable[[float], str]


def _signed(text: str) -> str:
    return text.removeprefix("-") if not text.strip("-0.,%") else text.replace("-", "−")


def index(value: float) -> str:
    return _signed(f"{value:.3f}" if abs(value) >= 0.09995 or abs(value) < 5e-5 else f"{value:.4f}")


def number(value: float) -> str:
    """Four significant figures, and whole numbers in full."""
    return _signed(f"{value:,.0f}" if 1000 <= abs(value) < 1e12 else f"{value:.4g}")


def ratio(value: float) -> str:
    return _signed(f"{value:.2f}") if 0.1 <= abs(value) < 100 else number(float(f"{value:.3g}"))


def count(value: float) -> str:
    return _signed(f"{value:,.0f}" if abs(value) >= 10 or value == round(value) else f"{value:.1f}")


def percent(value: float) -> str:
    """One decimal, or two significant figures for a small share."""
    return _signed(f"{100 * value:.2g}%" if 1e-6 < abs(value) < 0.01 else f"{100 * value:,.1f}%")


def whole_percent(value: float) -> str:
    """For sentences. A share is never rounded to none or all."""
    near_an_end = 1e-9 < abs(value) < 0.02 or 0.99 < value < 1 - 1e-9
    return percent(value).replace(".0%", "%") if near_an_end else _signed(f"{100 * value:,.0f}%")


def p_value(value: float) -> str:
    return "< 0.001" if value < 0.001 else f"{value:.3f}"


def ordinal(share: float) -> str:
    n = round(100 * share)
    return f"{n}{'th' if 10 < n < 14 else {1: 'st', 2: 'nd', 3: 'rd'}.get(n % 10, 'th')}"


def written(value: float, style: Format) -> str:
    return "undefined" if math.isnan(value) else "infinity" if value == math.inf else style(value)


def limits(estimate: lc.Estimate, style: Format) -> str:
    if estimate.low is None or estimate.high is None:
        return ""
    return f"{written(estimate.low, style)} to {written(estimate.high, style)}"


def bracket(estimate: lc.Estimate, style: Format) -> str:
    """ " (31% to 39%)", or nothing without an interval."""
    return f" ({text})" if (text := limits(estimate, style)) else ""


def with_limits(estimate: lc.Estimate, style: Format) -> str:
    return written(estimate.value, style) + bracket(estimate, style)


def share_style(estimate: lc.Estimate) -> Format:
    """Whole percent, unless the interval is too narrow to show in it."""
    width = 1 if estimate.low is None or estimate.high is None else estimate.high - estimate.low
    return whole_percent if width >= 0.03 or width == 0 else percent if width >= 0.003 else "{:.2%}".format


def share_of(estimate: lc.Estimate, what: str) -> str:
    """ "35% of the cases (31% to 39%)"."""
    style = share_style(estimate)
    return f"{style(estimate.value)} of {what}{bracket(estimate, style)}"
