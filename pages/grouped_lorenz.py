import streamlit as st

from lorenz_dashboard.analysis.calls import Analysis, Call, Data, col
from lorenz_dashboard.data_step import roles
from lorenz_dashboard.methods.grouped_lorenz import report as grouped
from lorenz_dashboard.methods.grouped_lorenz import values_report as values
from lorenz_dashboard.methods.shared.counts import choose_counts, guess_layout
from lorenz_dashboard.run.page import Page

page = Page("grouped_lorenz")
pick = page.pick
LAYOUTS = {"counts": "Cases and population", "rates": "A rate and population", "values": "One value"}

with st.sidebar:
    layout = page.controls.choice("layout", "Each row holds", LAYOUTS, guess_layout(pick) or "values")
    if layout == "values":
        value = pick.column("value", "Value", roles.VALUE)
        weights = pick.optional("weights", "Sampling weights", roles.WEIGHTS)
    else:
        counts = choose_counts(pick, rates=layout == "rates")
        group = pick.optional("group", "Group name", roles.GROUP, help="Rows with the same name are summed.")
    split = pick.split()
    with st.expander("More options"):
        steps = () if layout == "values" else counts.summed(pick, group)
        level = page.level()

if layout == "values":
    analysis = Analysis(Call("lorenz", Data(value), weights=col(weights)), split=split, level=level)
    page.show(analysis, values.report, page.top_share("Share with the highest values"), value=value)
else:
    call = Call(
        "grouped_lorenz",
        counts.cases,
        Data(counts.population),
        labels=col(group),
        denominator=counts.denominator,
    )
    slider = page.top_share("Share at the highest rates")
    page.show(
        Analysis(call, steps, split, level=level),
        grouped.report,
        slider,
        pools=True,
        denominator=counts.denominator,
    )
