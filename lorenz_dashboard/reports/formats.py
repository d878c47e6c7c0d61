"""Numbers and lists as people read them. The core deals in proportions; percent is written only here."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import lorenz_core as lc

Format = Callable[[float], str]

_MOST_DECIMALS = 8  # beyond these, a number is written with a power of ten
_MOST_ADDED = 2  # decimals that a narrow interval may add to the usual ones
_NEGLIGIBLE_WIDTH = 0.01  # of an interval, as a share of its estimate: no decision turns on less


@dataclass(frozen=True)
class Style:
    """A Format whose decimals `suited` can fit to an interval.

    `decimals` gives the usual number of them for a size, once that is multiplied by `factor`. In a `relative`
    quantity, such as a ratio, a small lower limit matters however wide the interval is. A `coarse` one, such
    as money, is rounded to tens or thousands where its interval supports no more. However narrow the
    interval, it adds no decimal beyond `most_figures` significant figures.
    """

    decimals: Callable[[float], int]
    factor: float = 1
    unit: str = ""
    relative: bool = False
    prefix: str = ""
    coarse: bool = False
    most_figures: int = 4

    def __call__(self, value: float) -> str:
        shown = self.factor * value
        decimals = self.decimals(abs(shown))
        if decimals > _MOST_DECIMALS or not abs(shown) < 1e12:
            return self.prefix + _signed(f"{shown:.3g}") + self.unit
        return self.prefix + _signed(f"{round(shown, decimals):,.{max(decimals, 0)}f}") + self.unit


def _signed(text: str) -> str:
    return text.removeprefix("-") if not text.strip("-0.,") else text.replace("-", "−")


def _decimals_for(size: float, figures: int) -> int:
    """The decimals that show so many significant figures."""
    if size == 0 or not math.isfinite(size):
        return 0
    exponent = int(f"{size:.{figures - 1}e}".partition("e")[2])
    return max(figures - 1 - exponent, 0)


def _without_trailing_zeros(size: float, figures: int) -> int:
    return len(f"{size:.{_decimals_for(size, figures)}f}".partition(".")[2].rstrip("0"))


def _percent_decimals(size: float) -> int:
    return _without_trailing_zeros(size, 2) if 1e-4 < size < 1 else 1


def _whole_percent_decimals(size: float) -> int:
    if 99 < size < 100 - 1e-7:
        return max(_decimals_for(100 - size, 1), 1)
    return _without_trailing_zeros(size, 2) if 1e-4 < size < 2 else 0


def fixed(decimals: int, factor: float = 1) -> Style:
    return Style(lambda size: decimals, factor)


index = Style(lambda size: 3 if size >= 0.09995 or size < 5e-5 else 4)
number = Style(lambda size: _without_trailing_zeros(size, 4), relative=True)
"""Four significant figures, and whole numbers in full."""
ratio = Style(lambda size: 2 if 0.1 <= size < 100 else _without_trailing_zeros(size, 3), relative=True)
count = Style(lambda size: 0 if size >= 10 or size % 1 == 0 else 1)
percent = Style(_percent_decimals, 100, "%")
"""One decimal, or two significant figures for a small share."""
whole_percent = Style(_whole_percent_decimals, 100, "%", most_figures=3)
"""For sentences. A share is not rounded to none or all."""
points = replace(percent, unit="")
"""A difference between shares, in percentage points."""


def p_value(value: float) -> str:
    return "< 0.001" if value < 0.001 else f"{value:.3f}"


def capital(text: str) -> str:
    """With a capital first letter. Unlike `str.capitalize`, it leaves "Gini" and the like as they are."""
    return text[0].upper() + text[1:]


def listed(words: Sequence[str]) -> str:
    """Such as "age, sex and chance"."""
    *others, last = words
    return f"{', '.join(others)} and {last}" if others else last


def ordinal(share: float) -> str:
    n = round(100 * share)
    return f"{n}{'th' if 10 < n < 14 else {1: 'st', 2: 'nd', 3: 'rd'}.get(n % 10, 'th')}"


def shared_decimals(estimate: lc.Estimate, style: Style) -> int:
    """The decimals for an estimate and its limits: the style's usual ones, if the interval supports them.

    They show the margin of error to two significant figures at most, and an estimate whose sign is clear
    keeps two of its own. A narrow interval gets more, until its limits are three steps of the last digit
    apart or the style allows no more.
    """
    size = abs(style.factor * estimate.value)
    usual = style.decimals(size)
    if estimate.low is None or estimate.high is None:
        return usual
    low, high = style.factor * estimate.low, style.factor * estimate.high
    width = high - low
    if not 0 < width < math.inf:
        return usual
    if style.coarse and min(width / 2, size) >= 100:
        return 1 - math.floor(math.log10(min(width / 2, size)))
    supported = _decimals_for(width / 2, 2)
    if not low < 0 < high:
        supported = max(supported, _decimals_for(size, 2))
    readable = min(usual + _MOST_ADDED, _decimals_for(max(abs(low), abs(high)), style.most_figures))
    needed = min(math.ceil(math.log10(3 / width) - 1e-9), readable)
    if style.relative and low > 0:
        supported = max(supported, _decimals_for(low, 2))
        needed = max(needed, min(_decimals_for(low, 1), usual + _MOST_ADDED))
    return max(min(usual, supported), needed)


def suited(estimate: lc.Estimate, style: Format) -> Format:
    """The Format that writes this estimate and its limits alike."""
    if not isinstance(style, Style):
        return style
    decimals = shared_decimals(estimate, style)
    return replace(style, decimals=lambda size: decimals)


def written(value: float, style: Format) -> str:
    return "undefined" if math.isnan(value) else "infinity" if value == math.inf else style(value)


def value_of(estimate: lc.Estimate, style: Format) -> str:
    """The estimate alone, in the digits that it has beside its limits."""
    return written(estimate.value, suited(estimate, style))


def limits(estimate: lc.Estimate, style: Format) -> str:
    if estimate.low is None or estimate.high is None:
        return ""
    style = suited(estimate, style)
    return f"{written(estimate.low, style)} to {written(estimate.high, style)}"


def bracket(estimate: lc.Estimate, style: Format) -> str:
    """ " (31% to 39%)", or nothing without an interval, or with one too narrow to show in these digits."""
    if estimate.low is None or estimate.high is None:
        return ""
    text = limits(estimate, style)
    low, _, high = text.partition(" to ")
    is_negligible = 0 < estimate.high - estimate.low < _NEGLIGIBLE_WIDTH * abs(estimate.value)
    return "" if is_negligible and low == high else f" ({text})"


def with_limits(estimate: lc.Estimate, style: Format) -> str:
    return value_of(estimate, style) + bracket(estimate, style)


def share_style(estimate: lc.Estimate) -> Format:
    """Whole percent, unless the interval is too narrow to show in it."""
    return suited(estimate, whole_percent)


def share_of(estimate: lc.Estimate, what: str) -> str:
    """ "35% of the cases (31% to 39%)"."""
    return f"{value_of(estimate, whole_percent)} of {what}{bracket(estimate, whole_percent)}"
