from lorenz_dashboard.run.page import run_page

run_page("lifespan")
