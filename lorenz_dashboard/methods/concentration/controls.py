"""The side panel and the slider of the concentration page."""

from collections.abc import Sequence

import lorenz_core as lc
from lorenz_dashboard.analysis.calls import Call, Data, optional_column
from lorenz_dashboard.analysis.compute import Analysis
from lorenz_dashboard.data_step import roles
from lorenz_dashboard.data_step.boundaries import choose_map
from lorenz_dashboard.data_step.codes import define_case
from lorenz_dashboard.data_step.columns import Picker
from lorenz_dashboard.forms.controls import Controls
from lorenz_dashboard.methods.contract import Scale, Setup, ShareSlider, choose_level
from lorenz_dashboard.methods.shared.adjusting import choose_adjustment
from lorenz_dashboard.methods.shared.counts import (
    LAYOUTS,
    Counts,
    choose_layout_counts,
    guess_layout_or_expected,
)
from lorenz_dashboard.methods.shared.design import warn_of_design
from lorenz_dashboard.methods.shared.estimates import ESTIMATES_LAYOUT, guess_estimates
from lorenz_dashboard.methods.shared.row_counts import choose_row_counts
from lorenz_dashboard.methods.shared.survey import choose_survey

from . import estimates, groups_report, people_report
from .shared_report import Position, Ranked

_LAYOUTS = LAYOUTS | {"people": "One person"}
GroupsSetup = Setup[lc.GroupedConcentration, groups_report.Details, Position]
PeopleSetup = Setup[lc.Concentration, people_report.Details, Position]


class _EndSlider:
    """A share at the end of the ranking where the cases gather. All groups of a split use the same end."""

    def scale(self, controls: Controls, results: Sequence[Ranked]) -> Scale[Position]:
        low_end = sum(result.index.value for result in results) < 0
        shares = ShareSlider("Share at that end of the ranking").scale(controls, results)
        return shares.with_positions(lambda share: Position(share, low_end))


def choose(pick: Picker) -> GroupsSetup | PeopleSetup | estimates.EstimatesSetup:
    guess = guess_estimates(pick) or guess_layout_or_expected(pick) or "people"
    layout = pick.layout("layout", "Each row holds", _LAYOUTS | ESTIMATES_LAYOUT, guess)
    if layout == "estimates":
        return estimates.choose(pick, _EndSlider())
    if layout == "people":
        return _choose_people(pick)
    return _choose_groups(pick, choose_layout_counts(pick, layout))


def _choose_groups(pick: Picker, counts: Counts) -> GroupsSetup:
    exposure = pick.column("exposure", "Exposure to rank by", roles.RANK)
    order = pick.order(exposure)
    split = pick.split()
    adjustment = choose_adjustment(pick, counts, exposure, split)
    with pick.controls.fold("More options"):
        labels = None
        if pick.is_unique(exposure) and not adjustment:
            labels = pick.optional("labels", "Level names", roles.LEVEL_NAMES)
        reference = pick.controls.optional(
            "reference", "Reference level for ratios", pick.levels(exposure), placeholder="The lowest"
        )
        level = choose_level(pick)
    if adjustment:
        call = Call(lc.standardized_concentration, adjustment.rates(level), order=order, reference=reference)
    else:
        call = Call(
            lc.grouped_concentration,
            counts.cases,
            Data(counts.population),
            exposure=Data(exposure),
            labels=optional_column(labels),
            denominator=counts.denominator,
            order=order,
            reference=reference,
        )
    return Setup(
        analysis=Analysis(call, split=split, level=level),
        details=groups_report.Details(
            exposure,
            person_time=counts.denominator == "person-time",
            basis=adjustment.basis if adjustment else None,
        ),
        slider=_EndSlider(),
        build_report=groups_report.build,
        map=choose_map(pick, exposure, labels, split=split),
        rows=counts.rows_by(exposure, split, adjust_for=adjustment.keys if adjustment else ()),
        standard=adjustment.table if adjustment else None,
    )


def _choose_people(pick: Picker) -> PeopleSetup:
    counts = choose_row_counts(pick, weights="weights")
    outcome = pick.column("outcome", "Outcome", roles.OUTCOME, help="Yes or no, or an amount such as a cost.")
    case = define_case(pick, outcome, may_be_amount=True)
    warn_of_design(pick, follow_up=bool(outcome) and pick.profiles[outcome].binary, repeats=not counts)
    exposure = pick.column("exposure", "Exposure to rank by", roles.RANK)
    order = pick.order(exposure)
    # The split stands above the survey design, but is chosen after it, from the columns left over.
    split_place = pick.controls.form.place()
    survey = choose_survey(pick, counts)
    with pick.controls.into(split_place):
        split = pick.split()
    with pick.controls.fold("More options"):
        predictors = pick.columns("predictors", "Split the index among predictors", but=[outcome, split])
        categorical = pick.categorical("categorical", predictors)
        bounds = _choose_bounds(pick, outcome)
        level = choose_level(pick)
    call = Call(
        lc.concentration,
        Data(outcome),
        Data(exposure),
        weights=survey.weights,
        strata=survey.strata,
        clusters=survey.clusters,
        counts=optional_column(counts),
        sampled_from=survey.sampled_from,
        bounds=bounds,
        case=case,
        order=order,
        predictors=Data(tuple(predictors)) if predictors else None,
        categorical=categorical,
    )
    return Setup(
        analysis=Analysis(call, split=split, level=level),
        details=people_report.Details(exposure, outcome),
        slider=_EndSlider(),
        build_report=people_report.build,
    )


def _choose_bounds(pick: Picker, outcome: str) -> tuple[float, float] | None:
    if not outcome or pick.profiles[outcome].binary:
        return None
    ends = pick.pair("bounds", "Lowest possible outcome", "Highest possible outcome")
    return (ends[0], ends[1]) if ends else None
