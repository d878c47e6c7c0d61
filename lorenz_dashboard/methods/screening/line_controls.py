"""The planner's controls: the programme, the three linked ways to set the line, and the pinned scenarios."""

import math
from typing import Any

import streamlit as st

import lorenz_core as lc
from lorenz_dashboard.widgets.controls import Controls, is_number
from lorenz_dashboard.widgets.messages import show_error
from lorenz_dashboard.widgets.text import escape_markdown

from .scenarios import CURRENT, EVERYONE, NO_ONE, Line, Plan, describe, real_choices, risk_unit, setting_words

_MOST_PINNED = 8
_WAYS = {"sliders": "Sliders", "budget": "Budget", "capacity": "Capacity", "target": "Target"}
_LIMITS = {
    "budget": "Most that we can spend",
    "capacity": "Most tests that we can do",
    "target": "Cases that we must find",
}
_ILLUSTRATIVE = {
    "uptake": 0.7,
    "sensitivity": 0.9,
    "specificity": 0.95,
    "invitation_cost": 2,
    "test_cost": 20,
    "follow_up_cost": 150,
}


def choose_programme(controls: Controls) -> tuple[dict[str, float], lc.Note]:
    """The keywords of a Programme, and a note that spells them out."""
    settings = {
        "population": controls.number(
            "population_size", "People who could be invited", 100_000, step=10_000.0
        )
    }
    for name, label in (
        ("uptake", "Invited who come"),
        ("sensitivity", "Test sensitivity"),
        ("specificity", "Test specificity"),
    ):
        settings[name] = controls.percent(name, label, round(100 * _ILLUSTRATIVE[name]))
    for name, label in (
        ("invitation_cost", "an invitation"),
        ("test_cost", "a test"),
        ("follow_up_cost", "a follow-up"),
    ):
        settings[name] = controls.number(name, f"Cost of {label}", _ILLUSTRATIVE[name])
    message = (
        "Uptake is {uptake:.0%}, sensitivity {sensitivity:.1%} and specificity {specificity:.1%}, at every"
        " risk. An invitation costs {invitation_cost:g}, a test {test_cost:g} and a follow-up"
        " {follow_up_cost:g}.".format(**settings).replace(".0%", "%")
    )
    return settings, lc.Note("programme", message)


def still_invented(settings: dict[str, float]) -> list[str]:
    """The settings that stand at our made-up starting values, in words."""
    return [setting_words(name) for name, value in _ILLUSTRATIVE.items() if settings[name] == value]


def _line(result: lc.Screening, stored: Any) -> Line | None:
    """A stored [score, by, value], if it still makes sense."""
    match stored:
        case [str() as score, "threshold" | "share" | "capture" as by, value] if is_number(value):
            rule = result.alternatives.get(score) if score else result
            if rule and (0 <= value <= 1 or (by == "threshold" and not rule.absolute)):
                return Line(score, by, float(value))
    return None


def choose_plan(controls: Controls, result: lc.Screening, programme: lc.Programme, main: str) -> Plan:
    score = ""
    if result.alternatives:
        names = {name: name for name in (main, *result.alternatives)}
        score = controls.choice("invite_by", "Invite by", names)
        score = score if score in result.alternatives else ""
    line = _line(result, controls.value("line", None, lambda v: _line(result, v) is not None)) or _first_line(
        result
    )
    if line.score != score:  # another score starts at the same share, which makes a fair comparison
        line = Line(score, "share", line.point(result).share.value)

    way = controls.choice(
        "way", "Set the line by", _WAYS, style="buttons", label_visibility="collapsed", width="stretch"
    )
    impossible = ""
    if way != "sliders":
        everyone = programme.yields(result.at(share=1))
        whole = {"budget": everyone.cost, "capacity": everyone.tested, "target": everyone.found}[way].value
        start = float(f"{whole / (2 if way == 'target' else 4):.1g}")
        limit = controls.number(way, _LIMITS[way], start, step=max(start / 10, 1.0))
        try:
            line = Line(score, "threshold", programme.choose(line.rule(result), **{way: limit}).threshold)
            controls.set("line", [line.score, line.by, line.value])
        except lc.DataError as error:
            show_error(error)
            line = Line(score, "share", 1.0 if way == "target" and limit > 0 else 0.0)
            impossible = way
    rule, point = line.rule(result), line.point(result)
    if way == "sliders":
        _sliders(controls, line, rule, point)
    pinned = _pins(controls, line, result, describe(rule, line.score or main, point))
    return Plan(programme, line, pinned, impossible=impossible)


def _first_line(result: lc.Screening) -> Line:
    """A fifth of the people; or, where that would split a large tie, the nearest real threshold."""
    point = result.at(share=0.2)
    if not (sides := real_choices(point)):
        return Line("", "share", 0.2)
    nearest = min((side for side in sides if side.share.value), key=lambda side: abs(side.share.value - 0.2))
    return Line("", "threshold", nearest.threshold)


def _sliders(controls: Controls, line: Line, rule: lc.Screening, point: lc.ScreeningPoint) -> None:
    """Three views of one line: moving any of them sets it, and the other two follow."""
    factor, unit = risk_unit(rule)
    low, high = 0 if rule.absolute else rule.thresholds[0], rule.at(share=0.01).threshold
    high = factor * (high if high > low else max(rule.thresholds[-1], low + 1 / factor))
    step = 10.0 ** math.floor(math.log10((high - factor * low) / 40))
    low, high = math.floor(factor * low / step) * step, math.ceil(high / step) * step
    here = min(max(factor * point.threshold, low), factor * rule.thresholds[-1] + step)
    digits = max(0, -round(math.log10(step)))
    sliders = [
        (
            "threshold",
            "Risk threshold" if rule.absolute else "Score threshold",
            low,
            max(high, round(here, digits)),
            step,
            round(here, digits),
            factor,
            f"%.{digits}f{unit.replace('%', '%%')}",
        ),
        (
            "share",
            "Share of people invited",
            0.0,
            100.0,
            1.0,
            round(100 * point.share.value, 0),
            100,
            "%.0f%%",
        ),
        (
            "capture",
            "Share of cases to reach",
            0.0,
            100.0,
            1.0,
            round(100 * point.capture.value, 0),
            100,
            "%.0f%%",
        ),
    ]
    # The slider being moved keeps its key, and is never written to. The others are made afresh for each line,
    # so that a late value from the browser cannot be taken for a move of theirs.
    leader = st.session_state.get("leading_slider", {}).get((controls.scope, line))
    for by, label, least, most, stride, value, scale, style in sliders:
        key = leader if leader and by == line.by else f"{controls.scope}/line/{by}/{hash(line)}"

        def move(by: str = by, key: str = key, scale: float = scale, drawn: float = value) -> None:
            leading = key in st.session_state.get("leading_slider", {}).values()
            if not leading and math.isclose(st.session_state.get(key, drawn), drawn):
                return  # Streamlit reports a replaced slider's untouched value as a change
            moved = Line(line.score, by, float(f"{st.session_state[key] / scale:.12g}"))
            controls.set("line", [moved.score, moved.by, moved.value])
            st.session_state["leading_slider"] = {(controls.scope, moved): key}

        st.slider(label, float(least), float(most), float(value), stride, style, key, on_change=move)


def _pins(controls: Controls, line: Line, result: lc.Screening, suggested: str) -> dict[str, Line]:
    stored = controls.value("scenarios", {}, lambda v: isinstance(v, dict) and len(v) <= _MOST_PINNED)
    pinned = {
        name[:60]: found
        for name, entry in stored.items()
        if (found := _line(result, entry)) and name not in (CURRENT, EVERYONE, NO_ONE)
    }
    key = f"{controls.scope}/pin_name"

    def pin() -> None:
        base = name = st.session_state[key].strip() or suggested[:55]
        for number in range(2, _MOST_PINNED + 5):
            name = f"{base} ({number})" if name in (*stored, CURRENT, EVERYONE, NO_ONE) else name
        controls.set("scenarios", stored | {name: [line.score, line.by, line.value]})
        st.session_state[key] = ""

    def unpin(name: str) -> None:
        controls.set("scenarios", {other: entry for other, entry in stored.items() if other[:60] != name})

    with (
        st.form(f"{controls.scope}/pin", border=False),
        st.container(horizontal=True, vertical_alignment="bottom"),
    ):
        st.text_input(
            "Scenario name",
            key=key,
            max_chars=55,
            placeholder="Name this scenario",
            label_visibility="collapsed",
        )
        full = len(stored) >= _MOST_PINNED
        st.form_submit_button(
            "Pin",
            on_click=pin,
            type="primary",
            icon=":material/keep:",
            disabled=full,
            help=f"Keep this line in the table below, up to {_MOST_PINNED}.",
        )
    with st.container(horizontal=True, gap="xsmall"):
        for name in stored:
            gone = "" if name[:60] in pinned else " (its score is not chosen)"
            st.button(
                escape_markdown(name[:60] + gone),
                key=f"{controls.scope}/unpin/{name}",
                on_click=unpin,
                args=(name[:60],),
                icon=":material/close:",
                help="Unpin",
            )
    return pinned
