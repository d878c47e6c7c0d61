from lorenz_dashboard.methods.concentration.controls import choose
from lorenz_dashboard.run.page import run_page

run_page("concentration", choose)
