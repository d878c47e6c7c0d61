from lorenz_dashboard.methods.case_control.controls import choose
from lorenz_dashboard.run.page import run_page

run_page("case_control", choose)
