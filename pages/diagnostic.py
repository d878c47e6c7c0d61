from lorenz_dashboard.methods.diagnostic.controls import choose
from lorenz_dashboard.run.page import run_page

run_page("diagnostic", choose)
