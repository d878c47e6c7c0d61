import streamlit as st

from lorenz_dashboard.catalogue import PAGE_ENTRIES
from lorenz_dashboard.data_step.reopen import offer_reopen
from lorenz_dashboard.paths import PAGES

st.title("Lorenz Lab", anchor=False)
st.markdown(
    "How much of the disease falls in how small a part of the population, and how sure are we? "
    "Find the table that you have below. Each page opens on a worked example, and then takes yours."
)

with st.grid(4, min_column_width=270):
    for name, entry in PAGE_ENTRIES.items():
        with st.container(border=True, height="stretch", gap="xsmall"):
            st.markdown(f"**{entry.have}**")
            st.markdown(entry.question)
            st.page_link(
                PAGES / f"{name}.py", label=f":primary[**{entry.title}** →]", icon=f":material/{entry.icon}:"
            )

with st.container(width=560):
    offer_reopen()
st.caption(
    "Your table stays in this server's memory while you visit. It is never written to disk or sent elsewhere."
)
