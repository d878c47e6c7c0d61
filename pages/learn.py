from lorenz_dashboard.methods.learn.page import show_page

show_page()
