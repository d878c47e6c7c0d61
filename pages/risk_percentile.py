from lorenz_dashboard.methods.risk_percentile.controls import choose
from lorenz_dashboard.run.page import run_page

run_page("risk_percentile", choose)
