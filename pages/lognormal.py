from lorenz_dashboard.methods.lognormal.controls import choose
from lorenz_dashboard.run.page import run_page

run_page("lognormal", choose)
