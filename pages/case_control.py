from typing import Any

import streamlit as st

from lorenz_dashboard.analysis.calls import Analysis, Call, Data
from lorenz_dashboard.methods.case_control.report import report
from lorenz_dashboard.methods.screening.controls import offer_planner
from lorenz_dashboard.methods.shared.model import choose_model
from lorenz_dashboard.run.page import Page

page = Page("case_control")
pick, controls = page.pick, page.controls
extras, holdout, references = {}, None, None

with st.sidebar:
    model = choose_model(pick)
    names = model.predictors
    hint = "Needed when the disease is not rare, since controls then differ from the population."
    prevalence = controls.percent("prevalence", "Prevalence in the population", help=hint, placeholder="Rare")
    offer_planner(page, model, prevalence)
    split = pick.split()
    if names:
        shared: dict[str, Any] = {
            "outcome": model.outcome,
            "case": model.case,
            "categorical": model.categorical,
        }
        with st.expander("Compare models"):
            if (
                controls.switch("ranked", "Rank the predictors by Gini", disabled=len(names) < 2)
                and names[1:]
            ):
                alone = {name: [name] for name in names}
                extras["ranked"] = Call(
                    "compare_models", Data(), models=alone, prevalence=prevalence, **shared
                )
            if (
                controls.switch(
                    "nested", "Add them step by step, in the order above", disabled=len(names) < 2
                )
                and names[1:]
            ):
                starts = controls.several(
                    "steps", "Start a new step at", names[1:], placeholder="Every predictor"
                )
                ends = [*sorted(map(names.index, starts or names[1:])), len(names)]
                steps = {
                    "+ " * bool(a) + ", ".join(names[a:b]): names[:b]
                    for a, b in zip([0, *ends], ends, strict=False)
                }
                extras["nested"] = Call(
                    "compare_models", Data(), models=steps, prevalence=prevalence, **shared
                )
            if subtype := pick.optional("subtype", "Subtype of each case"):
                extras["subtypes"] = Call(
                    "compare_subtypes", Data(), subtype=subtype, predictors=names, **shared
                )
    with st.expander("More options"):
        if names:
            references = pick.references("reference", names, model.categorical)
            holdout = pick.optional(
                "holdout", "Held-out sample", help="A yes/no column. Its yes rows only validate the fit."
            )
        level = page.level()

call = Call(
    "case_control", Data(), **model.keywords, prevalence=prevalence, references=references, holdout=holdout
)
page.show(Analysis(call, split=split, extras=extras, level=level), report, page.top_share(), held_out=holdout)
