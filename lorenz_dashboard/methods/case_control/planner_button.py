"""The button that opens the screening planner on the same table, rows and model."""

from lorenz_core.proposal.parts import ACCEPT
from lorenz_dashboard.data_step.chooser import switch_source
from lorenz_dashboard.data_step.picker import Picker
from lorenz_dashboard.data_step.shaping import ROW_SETTINGS


def offer_planner(pick: Picker, prevalence: float | None) -> None:
    def hand_over() -> None:
        if prevalence:
            _hand_over_table(pick)
            _hand_over_model(pick, prevalence)

    pick.controls.form.button(
        "Plan screening with this model",
        hand_over,
        key="open/screening",
        opens="screening",
        icon="arrow_forward",
        disabled=not prevalence,
        help="Opens the screening planner." if prevalence else "Give the prevalence first.",
        width="stretch",
    )


def _hand_over_table(pick: Picker) -> None:
    visit, source = pick.controls.visit, pick.data.source
    if source.is_example:
        switch_source(visit, "screening", source.example)
        # The planner's pins and programme stay, but its rows must be this page's.
        rows = {
            name: value for name, value in pick.controls.effective.items() if name.startswith(ROW_SETTINGS)
        }
        visit.settings_of(f"screening:{pick.data.scope}").update(rows)
        return
    # An upload or a pasted table serves every page, filter and all, but each page has a grid of its own.
    visit.settings_of("screening:source")["tableless"] = False
    if source is visit.sources.get("grid/case_control"):
        visit.sources["grid/screening"] = source


def _hand_over_model(pick: Picker, prevalence: float) -> None:
    visit, scope = pick.controls.visit, f"screening:{pick.data.scope}"
    settings = visit.settings_of(scope)
    settings |= {
        name: choice.value for name, choice in pick.reading.choices.items() if choice.place != "extra"
    }
    settings |= {name: value for name, value in pick.controls.effective.items() if name.startswith(ACCEPT)}
    settings["prevalence"] = float(f"{100 * prevalence:.12g}")
    settings |= {"layout": "people", "scale": "score"} if pick["score"] else {"layout": "model"}
    visit.confirmed.add(scope)
