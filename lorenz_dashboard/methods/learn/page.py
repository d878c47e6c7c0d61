"""One run of the Learn page."""

from functools import cache, partial

import streamlit as st

from lorenz_dashboard.forms.controls import Controls
from lorenz_dashboard.reports.browser.payload import Payload, drawing, track_payload
from lorenz_dashboard.reports.track import Stop, Track
from lorenz_dashboard.widgets import links
from lorenz_dashboard.widgets.explorer import show_explorer, show_main_figure
from lorenz_dashboard.widgets.form import drawn
from lorenz_dashboard.widgets.messages import guarded
from lorenz_dashboard.widgets.results import show_blocks
from lorenz_dashboard.widgets.text import escape_markdown

from . import ages, building, curves, evidence
from .districts import current_districts, edit_districts
from .lesson import Lesson, Scene

LESSONS = dict(enumerate((building.LESSON, *curves.LESSONS, *evidence.LESSONS, ages.LESSON), start=1))


def show_page() -> None:
    controls = links.linked_controls("learn")
    titles = {number: f"{number} · {lesson.title}" for number, lesson in LESSONS.items()}
    with st.container(horizontal=True, vertical_alignment="center", gap="medium"):
        st.title("Learn", anchor=False, width="content")
        with drawn() as form, controls.into(form):
            number = controls.choice(
                "lesson", "Lesson", titles, style="buttons", label_visibility="collapsed", wrap=True
            )
    lesson = LESSONS[number]
    st.markdown(escape_markdown(lesson.idea))
    showing, asking = st.columns([7, 2], gap="small")
    with showing, guarded():
        show = _show_steps if lesson.edits_districts else _show_curve
        scene = show(lesson, controls, f"setting{number}")
        with asking, st.container(border=True):
            _ask(scene, number)
    links.publish(controls.changed)


def _show_steps(lesson: Lesson, controls: Controls, setting: str) -> Scene:
    """The student's own table, beside what each step makes of it."""
    words, picture = st.columns([2, 3], gap="small")
    cases, people = current_districts(controls)
    step = controls.value(setting, lesson.start, lambda value: value in lesson.options)
    try:  # The figure comes first, since the browser is slow to build an editable table.
        scene = lesson.scene(step, cases=cases, people=people)
        with picture:
            show_main_figure(scene.figure, "figure/learn")
    finally:  # A number that is refused can still be corrected.
        with words:
            edit_districts(controls)
            with drawn() as form, controls.into(form):
                controls.choice(setting, lesson.move, lesson.options, lesson.start, style="slider")
    with words:
        st.markdown(f"**{escape_markdown(scene.finding)}**")
        show_blocks([*scene.readouts, *filter(None, [scene.table])], "learn", 2)
    return scene


def _show_curve(lesson: Lesson, controls: Controls, setting: str) -> Scene:
    """The figure and its words follow a drag in the browser. The scene is the one where it was let go."""
    at = lesson.options.index(controls.value(setting, lesson.start, lambda value: value in lesson.options))
    show_explorer(_every_setting(lesson) | {"at": at}, f"curve/{setting}", partial(controls.set, setting))
    return lesson.scene(lesson.options[at])


@cache
def _every_setting(lesson: Lesson) -> Payload:
    stops = []
    for option in lesson.options:
        scene, text = lesson.scene(option), option if isinstance(option, str) else f"{option:,}"
        figure = scene.figure
        stops.append(
            Stop(
                option,
                text,
                scene.finding,
                scene.aside,
                readouts=scene.readouts,
                marks=figure.marks,
                figure=figure,
            )
        )
    figures = {"figure": drawing(figure, main=True), "companion": None}
    return track_payload(Track(lesson.move, stops), figures) | {"invitation": lesson.invitation}


def _ask(scene: Scene, number: int) -> None:
    st.markdown(f"**{escape_markdown(scene.question)}**")
    # A new setting is a new question, so the last answer goes.
    asked = f"{number}/{scene.answer:.6g}"
    answer = st.number_input(
        "Your answer", value=None, format="%g", key=f"answer/{asked}", placeholder="Type it, then Enter"
    )
    if answer is not None and abs(answer - scene.answer) <= scene.tolerance:
        st.success(escape_markdown(f"Right. {scene.working}"))
    elif answer is not None:
        st.warning(f"Not yet: that is too {'high' if answer > scene.answer else 'low'}.")
    if st.toggle("Show the answer", key=f"reveal/{asked}"):
        st.info(escape_markdown(scene.working))
