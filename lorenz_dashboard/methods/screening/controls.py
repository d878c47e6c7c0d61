"""The side panel of the screening planner."""

from dataclasses import replace

import lorenz_core as lc
from lorenz_dashboard.analysis.compute import Analysis
from lorenz_dashboard.data_step.boundaries import choose_map
from lorenz_dashboard.data_step.picker import Picker
from lorenz_dashboard.forms.controls import Controls
from lorenz_dashboard.methods.contract import Setup, choose_level

from . import report
from .adjusted import stored_score_name
from .details import Details
from .line_controls import LineSlider
from .risk_controls import Folds, choose_risks
from .scenarios import MADE_UP, ChosenLines


def choose(pick: Picker) -> Setup[lc.Screening, Details, ChosenLines]:
    controls, form = pick.controls, pick.controls.form
    rule_place, needed = form.place_for_later(), form.place()
    programme, costs = form.fold("Your programme"), form.fold("Your costs", expanded=True)
    more = form.fold("More options")
    with controls.into(programme):
        settings = _choose_programme(controls)
    with controls.into(costs):
        currency = _choose_currency(controls)
        settings |= _choose_costs(controls)
    folds = Folds(programme, more.place())
    with controls.into(more):
        level = choose_level(pick)
    with controls.into(needed):
        risks = choose_risks(pick, level, folds)
    stored_as = stored_score_name(risks.details.basis) if risks.details.basis else ""
    return Setup(
        analysis=Analysis(risks.call, risks.steps, level=level, resampled=False),
        details=replace(risks.details, currency=currency),
        slider=LineSlider(
            settings,
            risks.details,
            rule_place,
            has_ages=bool(risks.details.ages),
            main_score_stored_as=stored_as,
        ),
        build_report=report.build,
        standard=risks.standard,
        map=choose_map(pick, risks.details.labels, split=None)
        if risks.details.risks_from == "groups"
        else None,
    )


def _choose_programme(controls: Controls) -> dict[str, float]:
    """The settings of a Programme other than its costs, by name."""
    settings = {
        "population": controls.number(
            "population_size", "People who could be invited", 100_000, step=10_000.0
        )
    }
    shares = {
        "uptake": ("Invited who come", "The share of the people invited who come to be tested (uptake)."),
        "sensitivity": ("Test sensitivity", "The share of people with the disease who test positive."),
        "specificity": ("Test specificity", "The share of healthy people who test negative."),
    }
    for name, (label, hint) in shares.items():
        settings[name] = controls.percent(name, label, round(100 * MADE_UP[name]), help=hint)
    return settings


def _choose_currency(controls: Controls) -> str:
    return " ".join(controls.text("currency", "Currency", placeholder="Such as £, US$ or kr").split())


def _choose_costs(controls: Controls) -> dict[str, float]:
    costs = {"invitation_cost": "an invitation", "test_cost": "a test", "follow_up_cost": "a follow-up"}
    return {name: controls.number(name, f"Cost of {item}", MADE_UP[name]) for name, item in costs.items()}
