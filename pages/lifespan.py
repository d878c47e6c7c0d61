from typing import Any

import streamlit as st

from lorenz_dashboard.analysis.calls import Analysis, Call, Data, Each, col
from lorenz_dashboard.data_step import roles
from lorenz_dashboard.methods.lifespan.report import report
from lorenz_dashboard.methods.shared.counts import choose_bands, choose_per
from lorenz_dashboard.run.page import Page

page = Page("lifespan")
pick, controls = page.pick, page.controls
LAYOUTS = {"deaths": "Deaths and population", "rates": "Death rates", "table": "A ready life table"}
extras: dict[str, Call] = {}

with st.sidebar:
    layout = controls.choice(
        "layout",
        "The table holds",
        LAYOUTS,
        pick.first({"table": roles.SURVIVORS, "deaths": roles.POPULATION, "rates": roles.DEATH_RATE})
        or "deaths",
    )
    age, end, _ = choose_bands(pick, ends_needed=False)
    population, per = None, None
    if layout == "table":
        survivors = pick.column("survivors", "Survivors (lx)", roles.SURVIVORS)
        kinds = {"years_lived": "Years lived (Lx)", "expectancy": "Expectancy (ex)"}
        kind = controls.choice(
            "with",
            "With its",
            kinds,
            "years_lived" if pick.guess(roles.YEARS_LIVED) else "expectancy",
            style="buttons",
        )
        years: dict[str, Any] = {
            kind: Data(
                pick.column(
                    kind, kinds[kind], roles.YEARS_LIVED if kind == "years_lived" else roles.EXPECTANCY
                )
            )
        }
    elif layout == "rates":
        deaths, per = pick.column("rate", "Death rate", roles.DEATH_RATE), choose_per(pick)
    else:
        deaths, population = (
            pick.column("deaths", "Deaths", roles.DEATHS),
            pick.column("population", "Population or person-years", roles.POPULATION),
        )
    period = pick.optional(
        "period", "Period", roles.YEAR, help="The curve shows one period, and a section compares them all."
    )
    periods = pick.levels(period, most=1000)
    shown = controls.choice("shown", "Period shown", periods, periods[-1]) if periods else None
    shared: dict[str, Any] = {
        "from_age": controls.number("from_age", "Count from age", 0, step=5.0) or None,
        "age_to": end,
    }
    split = pick.split()
    if layout != "table":
        with st.expander("Causes of death"):
            causes = pick.columns("causes", "Causes to remove, one at a time", but=pick.used, counted=False)
            hint = "Needed when the causes are rates and the deaths are counts."
            total = pick.optional(
                "all_causes",
                "All causes, in the same unit",
                roles.ALL_CAUSES,
                counted=False,
                placeholder="The deaths column",
                help=hint,
            )
    with st.expander("More options"):
        if layout != "table":
            shared["ax"] = col(
                pick.optional(
                    "ax",
                    "Years lived in the band by those who die (ax)",
                    roles.AX,
                    placeholder="Half the band",
                )
            )
        level = page.level()

if layout == "table":
    call = Call("lifespan_from_table", age, Data(survivors), **years, **shared)
elif layout == "rates":
    call = Call("lifespan_from_rates", age, Data(deaths), per=per, **shared)
else:
    call = Call("lifespan_lorenz", age, Data(deaths), col(population), **shared)
steps = (Call("filter_rows", Data(), {period: [shown]}, attribute="frame"),) if shown else ()
if layout != "table" and causes:
    extras["causes"] = Call(
        "eliminate_causes",
        age,
        Data(deaths),
        col(population),
        Data(tuple(causes)),
        all_causes=col(total),
        per=per,
        **shared,
    )
if period and len(periods) > 1:
    extras["periods"] = Call("compare_lifespans", Each(period, call))
analysis = Analysis(call, steps, split, extras, level, extras_after_steps=("causes",))
page.show(analysis, report, page.top_share("Share with the shortest lives"), pools=True, period=shown)
