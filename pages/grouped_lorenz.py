from lorenz_dashboard.methods.grouped_lorenz.controls import choose
from lorenz_dashboard.run.page import run_page

run_page("grouped_lorenz", choose)
