from lorenz_dashboard.methods.screening.controls import choose
from lorenz_dashboard.run.page import run_page

run_page("screening", choose)
