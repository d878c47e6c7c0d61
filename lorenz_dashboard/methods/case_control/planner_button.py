"""The button that opens the screening planner on the same table, rows and model."""

from lorenz_dashboard.data_step.chooser import switch_source
from lorenz_dashboard.data_step.codes import CODE_SETTINGS
from lorenz_dashboard.data_step.columns import Picker
from lorenz_dashboard.data_step.shaping import ROW_SETTINGS
from lorenz_dashboard.methods.shared.model import Model
from lorenz_dashboard.methods.shared.row_counts import COUNT_SETTINGS


def offer_planner(pick: Picker, model: Model, prevalence: float | None) -> None:
    def hand_over() -> None:
        if prevalence:
            _hand_over_table(pick)
            _hand_over_model(pick, model, prevalence)

    pick.controls.form.button(
        "Plan screening with this model",
        hand_over,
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


def _hand_over_model(pick: Picker, model: Model, prevalence: float) -> None:
    settings = pick.controls.visit.settings_of(f"screening:{pick.data.scope}")
    settings |= {
        "outcome": model.outcome,
        f"case.{model.outcome}": model.case,
        "prevalence": float(f"{100 * prevalence:.12g}"),
    }
    settings |= {
        name: value
        for name, value in pick.controls.effective.items()
        if name.startswith((*CODE_SETTINGS, *COUNT_SETTINGS))
    }
    if model.score:
        settings |= {"layout": "people", "score": model.score, "scale": "score"}
    else:
        settings |= {"layout": "model", "predictors": model.predictors, "categorical": model.categorical}
