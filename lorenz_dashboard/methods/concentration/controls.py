"""The side panel and the slider of the concentration page."""

from collections.abc import Sequence

import lorenz_core as lc
from lorenz_dashboard.analysis.calls import Call, Data
from lorenz_dashboard.analysis.compute import Analysis
from lorenz_dashboard.data_step.boundaries import choose_map
from lorenz_dashboard.data_step.picker import Picker
from lorenz_dashboard.forms.controls import Controls
from lorenz_dashboard.methods.contract import Scale, Setup, ShareSlider, choose_level
from lorenz_dashboard.methods.shared.adjusted_report import EXPECTED
from lorenz_dashboard.methods.shared.adjusting import Adjustment, choose_adjustment
from lorenz_dashboard.methods.shared.counts import cases_of, unit_of
from lorenz_dashboard.methods.shared.estimates import errors_of
from lorenz_dashboard.methods.shared.survey import sampled_from

from .details import Details, Position, Result
from .report import build

Curve = tuple[Call[Result], Details]
"""What differs between the kinds of table: the call that makes the curve, and the words for it."""


class _EndSlider:
    """A share at the end of the ranking where the cases gather. All groups of a split use the same end."""

    def scale(self, controls: Controls, results: Sequence[Result]) -> Scale[Position]:
        low_end = sum(result.index.value for result in results) < 0
        shares = ShareSlider("Share at that end of the ranking").scale(controls, results)
        return shares.with_positions(lambda share: Position(share, low_end))


def choose(pick: Picker) -> Setup[Result, Details, Position]:
    of_people, of_estimates = pick["layout"] == "people", pick["layout"] == "estimates"
    exposure, split = pick["exposure"], pick["split"]
    pick.show("split")
    adjustment = None if of_people or of_estimates else choose_adjustment(pick, exposure, has_funnel=True)
    with pick.controls.fold("More options") as fold:
        above_the_level = fold.place()
        level = choose_level(pick)

    with pick.controls.into(above_the_level):
        if of_people:
            call, details = _of_people(pick)
        else:
            pick.show("labels")
            call, details = _of_estimates(pick) if of_estimates else _of_counts(pick, adjustment, level)
    return Setup(
        analysis=Analysis(call, split=split, level=level, resampled=not of_estimates),
        details=details,
        slider=_EndSlider(),
        build_report=build,
        map=None if of_people else choose_map(pick, exposure, pick["labels"], split=split),
        standard=adjustment.table if adjustment else None,
        reference=adjustment.reference_table if adjustment else None,
    )


def _of_counts(pick: Picker, adjustment: Adjustment | None, level: float) -> Curve:
    exposure, order = pick["exposure"], pick["order"]
    reference = pick.controls.optional(
        "reference", "Reference level for ratios", pick.reading.levels(exposure), placeholder="The lowest"
    )
    if adjustment:
        call = Call(lc.standardized_concentration, adjustment.rates(level), order=order, reference=reference)
        return call, Details(exposure, unit=EXPECTED, basis=adjustment.basis)
    call = Call(
        lc.grouped_concentration,
        cases_of(pick),
        pick.column("population"),
        exposure=pick.column("exposure"),
        labels=pick.optional_column("labels"),
        denominator=pick["denominator"],
        order=order,
        reference=reference,
    )
    return call, Details(exposure, unit=unit_of(pick))


def _of_people(pick: Picker) -> Curve:
    bounds, predictors, replicates = None, pick["predictors"], pick["replicate_weights"]
    pick.show("predictors", "categorical")
    if not pick.profiles[pick["outcome"]].binary:
        bounds = pick.pair("bounds", "Lowest possible outcome", "Highest possible outcome")
    call = Call(
        lc.concentration,
        pick.column("outcome"),
        pick.column("exposure"),
        weights=pick.optional_column("weights"),
        strata=pick.optional_column("strata"),
        clusters=pick.optional_column("clusters"),
        replicate_weights=Data(tuple(replicates)) if replicates else None,
        replicate_scale=pick["replicate_scale"],
        counts=pick.optional_column("row_counts"),
        sampled_from=sampled_from(pick),
        bounds=bounds,
        case=pick["case"],
        order=pick["order"],
        predictors=Data(tuple(predictors)) if predictors else None,
        categorical=pick["categorical"],
    )
    return call, Details(pick["exposure"], pick["outcome"])


def _of_estimates(pick: Picker) -> Curve:
    call = Call(
        lc.concentration_of_estimates,
        pick.column("estimate"),
        pick.column("population"),
        exposure=pick.column("exposure"),
        labels=pick.optional_column("labels"),
        order=pick["order"],
        **errors_of(pick),
    )
    return call, Details(pick["exposure"], pick["estimate"])
