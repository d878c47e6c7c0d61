"""Setting the planner's line: by dragging, by typing it, or by a budget, a capacity or a target."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from math import ceil

import lorenz_core as lc
from lorenz_dashboard.forms.controls import Controls
from lorenz_dashboard.forms.form import Field, Form
from lorenz_dashboard.methods.contract import Notch, Scale
from lorenz_dashboard.reports.formats import whole_percent
from lorenz_dashboard.reports.track import Setting

from .details import Details
from .pins import choose_pins, choose_practice, read_line
from .scenarios import ANY_AGE, ChosenLines, Line, Window, describe, real_choices, risk_unit

_WAYS = {"sliders": "Threshold or share", "budget": "Budget", "capacity": "Capacity", "target": "Target"}
_SCORE_AND_AGES = "Which score, and which ages"
_LIMITS = {
    "budget": "Most that we can spend",
    "capacity": "Most tests that we can do",
    "target": "Cases that we must find",
}


@dataclass(frozen=True)
class LineSlider:
    """`settings` become a Programme only in `scale`, so that a fault in one is shown among the results.

    The rule is set in `place`, in the side panel, so that the curve stays in view while it is typed.
    """

    settings: Mapping[str, float]
    details: Details
    place: Form
    has_ages: bool = False
    main_score_stored_as: str = ""  # where the setting differs from the name that is shown

    def scale(self, controls: Controls, results: Sequence[lc.Screening]) -> Scale[ChosenLines]:
        (result,) = results
        self.place.clear()
        programme = lc.Programme(**self.settings)
        with controls.into(self.place.place(border=True, gap="xsmall")):
            line, unmet_limit = self._choose_line(controls, result, programme)
        suggested = describe(line.rule(result), self.details.name_of(line.score), line.point(result))
        pin_place, practice_place = controls.form.columns([3, 2], gap="medium")
        with controls.into(pin_place):
            pinned = choose_pins(controls, line, result, suggested)
        with controls.into(practice_place):
            chosen = ChosenLines(programme, line, pinned, practice=choose_practice(controls, pinned))

        def notch(position: ChosenLines) -> Notch[ChosenLines]:
            share = position.line.point(result).share.value
            return Notch(position, position.line.stored, whole_percent(share), round(share, 9))

        def keep(setting: Setting) -> None:
            controls.set("line", setting)
            controls.set("way", "sliders")

        notches = [notch(replace(chosen, line=other)) for other in _lines_to_stop_at(result, line)]
        return Scale(
            "Share of people invited", notch(replace(chosen, unmet_limit=unmet_limit)), notches, keep
        )

    def _choose_line(
        self, controls: Controls, result: lc.Screening, programme: lc.Programme
    ) -> tuple[Line, str]:
        """The line, and the name of the limit that it could not meet, if any."""
        way = controls.choice("way", "Set the rule by", _WAYS, style="buttons")
        boxes = controls.form.place()
        score, ages = self._choose_score_and_ages(controls, result)
        line = _present_line(controls, result, score, ages)
        with controls.into(boxes):
            if way == "sliders":
                _type_line(controls, line, result)
                return line, ""
            limit = _choose_limit(controls, way, programme.yields(line.rule(result).at(share=1)))
        try:
            best = programme.choose(line.rule(result), **{way: limit})
        except lc.DataError as error:
            controls.form.error(error)
            return replace(line, by="share", value=1.0 if way == "target" and limit > 0 else 0.0), way
        line = replace(line, by="threshold", value=best.threshold)
        controls.set("line", line.stored)
        return line, ""

    def _choose_score_and_ages(self, controls: Controls, result: lc.Screening) -> tuple[str, Window]:
        has_ages = self.has_ages or result.age_bands
        if not (has_ages or result.alternatives):
            return "", ANY_AGE
        with controls.fold(_SCORE_AND_AGES):
            score = self._choose_score(controls, result)
            return score, _choose_ages(controls, result.age_bands) if has_ages else ANY_AGE

    def _choose_score(self, controls: Controls, result: lc.Screening) -> str:
        """One of the alternatives, or "" for the main score."""
        if not result.alternatives:
            return ""
        names = {self.main_score_stored_as or self.details.score: self.details.score}
        names |= {name: self.details.name_of(name) for name in result.alternatives}
        score = controls.choice("invite_by", "Invite by", names)
        return score if score in result.alternatives else ""


def _choose_ages(controls: Controls, bands: Sequence[tuple[float, float]]) -> Window:
    """Any ages; or, in a table of groups, those at which its `bands` start and end."""

    def choose(name: str, label: str, edges: list[float], hint: str | None = None) -> float | None:
        age: float | None
        if bands:
            options = {edge: f"{edge:g}" for edge in edges if edge.is_integer()}
            age = controls.choice(name, label, options, None, placeholder="Any", help=hint)
        else:
            age = controls.number(name, label, placeholder="Any", help=hint)
        return age

    hint = (
        "No one outside these ages is invited, and their cases count as missed. Each pinned scenario keeps"
        " the ages that it was pinned with."
    )
    return (
        choose("eligible_from", "Youngest age invited", [start for start, _ in bands], hint),
        choose("eligible_to", "Oldest age invited", [end - 1 for _, end in bands]),
    )


def _present_line(controls: Controls, result: lc.Screening, score: str, ages: Window) -> Line:
    stored = controls.value("line", None, lambda value: read_line(result, value) is not None)
    line = replace(read_line(result, stored) or _first_line(result.aged(*ages)), ages=ages)
    if line.score != score:  # another score starts at the same share, which makes a fair comparison
        return Line(score, "share", line.point(result).share.value, ages)
    return line


def _first_line(result: lc.Screening) -> Line:
    """A fifth of the people; or, where that would split a large tie, the nearest real threshold."""
    point = result.at(share=0.2)
    if not (sides := real_choices(result, point)):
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


def _lines_to_stop_at(result: lc.Screening, present: Line) -> list[Line]:
    """Each whole percent invited; or, where that would split a large tie, the real choices on either side."""
    eligible = round(present.rule(result).eligible_share, 9)
    by_share = {eligible: replace(present, by="share", value=1.0)}
    for whole in range(ceil(round(100 * eligible, 7))):
        line = replace(present, by="share", value=whole / 100)
        sides = real_choices(line.rule(result), line.point(result))
        for side in sides or ():
            if 0 < side.share.value < 1:
                real = replace(present, by="threshold", value=side.threshold)
                by_share.setdefault(round(side.share.value, 9), real)
        if not sides:
            by_share.setdefault(line.value, line)
    return [by_share[share] for share in sorted(by_share)]


def _type_line(controls: Controls, line: Line, result: lc.Screening) -> None:
    """Three views of one line: typing in any of them sets it, and the other two follow."""
    rule, point = line.rule(result), line.point(result)
    factor, unit = risk_unit(rule)
    threshold_label = f"Risk threshold ({unit.strip()})" if rule.absolute else "Score threshold"
    boxes = {
        "threshold": (threshold_label, factor, min(point.threshold, rule.thresholds[-1])),
        "share": ("People invited (%)", 100, point.share.value),
        "capture": ("Cases reached (%)", 100, point.capture.value),
    }

    def move(by: str, number: float) -> None:
        typed = float(f"{number / boxes[by][1]:.12g}")
        controls.set("line", Line(line.score, by, typed).stored)

    place = controls.form.place(gap="xsmall")
    for by, (label, factor, value) in boxes.items():
        key, is_share = f"{controls.scope}/line/{by}", by != "threshold" or rule.absolute
        beyond_the_eligible = by != "threshold" and point.invites_all
        shown = line.value if by == line.by and not beyond_the_eligible else value
        low, high = (0.0, float(factor)) if is_share else (None, None)
        look = {"min_value": low, "max_value": high, "step": 1.0}
        place.add(Field("reading", key, label, float(f"{factor * shown:.4g}"), partial(move, by), look=look))
