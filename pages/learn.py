from dataclasses import replace

import streamlit as st

from lorenz_dashboard.methods.learn import curves, evidence
from lorenz_dashboard.methods.learn.districts import edit_districts
from lorenz_dashboard.widgets import links
from lorenz_dashboard.widgets.messages import guarded
from lorenz_dashboard.widgets.results import show_blocks, show_figure
from lorenz_dashboard.widgets.text import escape_markdown

LESSONS = dict(enumerate((*curves.LESSONS, *evidence.LESSONS), start=1))
controls = links.linked("learn")

st.title("Learn", anchor=False)
number = controls.choice(
    "lesson",
    "Lesson",
    {n: f"{n} · {each.title}" for n, each in LESSONS.items()},
    style="buttons",
    label_visibility="collapsed",
    wrap=True,
)
lesson = LESSONS[number]
st.markdown(escape_markdown(lesson.idea))
moving, picture, asking = st.columns([3, 4, 2.4], gap="medium")

with moving, guarded():
    table = edit_districts(controls) if lesson is curves.BUILD else []
    scene = lesson.scene(
        controls.choice(f"setting{number}", lesson.move, lesson.options, lesson.start, style="slider"), *table
    )
    show_blocks(scene.blocks, "learn", 2)
    with picture:
        show_figure(replace(scene.figure, height=470), "figure/learn")
    with asking, st.container(border=True):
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

links.publish(controls.changed)
