import streamlit as st

import lorenz_core as lc
from lorenz_dashboard.analysis.calls import Analysis
from lorenz_dashboard.methods.screening.controls import choose_start
from lorenz_dashboard.methods.screening.line_controls import choose_plan, choose_programme, still_invented
from lorenz_dashboard.methods.screening.report import report
from lorenz_dashboard.run.page import Page

page = Page("screening")

with st.sidebar:
    start = choose_start(page)
    with st.expander("Your programme", expanded=True):
        programme, summary = choose_programme(page.controls)
    with st.expander("More options"):
        level = page.level()

page.show(
    Analysis(start.call, start.steps, level=level, resampled=False),
    report,
    lambda result: choose_plan(page.controls, result, lc.Programme(**programme), start.score),
    layout="planner",
    pools=bool(start.steps),
    score=start.score,
    groups=start.groups,
    labels=start.labels,
    fitted=start.fitted,
    assumes=[summary, *start.assumes],
    invented=still_invented(programme),
)
