"""Setting the planner's line: by three linked sliders, or by a budget, a capacity or a target."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import streamlit as st

import lorenz_core as lc
from lorenz_dashboard.visit.state import current_visit
from lorenz_dashboard.widgets.controls import Controls
from lorenz_dashboard.widgets.messages import show_error

from .pins import choose_pins, read_line
from .scenarios import ChosenLines, Line, describe, real_choices, risk_unit

_WAYS = {"sliders": "Sliders", "budget": "Budget", "capacity": "Capacity", "target": "Target"}
_LIMITS = {
    "budget": "Most that we can spend",
    "capacity": "Most tests that we can do",
    "target": "Cases that we must find",
}


@dataclass(frozen=True)
class LineSlider:
    """`settings` become a Programme only in `draw`, so that a fault in one is shown among the results."""

    settings: Mapping[str, float]
    main_score: str

    def draw(self, controls: Controls, results: Sequence[lc.Screening]) -> ChosenLines:
        (result,) = results
        programme = lc.Programme(**self.settings)
        line = _present_line(controls, result, self._choose_score(controls, result))
        way = controls.choice(
            "way", "Set the line by", _WAYS, style="buttons", label_visibility="collapsed", width="stretch"
        )
        unmet_limit = ""
        if way == "sliders":
            _draw_sliders(controls, line, result)
        else:
            limit = _choose_limit(controls, way, programme.yields(result.at(share=1)))
            try:
                best = programme.choose(line.rule(result), **{way: limit})
                line = Line(line.score, "threshold", best.threshold)
                controls.set("line", line.stored)
            except lc.DataError as error:
                show_error(error)
                line = Line(line.score, "share", 1.0 if way == "target" and limit > 0 else 0.0)
                unmet_limit = way
        suggested = describe(line.rule(result), line.score or self.main_score, line.point(result))
        return ChosenLines(programme, line, choose_pins(controls, line, result, suggested), unmet_limit)

    def _choose_score(self, controls: Controls, result: lc.Screening) -> str:
        """One of the alternatives, or "" for the main score."""
        if not result.alternatives:
            return ""
        names = {name: name for name in (self.main_score, *result.alternatives)}
        score = controls.choice("invite_by", "Invite by", names)
        return score if score in result.alternatives else ""


def _present_line(controls: Controls, result: lc.Screening, score: str) -> Line:
    stored = controls.value("line", None, lambda value: read_line(result, value) is not None)
    line = read_line(result, stored) or _first_line(result)
    if line.score != score:  # another score starts at the same share, which makes a fair comparison
        return Line(score, "share", line.point(result).share.value)
    return line


def _first_line(result: lc.Screening) -> Line:
    """A fifth of the people; or, where that would split a large tie, the nearest real threshold."""
    point = result.at(share=0.2)
    if not (sides := real_choices(point)):
        return Line("", "share", 0.2)
    nearest = min((side for side in sides if side.share.value), key=lambda side: abs(side.share.value - 0.2))
    return Line("", "threshold", nearest.threshold)


def _choose_limit(controls: Controls, way: str, everyone: lc.Yields) -> float:
    starts = {
        "budget": everyone.cost.value / 4,
        "capacity": everyone.tested.value / 4,
        "target": everyone.found.value / 2,
    }
    start = float(f"{starts[way]:.1g}")
    return controls.number(way, _LIMITS[way], start, step=max(start / 10, 1.0))


@dataclass(frozen=True)
class _Scale:
    """One slider, in the units shown, which are `factor` times those of a Line."""

    label: str
    value: float
    low: float = 0.0
    high: float = 100.0
    step: float = 1.0
    factor: float = 100
    style: str = "%.0f%%"


def _threshold_scale(rule: lc.Screening, point: lc.ScreeningPoint) -> _Scale:
    """From the lowest threshold to that of the top 1%, in at least forty round steps."""
    factor, unit = risk_unit(rule)
    low = 0 if rule.absolute else rule.thresholds[0]
    high = rule.at(share=0.01).threshold
    if high <= low:
        high = max(rule.thresholds[-1], low + 1 / factor)
    step = 10.0 ** math.floor(math.log10((factor * high - factor * low) / 40))
    digits = max(0, -round(math.log10(step)))
    low, high = math.floor(factor * low / step) * step, math.ceil(factor * high / step) * step
    value = round(min(max(factor * point.threshold, low), factor * rule.thresholds[-1] + step), digits)
    return _Scale(
        label="Risk threshold" if rule.absolute else "Score threshold",
        value=float(value),
        low=float(low),
        high=float(max(high, value)),
        step=step,
        factor=factor,
        style=f"%.{digits}f{unit.replace('%', '%%')}",
    )


def _draw_sliders(controls: Controls, line: Line, result: lc.Screening) -> None:
    """Three views of one line: moving any of them sets it, and the other two follow."""
    point = line.point(result)
    scales = {
        "threshold": _threshold_scale(line.rule(result), point),
        "share": _Scale("Share of people invited", round(100 * point.share.value, 0)),
        "capture": _Scale("Share of cases to reach", round(100 * point.capture.value, 0)),
    }

    def move(by: str, key: str) -> None:
        visit, scale = current_visit(), scales[by]
        leading = key in visit.leading_slider.values()
        if not leading and math.isclose(st.session_state.get(key, scale.value), scale.value):
            return  # Streamlit reports a replaced slider's untouched value as a change
        moved = Line(line.score, by, float(f"{st.session_state[key] / scale.factor:.12g}"))
        controls.set("line", moved.stored)
        visit.leading_slider = {(controls.scope, moved): key}

    # The slider being moved keeps its key, and is never written to. The others are made afresh for each line,
    # so that a late value from the browser cannot be taken for a move of theirs.
    leader = current_visit().leading_slider.get((controls.scope, line))
    for by, scale in scales.items():
        key = leader if leader and by == line.by else f"{controls.scope}/line/{by}/{hash(line)}"
        st.slider(
            scale.label,
            scale.low,
            scale.high,
            float(scale.value),
            scale.step,
            scale.style,
            key,
            on_change=move,
            args=(by, key),
        )
