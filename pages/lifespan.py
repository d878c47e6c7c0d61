from lorenz_dashboard.methods.lifespan.controls import choose
from lorenz_dashboard.run.page import run_page

run_page("lifespan", choose)
