"""Risk scores from matched sets: the conditional fit, and the bootstrap of whole sets."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from lorenz_core.checks import Floats, Rows
from lorenz_core.inference.resampling import Resampling
from lorenz_core.models.conditional import ConditionalLogistic
from lorenz_core.models.design import Design, patterns, standardise
from lorenz_core.models.glm import Fit, runaway_terms, separation_notes, standard_errors
from lorenz_core.models.separation import separating_alone
from lorenz_core.results import DataError, Note, first_few

from .pairing import LEAST_SHARE_WITHIN, share_within_sets
from .refitting import gather, usable_draws
from .risk_score import RiskScore

_LARGEST_SET = 1000
_MOST_PEOPLE = 5_000_000
_FEWEST_SETS = 10
_RUNAWAY_GAP = 15.0  # in log odds: no real control is at millions of times a typical case's risk


@dataclass(frozen=True, eq=False, kw_only=True)
class MatchedScore(RiskScore):
    """A score whose people come in sets. `sets`, `case` and `control` have one value a row."""

    sets: Floats
    case: Floats
    control: Floats
    likelihood: ConditionalLogistic | None = None

    def resample_sets(self, repeats: Floats) -> tuple[Floats, Floats]:
        """The figures of resamples that hold each set so many times, and which of them lose a level."""
        cases, controls = (
            gather(repeats[:, self.sets] * people, self.pattern, len(self.scores))
            for people in (self.case, self.control)
        )
        coefficients = None
        if self.fit and self.likelihood:
            slopes = self.likelihood.fit(repeats, self.fit.coefficients[1:], tolerance=1e-3)
            coefficients = np.column_stack([0 * slopes[:, 0], slopes])  # a failed fit stays NaN
        return self.resample(cases, controls, coefficients), self.loses_a_level(cases + controls)


def keep_whole_sets(rows: Rows) -> None:
    """Leave out the sets that lack a case or a control, and number the rest from 0 in `rows["sets"]`."""
    sets = pd.factorize(rows["matched_by"])[0]
    whole = _has_both(sets, rows["outcome"], 1 - rows["outcome"])
    name = rows.names["matched_by"]
    if not whole.any():
        remedy = "Choose the column that gives a case and its own controls the same value."
        raise DataError("no set has both a case and a control", remedy, column=name)
    reason = f"being in a set with no case or no control, as {(~whole).sum():,} of {len(whole):,} sets are"
    rows["sets"] = np.cumsum(whole)[sets] - 1
    rows.drop(~whole[sets], "incomplete-sets", reason, about=["matched_by"])
    sizes = np.bincount(rows["sets"], rows["counts"])
    if sizes.max() > _LARGEST_SET or sizes.sum() > _MOST_PEOPLE:
        raise DataError(
            f"the largest matched set has {sizes.max():,.0f} people and all the sets together have"
            f" {sizes.sum():,.0f}, but the limits are {_LARGEST_SET:,} in one set and {_MOST_PEOPLE:,} in"
            " all",
            "If the column marks a few large groups, use it as a predictor instead, treated as categories.",
            column=name,
        )


def _has_both(sets: Floats, case: Floats, control: Floats) -> Floats:
    return (np.bincount(sets, case) > 0) & (np.bincount(sets, control) > 0)


def ready_in_sets(score: RiskScore, case: Floats, control: Floats, sets: Floats) -> MatchedScore:
    shared = score.pattern, score.cases, score.controls, score.scores
    return MatchedScore(*shared, None, sets=sets, case=case, control=control)


def fit_in_sets(design: Design, case: Floats, control: Floats, sets: Floats) -> MatchedScore:
    """Fit the people whom each row counts as `case` or `control`. Only the cases' own controls are used."""
    control = control * _has_both(sets, case, control)[sets]
    people = np.repeat(np.arange(len(sets)), (case + control).astype(np.intp))
    notes = _check_variation(Design(design.matrix[people], design.terms), sets[people])
    if culprits := separating_alone(design, case, control, sets):
        raise _separation(culprits)
    pattern, example = patterns(design.matrix)
    cases, controls = np.bincount(pattern, case), np.bincount(pattern, control)
    distinct = Design(design.matrix[example], design.terms)
    scaled, centre, scale = standardise(distinct, cases + controls)

    likelihood = ConditionalLogistic(scaled[pattern[people]], np.sign(case[people]), sets[people])
    once = np.ones((1, sets.max() + 1))
    (slopes,) = likelihood.fit(once, np.zeros(len(scale)), tolerance=1e-10)
    if np.isnan(slopes).any():
        raise _separation([term.predictor for term in design.terms])
    errors = np.append(0, standard_errors(likelihood.evaluate(slopes[None], once)[2][0]))
    matrix, scores = np.column_stack([np.ones(len(scaled)), scaled]), np.round(scaled @ slopes, 10)
    runaway = runaway_terms(errors, matrix)[1:]
    if runaway.any():
        culprits = [term.predictor for term, far in zip(design.terms, runaway, strict=True) if far]
        try:
            notes += separation_notes(distinct, runaway, {"cases": cases, "controls": controls})
        except DataError as error:
            raise _separation(culprits) from error
        if scores[controls > 0].max() - scores[cases > 0].min() > _RUNAWAY_GAP:
            raise _separation(culprits)
    # The sets' own intercepts are conditioned away, so there are no fitted chances.
    fit = Fit(distinct, matrix, centre, scale, np.append(0, slopes), errors, np.empty(0), tuple(notes))
    return MatchedScore(
        pattern,
        cases,
        controls,
        scores,
        None,
        fit,
        sets=sets,
        case=case,
        control=control,
        likelihood=likelihood,
    )


def _separation(predictors: list[str]) -> DataError:
    names = list(dict.fromkeys(predictors))
    return DataError(
        f"wherever a case differs from its controls in {first_few(names, quote=True)}, it differs in the"
        " same direction (separation), so the odds ratio cannot be estimated",
        "Merge rare categories, leave the predictor out, or add sets.",
        column=names[0] if len(names) == 1 else None,
    )


def _check_variation(design: Design, sets: Floats) -> list[Note]:
    """Refuse terms that never differ within a set, and note the terms and sets that say little."""
    _, first, sets = np.unique(sets, return_index=True, return_inverse=True)
    gaps = design.matrix - design.matrix[first[sets]]
    barely = []
    for term, column, gap in zip(design.terms, design.matrix.T, gaps.T, strict=True):
        if not gap.any():
            subject = "its value" if term.level is None else f'being in the category "{term.level}"'
            raise DataError(
                f"{subject} is the same for everyone in each matched set, so its effect cannot be estimated",
                "If the sets were matched on it, leave it out: the analysis allows for it already.",
                column=term.predictor,
            )
        if share_within_sets(column, sets) < LEAST_SHARE_WITHIN:
            barely.append(term.predictor)
    standardise(Design(gaps, design.terms))  # refuses terms that repeat one another within the sets
    notes = []
    if names := tuple(dict.fromkeys(barely)):
        message = (
            f"{first_few(names, quote=True)} hardly varies within each matched set, so the controls were"
            " probably matched on it. Its odds ratio is then unreliable, and the curves apply that ratio to"
            " much larger differences than any set shows. Leave it out of the predictors."
        )
        notes.append(Note("matching-factor", message, "warning", names))
    differing = int(np.count_nonzero(np.bincount(sets, gaps.any(axis=1))))
    if differing < len(first):
        message = (
            f"In {len(first) - differing:,} of {len(first):,} sets everyone has the same values of the"
            " predictors. Those sets count in the curves, but the odds ratios come from the other"
            f" {differing:,} alone."
        )
        notes.append(Note("uninformative-sets", message, "warning" if differing < 20 else "info"))
    return notes


def resample_sets(scores: Sequence[MatchedScore], resampling: Resampling, notes: list[Note]) -> Floats | None:
    """Figures indexed by resample, score and figure. All the scores see the same resampled sets."""
    sets = scores[0].sets
    if min(np.count_nonzero(np.bincount(sets, score.case)) for score in scores) < _FEWEST_SETS:
        message = (
            f"There are fewer than {_FEWEST_SETS} matched sets, which is too few to measure the uncertainty."
            " So the curves have no intervals, and the model is not validated."
        )
        notes.append(Note("too-few-to-resample", message, "warning"))
        return None
    figures, lost = [], 0
    terms = max(len(score.fit.design.terms) if score.fit else 1 for score in scores)
    for size in resampling.batches(int(np.sum(scores[0].case + scores[0].control)) * terms):
        repeats = resampling.redraw(np.ones(sets.max() + 1), size)
        batch, losing = zip(*(score.resample_sets(repeats) for score in scores), strict=True)
        figures.append(np.stack(batch, axis=1))
        lost += int(np.any(losing, axis=0).sum())
    return usable_draws(np.concatenate(figures), lost, resampling, notes)
