"""From a table to the study and the population that a risk percentile curve needs."""

import re
from collections.abc import Collection, Sequence

import numpy as np
import pandas as pd

from lorenz_core.checks import Floats, Rows, as_names, check_choice, check_share, pick
from lorenz_core.inputs import follow_up
from lorenz_core.inputs.people import outcome_rows, require_both
from lorenz_core.models.design import Design, build_design, patterns, predictor_columns
from lorenz_core.results import DataError, Note

from .dose_response import Study
from .population import Population, divide_by_median, divide_by_unit, from_percentiles

_PERSON = re.compile(r"id|pid|seqn|(person|patient|subject|participant)[ _.]?(id|no|number)?", re.IGNORECASE)


def study_rows(
    data: pd.DataFrame,
    names: dict[str, str | None],
    outcome: str,
    case: object,
    design: str,
    covariates: Sequence[str],
    categorical: Collection[str],
    person: str | None,
) -> Rows:
    """One complete row a person. `names` has any column for "exposure", "time", "entry", "per" and "age"."""
    check_choice(design, "the design", ("cohort", "case-control"))
    if names["time"] is not None and design != "cohort":
        raise DataError(
            "a case-control study has no follow-up time", 'Leave the time out, or choose "cohort".'
        )
    if names["entry"] is not None and names["time"] is None:
        raise DataError("an entry time needs an exit time", "Name the column for the end of follow-up.")
    taken = [outcome, names["exposure"], names["time"]]
    for name in (names["exposure"], names["time"]):
        if name is not None and taken.count(name) > 1:
            remedy = "The exposure, outcome and time each need their own column."
            raise DataError("it is chosen for two different roles", remedy, column=name)
    numbers, categories = predictor_columns(data, as_names(covariates), categorical, taken=taken)
    numbers |= {role: pick(data, name) for role, name in names.items() if name is not None}
    identifier = {} if person is None else {"person": pick(data, person)}
    rows = outcome_rows(pick(data, outcome), case, numbers, categories | identifier, may_be_blank=("person",))
    if "time" in rows:
        follow_up.check_times(rows)
    traits = [role for role in (*numbers, *categories) if role not in ("time", "entry")]
    if person is not None:
        follow_up.join_people(rows, _number_patterns(rows, traits))
    else:
        if names["entry"] is not None:
            follow_up.refuse_chained_rows(rows, _number_patterns(rows, traits))
        _note_repeated_identifiers(data, rows)
    if "time" in rows:
        follow_up.settle_empty_follow_up(rows)
        follow_up.require_followed_non_cases(rows)
        rows.require_some("outcome", "there are no cases at all")
    else:
        require_both(rows, "people without the disease")
    return rows


def _number_patterns(rows: Rows, roles: list[str]) -> Floats:
    """The same number for rows that agree in all these roles."""
    return patterns(np.column_stack([pd.factorize(rows[role])[0] for role in roles]).astype(float))[0]


def _note_repeated_identifiers(data: pd.DataFrame, rows: Rows) -> None:
    for name, column in data.items():
        if _PERSON.fullmatch(str(name)) and name not in rows.names.values():
            known = column[rows.kept].dropna()
            if 2 < (people := known.nunique()) < len(known):
                remedy = "choose it as the identifier" if "time" in rows else "keep one row for each"
                message = (
                    f'"{name}" has {people:,} values in {len(known):,} rows, yet each row is counted as a'
                    f" person. If it identifies people, {remedy}."
                )
                rows.notes.append(Note("repeated-identifier", message, "warning", (str(name),)))


def populations(rows: Rows, standard: Rows | None, case_control: bool) -> tuple[Floats, Population | None]:
    """Pre-adjust the exposures. Returns which study rows stand for the population, and the standard one."""
    counted = rows["outcome"] == 0 if case_control else np.ones(len(rows), dtype=bool)
    tables = [rows] if standard is None else [rows, standard]
    for table in tables:
        divide_by_unit(table)
    if "age" in rows:
        divide_by_median(tables, tables[-1], counted.astype(float) if standard is None else standard["mass"])
    if np.ptp(rows["exposure"][counted]) == 0:
        cause = f"every {'control' if case_control else 'row'} has the same value"
        raise DataError(cause, "Choose an exposure that varies.", column=rows.names["exposure"])
    if standard is None:
        return counted, None
    if "percentiles" in standard:
        population = from_percentiles(standard)
    else:
        order = np.lexsort((standard["mass"], standard["exposure"]))
        population = Population.of_sample(standard["exposure"][order], standard["mass"][order])
    rows.notes += [*standard.notes, *_overlap_notes(rows, population)]
    return counted, population


def _overlap_notes(rows: Rows, standard: Population) -> list[Note]:
    def outside(low: float, high: float) -> float:
        return float(np.average((standard.values < low) | (standard.values > high), weights=standard.weights))

    exposure = rows["exposure"]
    beyond, thin = outside(exposure.min(), exposure.max()), outside(*np.quantile(exposure, [0.01, 0.99]))
    if not beyond and thin < 0.1:
        return []
    message = (
        f"{beyond:.1%} of the standard population lies outside the study's exposures ({exposure.min():g} to"
        f" {exposure.max():g}), and {thin:.0%} outside the middle 98% of the study's exposures. Risks there"
        " come from extending the curve where there are few or no data (extrapolation)."
    )
    if poor := beyond > 0.01 or thin >= 0.1:
        message += " The overlap is poor: check that both tables use the same unit."
    return [Note("extrapolation", message, "warning" if poor else "info", rows.columns(["exposure"]))]


def build_study(
    rows: Rows, covariates: Sequence[str], case_control: bool, horizon: float | None, prevalence: float | None
) -> Study:
    """The rows, sorted so that resampling does not depend on the order in which they came."""
    design, timed = build_design(rows, as_names(covariates)), "time" in rows
    if prevalence is not None:
        if not case_control:
            raise DataError(
                "a cohort shows by itself how common the disease is, so it does not need a prevalence",
                "Leave the prevalence out.",
            )
        check_share(prevalence, "the prevalence")
    if horizon is not None and not timed:
        raise DataError(
            "a period for the risks (horizon) needs follow-up times",
            "Name the time column, or leave the horizon out.",
        )
    times = [rows["entry"], rows["time"]] if timed else []
    ends = None
    if timed:
        horizon = follow_up.choose_horizon(rows, horizon)
        ends = follow_up.horizon_ends(rows, horizon)
    pattern, _ = patterns(np.column_stack([rows["exposure"], rows["outcome"], *times, design.matrix]))
    order = np.argsort(pattern)
    return Study(
        rows.names["exposure"],
        rows["exposure"][order],
        rows["outcome"][order],
        Design(design.matrix[order], design.terms),
        case_control,
        entry=rows["entry"][order] if timed else None,
        exit_time=rows["time"][order] if timed else None,
        horizon=horizon,
        horizon_end=None if ends is None else ends[order],
        prevalence=prevalence,
    )
