"""Entry point for `streamlit run app.py`. The pages are chosen in lorenz_dashboard/shell.py."""

import streamlit as st
from starlette.middleware import Middleware

from lorenz_dashboard.paths import SHELL
from lorenz_dashboard.server.address import HealthAtRoot
from lorenz_dashboard.server.lifespan import lifespan
from lorenz_dashboard.server.startup import QuickStart

app = st.App(SHELL, lifespan=lifespan, middleware=[Middleware(HealthAtRoot), Middleware(QuickStart)])
