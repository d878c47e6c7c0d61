import streamlit as st

from lorenz_dashboard.analysis.calls import Analysis, Call, Data, col
from lorenz_dashboard.data_step import roles
from lorenz_dashboard.methods.concentration.report import grouped_report, people_report
from lorenz_dashboard.methods.shared.counts import choose_counts, guess_layout
from lorenz_dashboard.run.page import Page

page = Page("concentration")
pick, controls = page.pick, page.controls
LAYOUTS = {"counts": "Cases and population", "rates": "A rate and population", "people": "One person"}
slider = page.top_share("Share at that end of the ranking")

with st.sidebar:
    layout = controls.choice("layout", "Each row holds", LAYOUTS, guess_layout(pick) or "people")
    if layout == "people":
        outcome = pick.column(
            "outcome", "Outcome", roles.OUTCOME, help="Yes or no, or an amount such as a cost."
        )
        case = pick.case(outcome)
    else:
        counts = choose_counts(pick, rates=layout == "rates")
    exposure = pick.column("exposure", "Exposure to rank by", roles.RANK)
    order = pick.order(exposure)

if layout == "people":
    with st.sidebar:
        split_place = st.container()
        with st.expander("Survey design"):
            weights = pick.optional("weights", "Sampling weights", roles.WEIGHTS)
            strata = pick.optional("strata", "Strata", roles.STRATA)
            clusters = pick.optional("clusters", "Clusters", roles.CLUSTERS)
        with split_place:
            split = pick.split()
        with st.expander("More options"):
            predictors = pick.columns("predictors", "Split the index among predictors", but=[outcome, split])
            categorical = pick.categorical("categorical", predictors)
            bounds = None
            if outcome and not pick.profiles[outcome].binary:
                bounds = pick.pair("bounds", "Lowest possible outcome", "Highest possible outcome")
            level = page.level()
    call = Call(
        "concentration",
        Data(outcome),
        Data(exposure),
        weights=col(weights),
        strata=col(strata),
        clusters=col(clusters),
        bounds=bounds,
        case=case,
        order=order,
        predictors=Data(tuple(predictors)) if predictors else None,
        categorical=categorical,
    )
    page.show(
        Analysis(call, split=split, level=level),
        people_report,
        slider,
        exposure=exposure,
        outcome=outcome,
    )
else:
    with st.sidebar:
        split = pick.split()
        with st.expander("More options"):
            labels = (
                pick.optional("labels", "Level names", roles.LEVEL_NAMES)
                if pick.is_unique(exposure)
                else None
            )
            reference = controls.optional(
                "reference", "Reference level for ratios", pick.levels(exposure), placeholder="The lowest"
            )
            level = page.level()
    call = Call(
        "grouped_concentration",
        counts.cases,
        Data(counts.population),
        exposure=Data(exposure),
        labels=col(labels),
        denominator=counts.denominator,
        order=order,
        reference=reference,
    )
    page.show(
        Analysis(call, split=split, level=level),
        grouped_report,
        slider,
        pools=True,
        exposure=exposure,
        denominator=counts.denominator,
    )
