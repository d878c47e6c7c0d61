"""The least that Streamlit can do to show a Plotly curve: the peer for the time to load a page."""

import streamlit as st

st.plotly_chart({"data": [{"x": [0, 1], "y": [0, 1]}]})
