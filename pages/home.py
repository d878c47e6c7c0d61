from lorenz_dashboard.run.home import run_home

run_home()
