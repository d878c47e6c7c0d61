"""A cohort's columns as cases by a horizon: who had which event, who was lost, and whether that matters."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from lorenz_core.checks import Column, Floats, Rows, as_names, as_series, column_name, label_text
from lorenz_core.curve import Ranking
from lorenz_core.inputs.follow_up import require_followed_non_cases, rounding_error, tie_times
from lorenz_core.inputs.people import outcome_rows
from lorenz_core.results import DataError, Note, first_few
from lorenz_core.tables.outcomes import code_outcome, rows_labelled

from .censoring import Censoring
from .sampling import Sample, Sampling

SAME_PERIOD = 1.005  # a year is also written as 365 days, or as 52 weeks, which is 0.34% short
_FEWEST_FOLLOWED = 30
_FEWEST_CASES = 100
_HEAVIEST_WEIGHT = 10
_NOTABLE_RATIO = 1.5  # of the rates of loss at the two ends of the ranking


def check_arguments(
    outcome: Column, case: object, time: Column, prevalence: float | None, **others: object
) -> None:
    """Refuse a follow-up that is only half described. The `others` mean nothing without a time."""
    if isinstance(case, list) and others["censored"] is None:
        raise DataError(
            "several values can mean a case only if the values that mean no event are named too",
            "Give one value for a case, or also say which values mean no event (censored).",
        )
    if time is None:
        if given := [name for name, value in others.items() if value is not None]:
            raise DataError(f"{given[0]} needs each person's follow-up time", "Give the time too.")
    elif outcome is None:
        raise DataError(
            "a follow-up time needs an outcome",
            "Choose the column that says how each person's follow-up ended.",
        )
    elif others["horizon"] is None:
        raise DataError(
            "follow-up times need the period that the risk covers (the horizon)",
            "Give it in the unit of the time column, such as 10 for a 10-year risk.",
        )
    elif prevalence is not None:
        raise DataError(
            "a cohort with follow-up cannot be adjusted to another prevalence",
            "Leave the prevalence empty. The cohort itself shows how many people become cases.",
        )


def cohort_rows(
    status: Column,
    case: object,
    censored: object,
    competing: Column,
    numbers: Mapping[str, Column],
    labels: Mapping[str, Column],
    may_be_blank: tuple[str, ...],
) -> Rows:
    """Complete rows whose "outcome" is 1 for the event, and whose "competing" is 1 for any other."""
    status = as_series(status, "outcome")
    other = pd.Series(0.0, index=status.index, name=column_name(status, "outcome"))
    if censored is not None:
        status, other = _split_status(status, as_names(case), as_names(censored))
        case = None
    numbers = {**numbers, "other event": other}
    notes: list[Note] = []
    if competing is not None:
        competing = as_series(competing, "competing")
        coded = code_outcome(competing, name="competing")
        numbers["competing"] = pd.Series(coded.values, index=competing.index, name=competing.name)
        notes = [note for note in coded.notes if note.code != "case_label"]
    rows = outcome_rows(status, case, numbers, labels, may_be_blank=may_be_blank)
    rows.notes.extend(notes)
    rows["competing"] = np.maximum(rows["other event"], 0 if competing is None else rows["competing"])
    rows.require_non_negative("time")
    require_followed_non_cases(rows)
    return rows


def _split_status(status: pd.Series, cases: list[str], censored: list[str]) -> tuple[pd.Series, ...]:
    """One column of several endings as two of 0 and 1: the event, and any competing one."""
    name = column_name(status, "outcome")
    if not cases:
        raise DataError("the event is not named", "Say which value means a case.", column=name)
    is_case, is_censored = rows_labelled(status, cases), rows_labelled(status, censored)
    for labels, found in ((cases, is_case), (censored, is_censored)):
        if labels and not found.any():
            listed = first_few(map(label_text, labels), quote=True)
            raise DataError(
                f"no row has the label {listed}", "Check the spelling and the filter.", column=name
            )
    if (is_case & is_censored).any():
        raise DataError(
            "one value means both a case and no event",
            "List that value under only one of the two.",
            column=name,
        )
    unknown = rows_labelled(status, [None]) & ~is_censored
    return tuple(
        pd.Series(np.where(unknown, np.nan, marked), index=status.index, name=name)
        for marked in (is_case, ~is_case & ~is_censored)
    )


def within_follow_up(horizon: float, rows: Rows) -> float:
    """The horizon, or the longest follow-up where that is the same period rounded down."""
    if not 0 < horizon < np.inf:
        raise DataError(
            "the period that the risk covers (the horizon) must be a number above 0",
            "Give it in the unit of the time column.",
        )
    longest = float(rows["time"].max())
    if not longest + rounding_error(rows["time"]) < horizon <= longest * SAME_PERIOD:
        return horizon
    message = f"The horizon, {horizon:g}, is just past the longest follow-up, so {longest:g} is used."
    rows.note("horizon-shortened", message, about=["time"])
    return longest


def follow_to(horizon: float, rows: Rows, mass: Floats, people: Floats) -> Censoring:
    """Make the "outcome" 1 only for an event by the horizon, that included, and weigh those not lost."""
    time, name = tie_times(rows["time"]), rows.names["time"]
    time = np.where(np.abs(time - horizon) <= rounding_error(time), horizon, time)
    reached = time >= horizon
    if not reached.any():
        raise DataError(
            f"no one was followed to the horizon, {horizon:g}: the longest follow-up is {time.max():.10g}",
            "Give a shorter horizon, in the unit of this column.",
            column=name,
        )
    event = rows["outcome"] == 1
    case, other = event & (time <= horizon), (rows["competing"] == 1) & ~event & (time <= horizon)
    if not case.any():
        remedy = "Give a later horizon, in the unit of this column."
        raise DataError(f"no one had the event by the horizon, {horizon:g}", remedy, column=name)
    lost = ~(reached | case | other)
    censoring = Censoring(time, lost, mass)
    rows["outcome"] = case.astype(float)
    competed = (
        f" {people @ other:,.0f} first had another event that rules this one out (a competing event), and"
        " are not cases."
        if other.any()
        else ""
    )
    message = (
        f'A case is someone who had the event by the time "{name}" reached {horizon:g}. Cases seen:'
        f" {people @ case:,.0f}.{competed} {people @ lost:,.0f} people left the study before then with no"
        " event"
    )
    message += ", so those who stayed are given extra weight to stand for them." if lost.any() else "."
    rows.note("follow-up", message, about=["time"])
    followed, heaviest = people @ reached, censoring.weights.max()
    if lost.any() and (followed < _FEWEST_FOLLOWED or heaviest > _HEAVIEST_WEIGHT):
        message = (
            f"Only {followed:,.0f} of {people.sum():,.0f} people were followed to {horizon:g}, and each"
            f" stands for {heaviest:.1f} people. The figures are unreliable, and their intervals may be too"
            " narrow. Choose a shorter horizon."
        )
        rows.note("few-at-horizon", message, "warning", about=["time"])
    return censoring


def check_cases(rows: Rows, sampling: Sampling) -> None:
    censoring, cases = sampling.sample.censoring, sampling.effective_sizes[1]
    warned = any(note.code == "few-cases" for note in rows.notes)
    if censoring and censoring.lost.any() and cases < _FEWEST_CASES and not warned:
        message = (
            f"After allowing for people who left early, the figures are only as precise as about {cases:.0f}"
            " cases would make them. The interval for a difference between two rules may be a little too"
            " narrow."
        )
        rows.note("few-followed-cases", message, "warning", about=["time"])


def check_losses(rows: Rows, name: str, ranking: Ranking, sample: Sample, z: float) -> None:
    """Say whether people leave at the same rate all along the ranking, as the weights assume."""
    if sample.censoring is None or not sample.censoring.lost.any():
        return
    x = ranking.curve.x
    trend, influence = sample.censoring.trend(((x[1:] + x[:-1]) / 2)[ranking.group])
    margin = sample.spread(influence).margin(z)
    ratio, low, high = np.exp(np.clip([trend, trend - margin, trend + margin], -20, 20))
    message = (
        f'The figures assume that leaving the study early does not depend on "{name}". People with the'
        f" highest values left at {ratio:.2f} times the rate of those with the lowest ({low:.2f} to"
        f" {high:.2f}),"
    )
    if abs(trend) > max(margin, np.log(_NOTABLE_RATIO)):
        message += (
            " so cases among people with the highest values are probably"
            f" {'under' if trend > 0 else 'over'}counted."
        )
        rows.note("censoring-depends", message, "warning", about=["time"])
    else:
        rows.note("censoring-checked", f"{message} which is no clear sign of a problem.", about=["time"])
