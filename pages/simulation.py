from lorenz_dashboard.methods.simulation.page import show_page

show_page()
