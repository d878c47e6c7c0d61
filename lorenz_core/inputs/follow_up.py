"""Checks on follow-up times: ties, rows without any, several rows for one person, and the horizon."""

import numpy as np
import pandas as pd

from lorenz_core.checks import Floats, Rows
from lorenz_core.results import DataError, Severity

_ROUNDING = float(np.sqrt(np.finfo(float).eps))
_FEWEST_LINKS = 10  # fewer rows than this may follow one another by chance
_FEWEST_STARTS = 30  # at fewer starting times than this, each may meet enough stops by chance
_FEWEST_TIMES = 50  # at fewer times than this, starts and stops may balance by chance


def rounding_error(times: Floats) -> float:
    """The gap within which two of these times are the same, as in R's survival::aeqSurv."""
    return _ROUNDING * max(1.0, float(np.abs(np.unique(times)).mean()))


def tie_times(times: Floats) -> Floats:
    """The times, with those that differ only by rounding error set to the lowest of them."""
    distinct, place = np.unique(times, return_inverse=True)
    is_new = np.append(True, np.diff(distinct) > rounding_error(distinct))
    return distinct[is_new][np.cumsum(is_new) - 1][place].reshape(times.shape)


def check_times(rows: Rows) -> None:
    """Tie the "entry" (0 if there is none) and "time" of rows with an "outcome", and check their order."""
    entry = rows["entry"] if "entry" in rows else np.zeros(len(rows))
    rows["entry"], rows["time"] = tie_times(np.array([entry, rows["time"]]))
    remedy = "Check the row, and that entry and exit are on the same scale, such as age."
    rows.require("time", rows["time"] >= rows["entry"], "follow-up ends before it starts", remedy)


def settle_empty_follow_up(rows: Rows) -> None:
    """Leave out the rows that end as they start, unless everyone starts together and some are cases.

    Events at that common start count, with everyone at risk, as in R's coxph.
    """
    empty = rows["time"] == rows["entry"]
    at_once = int(rows["outcome"][empty].sum())
    others_followed = np.any(~empty & (rows["outcome"] == 0)) or rows["outcome"].all()
    if at_once and np.ptp(rows["entry"]) == 0 and others_followed and not empty.all():
        message = (
            f"{at_once:,} of the cases had the event at time {rows['entry'][0]:g}, as follow-up began. They"
            " are counted as cases, and everyone is taken to be at risk at that time. Filter them out if"
            " they had the disease already."
        )
        rows.note("events-at-start", message, about=["time"])
        rows["entry"] = rows["entry"] - rounding_error(rows["time"]) / 2
    else:
        rows.drop(empty, "no-follow-up", "having no follow-up time", about=["time"])


def require_followed_non_cases(rows: Rows) -> None:
    """Refuse a cohort whose people without the event were all left out."""
    if rows["outcome"].all() and rows.non_cases_left_out:
        raise DataError(
            "only the cases have a follow-up time and complete values, so everyone else would be left out",
            "For the people who are not cases, give the time at which they were last seen, and fill in any"
            " other blanks.",
            column=rows.names["time"],
        )


def join_people(rows: Rows, traits: Floats) -> None:
    """Make one row of each "person"'s rows, which must run on from each other with the same `traits`.

    `traits` numbers the patterns of exposure and covariates. A row without an identifier is its own person.
    """
    person = pd.factorize(rows["person"])[0]
    person = np.where(person < 0, -1 - np.arange(len(rows)), person)
    order = np.lexsort((rows["time"], rows["entry"], person)) if "time" in rows else np.argsort(person)
    same = np.diff(person[order]) == 0
    earlier, later = order[:-1][same], order[1:][same]
    if not len(later):
        return

    def refuse(faulty: Floats, cause: str, remedy: str) -> None:
        valid = np.ones(len(rows), dtype=bool)
        valid[earlier[faulty]] = valid[later[faulty]] = False
        rows.require("person", valid, cause, remedy)

    one_row = "Keep one row for each person, or check that this column identifies people."
    if "time" not in rows:
        refuse(same[same], "a person has several rows, which would count as several people", one_row)
    apart = rows["entry"][later] != rows["time"][earlier]
    cause = "a person's rows overlap or leave a gap in follow-up"
    refuse(apart, cause, f"Choose the column for each row's start, if there is one. {one_row}")
    cause = "a person has further rows after the row with their event"
    refuse(rows["outcome"][earlier] == 1, cause, "Keep each person's rows up to the first event.")
    cause = (
        "a person's exposure or covariates change from row to row, so that person cannot be placed at a"
        " single percentile"
    )
    refuse(
        traits[earlier] != traits[later],
        cause,
        "In all of a person's rows, use the values from the start of their follow-up.",
    )

    first, last = order[np.append(True, ~same)], order[np.append(~same, True)]
    entry = rows["entry"].copy()
    entry[last] = entry[first]
    rows["entry"] = entry
    message = f"{len(rows):,} rows were joined into the follow-up of {len(last):,} people."
    rows.note("rows-joined", message, about=["person"])
    rows.keep(np.isin(np.arange(len(rows)), last))


def refuse_chained_rows(rows: Rows, traits: Floats) -> None:
    """Stop if rows start where others stop far more often than separate people's would. Warn if unsure."""
    late = int(np.sum(rows["entry"] > rows["entry"].min()))
    if late < _FEWEST_LINKS:
        return
    times, place = np.unique([rows["entry"], rows["time"]], return_inverse=True)
    start, stop = place.reshape(2, -1)
    goes_on = (rows["outcome"] == 0) & (stop > start)

    def links(kind: Floats) -> int:
        """How many rows can each be given a row of the same kind that stopped as they started."""
        base = kind.astype(np.int64) * len(times)
        starts = pd.Series(base + start).value_counts(sort=False)
        stops = pd.Series((base + stop)[goes_on]).value_counts(sort=False)
        return int(np.minimum(starts, stops.reindex(starts.index, fill_value=0)).sum())

    by_chance = links(np.random.default_rng(0).permutation(traits))
    alike_rows_chain = links(traits) >= 2 * by_chance + max(_FEWEST_LINKS, 0.05 * len(rows))
    starts, stops = (np.bincount(at, minlength=len(times))[1:] for at in (start, stop[goes_on]))
    all_late_rows_chain = late >= 0.3 * len(rows) and np.all(starts <= stops)
    # Among separate people, the squared gap between a time's starts and stops averages their sum or more.
    too_even = len(times) >= _FEWEST_TIMES and np.sum((starts - stops) ** 2) < np.sum(starts + stops) / 2
    # An open cohort in whole years may just lose more people each year than it gains.
    beyond_doubt = np.count_nonzero(starts) >= _FEWEST_STARTS or late >= 0.8 * stops[starts > 0].sum()
    if alike_rows_chain or too_even or (all_late_rows_chain and beyond_doubt):
        raise DataError(
            "many rows start just where another stops, so one person seems to have several rows",
            "Choose the column that identifies each person (add one if need be), or keep one row for each"
            " person.",
            column=rows.names["entry"],
        )
    if all_late_rows_chain:
        message = (
            "Every row that starts late begins just when another row ends, as if it continued the same"
            " person. Each row is still counted as a separate person. If one person can have several rows,"
            " the figures are wrong: choose the column that identifies people."
        )
        rows.note("rows-may-chain", message, "warning", about=["entry", "time"])


def choose_horizon(rows: Rows, given: float | None) -> float:
    """The given horizon, or the median follow-up rounded. One just past the longest is cut back to it."""
    followed, slack = rows["time"] - rows["entry"], rounding_error(rows["time"])
    longest = float(followed.max())
    horizon = float(f"{np.median(followed[followed > slack * 0.75]):.2g}") if given is None else given
    if not 0 < horizon <= 1.05 * longest:
        cause = (
            "the period that the risks cover (the horizon) must be above 0 and no longer than the longest"
            f" follow-up, {longest:g}"
        )
        raise DataError(cause, "Give it in the unit of the time column.")
    if horizon <= longest + slack:
        return horizon
    if given is not None:
        message = f"No one was followed for {given:g}, so risks are for the longest follow-up, {longest:g}."
        rows.note("horizon-shortened", message, "warning", about=["time"])
    return longest


def horizon_ends(rows: Rows, horizon: float) -> Floats:
    """When each person's horizon ends, just past any time tied with that. NaN if the study cannot see so far.

    It sees as far as someone is under observation without a break.
    """
    entry, slack = rows["entry"], rounding_error(rows["time"])
    order = np.argsort(entry)
    reached = np.maximum.accumulate(rows["time"][order])
    stretch_ends = reached[np.append(entry[order][1:] > reached[:-1], True)]
    seen = entry + horizon <= stretch_ends[np.searchsorted(stretch_ends, entry, side="right")] + slack
    if unseen := int(np.sum(~seen)):
        message = (
            f"Absolute risks leave out {unseen:,} of {len(rows):,} people. For them, a period of {horizon:g}"
            f" after entry would end at {entry[~seen].min() + horizon:g} or later, when no one was being"
            " followed any more. A shorter period (horizon) takes in more people. Relative risks use"
            " everyone."
        )
        severity: Severity = "warning" if unseen > 0.05 * len(rows) else "info"
        rows.note("past-last-time", message, severity, about=["entry", "time"])
    return np.where(seen, entry + horizon + slack, np.nan)
