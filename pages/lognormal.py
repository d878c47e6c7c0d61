import streamlit as st

from lorenz_dashboard.analysis.calls import Analysis, Call, Data, col
from lorenz_dashboard.data_step import roles
from lorenz_dashboard.methods.lognormal.report import report
from lorenz_dashboard.methods.shared.counts import choose_bands
from lorenz_dashboard.run.page import Page

page = Page("lognormal")
pick, controls = page.pick, page.controls
extras = {}

with st.sidebar:
    lower, upper, band = choose_bands(pick)
    cases = pick.column("cases", "Cases", roles.CASES)
    split = pick.split()
    with st.expander("Population and cut ages"):
        hint = "Each band's own population or person-years. Its quartiles become the cut ages."
        population = pick.optional("population", "Population of each band", roles.BAND_POPULATION, help=hint)
        cuts = pick.pair("cuts", "Younger cut age", "Older cut age")
    with st.expander("Gini by group and year"):
        if period := pick.optional("period", "Year or period", counted=False):
            group = pick.optional("trend_group", "One line for each", counted=False)
            extras["trend"] = Call(
                "lognormal_trend", lower, upper, Data(cases), period=Data(period), group=col(group)
            )
    with st.expander("Count regression"):
        if predictors := pick.columns(
            "predictors", "Predictors of the rate", but=[cases, population], counted=False
        ):
            categorical = pick.categorical("categorical", predictors, default=[band])
            extras["regression"] = Call(
                "count_regression",
                Data(),
                cases=cases,
                predictors=predictors,
                population=population,
                categorical=categorical,
                references=pick.references("reference", predictors, categorical),
            )
    with st.expander("More options"):
        level = page.level()

call = Call("fit_lognormal", lower, upper, Data(cases), population=col(population), cuts=cuts)
page.show(
    Analysis(call, split=split, extras=extras, level=level),
    report,
    page.top_share("Oldest share of cases"),
    pools=True,
)
