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
from lorenz_dashboard.methods.shared.adjusting import choose_adjustment
from lorenz_dashboard.methods.shared.counts import cases_of, is_person_time
from lorenz_dashboard.methods.shared.estimates import errors_of
from lorenz_dashboard.methods.shared.survey import sampled_from

from .details import Details, Position, Result
from .report import build

PageSetup = Setup[Result, Details, Position]


class _EndSlider:
    """A share at the end of the ranking where the cases gather. All groups of a split use the same end."""

    def scale(self, controls: Controls, results: Sequence[Result]) -> Scale[Position]:
        low_end = sum(result.index.value for result in results) < 0
        shares = ShareSlider("Share at that end of the ranking").scale(controls, results)
        return shares.with_positions(lambda share: Position(share, low_end))


def choose(pick: Picker) -> PageSetup:
    pick.show("split")
    if pick["layout"] == "estimates":
        return _of_estimates(pick)
    return _of_people(pick) if pick["layout"] == "people" else _of_counts(pick)


def _of_counts(pick: Picker) -> PageSetup:
    exposure, order, split = pick["exposure"], pick["order"], pick["split"]
    adjustment = choose_adjustment(pick, exposure, has_funnel=True)
    with pick.controls.fold("More options"):
        pick.show("labels")
        reference = pick.controls.optional(
            "reference", "Reference level for ratios", pick.reading.levels(exposure), placeholder="The lowest"
        )
        level = choose_level(pick)
    if adjustment:
        call = Call(lc.standardized_concentration, adjustment.rates(level), order=order, reference=reference)
        details = Details(exposure, unit=EXPECTED, basis=adjustment.basis)
    else:
        details = Details(exposure, unit="person-time" if is_person_time(pick) else "people")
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
    return Setup(
        analysis=Analysis(call, split=split, level=level),
        details=details,
        slider=_EndSlider(),
        build_report=build,
        map=choose_map(pick, exposure, pick["labels"], split=split),
        standard=adjustment.table if adjustment else None,
        reference=adjustment.reference_table if adjustment else None,
    )


def _of_people(pick: Picker) -> PageSetup:
    bounds, predictors, replicates = None, pick["predictors"], pick["replicate_weights"]
    with pick.controls.fold("More options"):
        pick.show("predictors", "categorical")
        if not pick.profiles[pick["outcome"]].binary:
            bounds = pick.pair("bounds", "Lowest possible outcome", "Highest possible outcome")
        level = choose_level(pick)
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
    return Setup(
        analysis=Analysis(call, split=pick["split"], level=level),
        details=Details(pick["exposure"], pick["outcome"]),
        slider=_EndSlider(),
        build_report=build,
    )


def _of_estimates(pick: Picker) -> PageSetup:
    with pick.controls.fold("More options"):
        pick.show("labels")
        level = choose_level(pick)
    call = Call(
        lc.concentration_of_estimates,
        pick.column("estimate"),
        pick.column("population"),
        exposure=pick.column("exposure"),
        labels=pick.optional_column("labels"),
        order=pick["order"],
        **errors_of(pick),
    )
    return Setup(
        analysis=Analysis(call, split=pick["split"], level=level, resampled=False),
        details=Details(pick["exposure"], pick["estimate"]),
        slider=_EndSlider(),
        build_report=build,
        map=choose_map(pick, pick["exposure"], pick["labels"], split=pick["split"]),
    )
