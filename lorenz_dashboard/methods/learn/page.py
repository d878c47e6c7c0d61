"""One run of the Learn page."""

from dataclasses import replace
from functools import partial

import streamlit as st

from lorenz_dashboard.widgets import links
from lorenz_dashboard.widgets.controls import Controls
from lorenz_dashboard.widgets.explorer import show_figure
from lorenz_dashboard.widgets.messages import guarded
from lorenz_dashboard.widgets.results import show_blocks
from lorenz_dashboard.widgets.text import escape_markdown

from . import building, curves, evidence
from .districts import edit_districts
from .lesson import Scene

LESSONS = dict(enumerate((building.LESSON, *curves.LESSONS, *evidence.LESSONS), start=1))


def show_page() -> None:
    controls = links.linked_controls("learn")
    st.title("Learn", anchor=False)
    titles = {number: f"{number} · {lesson.title}" for number, lesson in LESSONS.items()}
    number = controls.choice(
        "lesson", "Lesson", titles, style="buttons", label_visibility="collapsed", wrap=True
    )
    st.markdown(escape_markdown(LESSONS[number].idea))
    moving, picture, asking = st.columns([3, 4, 2.4], gap="medium")
    with moving, guarded():
        scene = _choose_scene(controls, number)
        show_blocks(scene.blocks, "learn", 2)
        with picture:
            show_figure(replace(scene.figure, height=470), "figure/learn")
        with asking, st.container(border=True):
            _ask(scene, number)
    links.publish(controls.changed)


def _choose_scene(controls: Controls, number: int) -> Scene:
    lesson = LESSONS[number]
    scene_at = lesson.scene
    if lesson.edits_districts:
        cases, people = edit_districts(controls)
        scene_at = partial(lesson.scene, cases=cases, people=people)
    setting = controls.choice(f"setting{number}", lesson.move, lesson.options, lesson.start, style="slider")
    return scene_at(setting)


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
