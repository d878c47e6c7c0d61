"""The people of a case-control study, who may be counted in rows or matched in sets."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Literal, TypeAlias

import numpy as np
import pandas as pd

from lorenz_core.checks import Column, Floats, Rows, check_choice, check_share, pick
from lorenz_core.inference.resampling import Resampling
from lorenz_core.inputs.frequencies import frequencies, note_people_left_out
from lorenz_core.inputs.people import cases_and_controls, outcome_rows, require_both
from lorenz_core.models.design import Design
from lorenz_core.results import DataError, Note

from . import matched, refitting
from .pairing import unused_sets_notes
from .risk_score import RiskScore

Prevalence: TypeAlias = float | Literal["sample"] | None


@dataclass(frozen=True)
class Layout:
    """The arguments that say who a row stands for."""

    outcome: str
    case: object = None
    counts: str | None = None
    matched_by: str | None = None

    @property
    def columns(self) -> list[str]:
        return [name for name in (self.outcome, self.counts, self.matched_by) if name is not None]

    def check_prevalence(self, prevalence: Prevalence) -> None:
        if prevalence is None:
            return
        if isinstance(prevalence, str):
            check_choice(prevalence, "a prevalence that is not a number", ["sample"])
        else:
            check_share(prevalence, "the prevalence")
        if self.matched_by is not None:
            cause = (
                "matched controls do not represent the population, so a prevalence cannot be used to work"
                " out absolute risks"
            )
            raise DataError(cause, "Leave the prevalence out.")


def study_rows(
    data: pd.DataFrame,
    layout: Layout,
    numbers: Mapping[str, Column],
    labels: Mapping[str, Column],
    may_be_blank: tuple[str, ...] = (),
) -> Rows:
    """The complete rows, with their "outcome" and "counts", and their "sets" if they are matched."""
    for name in layout.columns:
        if layout.columns.count(name) > 1:
            raise DataError(
                "it is chosen for two different roles", "Choose it for only one of them.", column=name
            )
    counts = None if layout.counts is None else pick(data, layout.counts)
    sets = None if layout.matched_by is None else pick(data, layout.matched_by)
    rows = outcome_rows(
        pick(data, layout.outcome),
        layout.case,
        {**numbers, "counts": counts},
        {**labels, "matched_by": sets},
        may_be_blank=may_be_blank,
    )
    frequencies(rows)
    require_both(rows)
    if sets is not None:
        matched.keep_whole_sets(rows)
    elif counts is None:
        rows.notes += unused_sets_notes(data, layout.outcome, layout.case)
    note_people_left_out(rows, counts)
    return rows


def prevalence_in(rows: Rows, prevalence: Prevalence) -> float | None:
    """The prevalence as a number. That of the "sample" is the share of cases in the rows that are used."""
    if isinstance(prevalence, str):
        return float(np.average(rows["outcome"], weights=rows["counts"]))
    return prevalence


def fit_score(
    rows: Rows, design: Design, case: Floats, control: Floats, prevalence: float | None = None
) -> RiskScore:
    """Logistic regression, which is conditional if the rows are matched."""
    if "sets" in rows:
        return matched.fit_in_sets(design, case, control, rows["sets"])
    return RiskScore.fitted(design, case, control, prevalence)


def ready_score(rows: Rows, log_risks: Floats, prevalence: float | None) -> RiskScore:
    case, control = cases_and_controls(rows)
    score = RiskScore.ready(log_risks, case, control, prevalence)
    return matched.ready_in_sets(score, case, control, rows["sets"]) if "sets" in rows else score


def resample(
    rows: Rows,
    scores: Sequence[RiskScore],
    kind: Floats,
    kinds_of_case: Sequence[Sequence[int]],
    resampling: Resampling,
    notes: list[Note],
) -> Floats | None:
    """Resample whole sets if there are any, and otherwise people. The rest is as for `resample_scores`."""
    if not resampling.resamples:
        return None
    if in_sets := [score for score in scores if isinstance(score, matched.MatchedScore)]:
        return matched.resample_sets(in_sets, resampling, notes)
    return refitting.resample_scores(scores, kind, rows["counts"], kinds_of_case, resampling, notes)
