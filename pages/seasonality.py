from lorenz_dashboard.methods.seasonality.controls import choose
from lorenz_dashboard.run.page import run_page

run_page("seasonality", choose)
