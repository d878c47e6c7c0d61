"""Navigation: the script that Streamlit runs for every page."""

import streamlit as st

from lorenz_dashboard.catalogue import PAGE_ENTRIES
from lorenz_dashboard.paths import MARK, PAGES
from lorenz_dashboard.visit.background import dropping_unwanted_jobs
from lorenz_dashboard.widgets.leaving import show_loss, watch_for_leaving
from lorenz_dashboard.widgets.messages import guarded
from lorenz_dashboard.widgets.session import current_visit

st.set_page_config(page_icon=MARK, layout="wide", initial_sidebar_state=320)
st.logo(MARK, size="large")

menus = {"": [st.Page(PAGES / "home.py", title="Lorenz Lab", icon=":material/home:", default=True)]}
for name, entry in PAGE_ENTRIES.items():
    link = st.Page(PAGES / f"{name}.py", title=entry.title, icon=f":material/{entry.icon}:", url_path=name)
    menus.setdefault(entry.menu, []).append(link)

current = st.navigation(menus, position="top")
show_loss()
with dropping_unwanted_jobs(current_visit()), guarded():
    current.run()
watch_for_leaving()
