"""What the planner starts from, as a call on the core, with what that start assumes."""

from dataclasses import dataclass
from typing import Any

import streamlit as st

import lorenz_core as lc
from lorenz_dashboard.analysis.calls import Call, Data, col
from lorenz_dashboard.data_step import roles
from lorenz_dashboard.data_step.prepare import ROW_SETTINGS
from lorenz_dashboard.methods.shared.counts import Counts, guess_layout
from lorenz_dashboard.methods.shared.model import Model, choose_model
from lorenz_dashboard.paths import PAGES
from lorenz_dashboard.run.page import Page
from lorenz_dashboard.widgets.controls import stored

_LAYOUTS = {
    "people": "A risk or score for each person",
    "groups": "Cases and population by group",
    "model": "Cases, controls and predictors",
}
_SCALES = {
    "risk": "A risk, from 0 to 1",
    "percent": "A risk in percent",
    "relative": "A relative risk",
    "score": "A score: higher is invited first",
}
_ASSUMES = {
    "people": "The people in the table are taken to stand for your population.",
    "groups": (
        "Everyone in a group is given its rate as their risk, and is invited with it. Cases over person-years"
        " give the risk in one year."
    ),
    "model": (
        "The controls are taken to stand for the healthy in your population. The model is judged on the rows"
        " that it was fitted to, which flatters it: the case-control page's validated Gini shows by how much."
    ),
}


@dataclass(frozen=True)
class Start:
    call: Call
    score: str = "risk"
    groups: str | None = None
    assumes: tuple[lc.Note, ...] = ()
    steps: tuple[Call, ...] = ()
    labels: str | None = None
    fitted: bool = False


def choose_start(page: Page) -> Start:
    pick, controls = page.pick, page.controls
    if page.tableless:
        figure = controls.choice(
            "published", "The paper gives", {"auc": "An AUC", "gini": "A population Gini"}, style="buttons"
        )
        value = controls.number(
            figure, "AUC" if figure == "auc" else "Gini", 0.75 if figure == "auc" else 0.45, step=0.01
        )
        return Start(
            Call(
                "screening_from_auc",
                prevalence=controls.percent("prevalence", "Prevalence", 4),
                **{figure: value},
            )
        )

    guess = "groups" if guess_layout(pick) == "counts" else "people" if pick.guess(roles.SCORE) else "model"
    layout = controls.choice("layout", "The table holds", _LAYOUTS, guess)
    score, outcome, case, weights, scale, labels = "risk", None, None, None, None, None
    if layout == "groups":
        counts = Counts(
            pick.column("cases", "Cases", roles.CASES),
            pick.column("population", "Population", roles.POPULATION),
            "people",
        )
        labels = pick.optional("group", "Group name", roles.GROUP, help="Rows with the same name are summed.")
    elif layout == "model":
        model = choose_model(pick, ready=False)
        outcome, case = model.outcome, model.case
    else:
        score = pick.column("score", "Risk or score", roles.SCORE)
        column = pick.profiles.get(score)
        evident = "risk" if column and column.low >= 0 and column.high <= 1 else None
        question = "Is it a risk, a percentage or a score?"
        scale = pick.need(
            controls.choice("scale", question, _SCALES, evident, placeholder="Choose"), question
        )
        outcome = pick.optional("outcome", "Outcome, if known", roles.NAMED_OUTCOME)
        case = pick.case(outcome or "")
    prevalence = controls.percent(
        "prevalence",
        "Prevalence in your population",
        placeholder="Needed" if layout == "model" else "As in the table",
    )
    if layout == "model":
        pick.need(prevalence, "Prevalence in your population")

    with st.expander("Other scores, subgroups and weights"):
        steps = counts.summed(pick, labels) if layout == "groups" else ()
        # After summing, only the group's own name is left to rank or compare by.
        out = [name for name in pick.profiles if name != labels] if steps else [outcome, score]
        others = pick.columns(
            "alternatives",
            "Other scores to compare",
            but=out,
            help="Such as age alone. Higher values are invited first.",
        )
        groups = None if steps else pick.optional("groups", "Check fairness across", roles.SUBGROUP)
        if layout == "people":
            weights = pick.optional("weights", "Sampling weights", roles.WEIGHTS)
        shrink = layout != "groups" or controls.switch("shrink", "Correct the rates for chance", True)
    shared: dict[str, Any] = {
        "prevalence": prevalence,
        "alternatives": Data(tuple(others)) if others else None,
        "groups": col(groups),
    }
    if layout == "groups":
        call = Call(
            "screening_groups",
            counts.cases,
            Data(counts.population),
            labels=col(labels),
            shrink=shrink,
            **shared,
        )
    elif layout == "model":
        risks = Call(
            "case_control", Data(), **model.keywords, prevalence=prevalence, resamples=0, attribute="risks"
        )
        call = Call("screening", risks, col(outcome), case=case, **shared)
    else:
        call = Call(
            "screening", Data(score), col(outcome), weights=col(weights), scale=scale, case=case, **shared
        )
    return Start(
        call,
        score if score not in others else "main risk",
        groups,
        (lc.Note("assumes", _ASSUMES[layout]),),
        steps,
        labels,
        layout == "model",
    )


def offer_planner(page: Page, model: Model, prevalence: float | None) -> None:
    """The case-control page's button, which opens the planner on the same table, rows and model."""
    hint = "Opens the screening planner." if prevalence else "Give the prevalence first."
    if not st.button(
        "Plan screening with this model",
        icon=":material/arrow_forward:",
        disabled=not prevalence,
        help=hint,
        width="stretch",
    ):
        return
    settings = stored(f"screening:{page.scope}")
    if page.source.example:  # the planner's pins and programme stay, but its rows must be this page's
        settings |= {
            name: value for name, value in page.controls.effective.items() if name.startswith(ROW_SETTINGS)
        }
    settings |= {
        "outcome": model.outcome,
        f"case.{model.outcome}": model.case,
        "prevalence": float(f"{100 * (prevalence or 0):.12g}"),
    }
    if model.score:
        settings |= {"layout": "people", "score": model.score, "scale": "score"}
    else:
        settings |= {"layout": "model", "predictors": model.predictors, "categorical": model.categorical}
    stored("screening:source").update(
        {"tableless": False} | ({"example": page.source.example} if page.source.example else {})
    )
    st.switch_page(PAGES / "screening.py")
