"""Choosing a case-control model's columns."""

from collections.abc import Collection
from dataclasses import dataclass

from lorenz_dashboard.data_step import roles
from lorenz_dashboard.data_step.codes import define_case
from lorenz_dashboard.data_step.columns import Picker
from lorenz_dashboard.data_step.questions import Field

_MOST_GUESSED = 12
_RISK_SOURCES = {"predictors": "Predictors", "score": "A ready score"}
_SCALES = {"risk": "A risk or relative risk", "log-risk": "A log risk or log odds"}


@dataclass(frozen=True)
class Model:
    """The arguments of `lorenz_core.case_control` that define the risk: predictors, or else a ready score."""

    outcome: str
    case: str | None
    predictors: list[str]
    categorical: list[str]
    score: str | None = None
    score_scale: str | None = None


def choose_model(pick: Picker, *, ready: bool = True) -> Model:
    """`ready` offers a ready score in place of predictors."""
    return choose_risk(pick, *choose_outcome(pick), ready=ready)


def choose_outcome(pick: Picker) -> tuple[str, str | None]:
    """The column that marks the cases, and its value for a case."""
    outcome = pick.column("outcome", "Case or control", roles.OUTCOME)
    return outcome, define_case(pick, outcome)


def choose_risk(
    pick: Picker, outcome: str, case: str | None, *, ready: bool = True, unguessed: Collection[str] = ()
) -> Model:
    """The rest of the model. The `unguessed` columns are predictors only if the visitor chooses them."""
    if ready and _wants_ready_score(pick):
        score = pick.column("score", "Score", roles.SCORE)
        scale = _choose_scale(pick, score)
        return Model(outcome, case, predictors=[], categorical=[], score=score, score_scale=scale)
    guessed = [name for name in _guess_predictors(pick, outcome) if name not in unguessed]
    predictors = pick.columns(
        "predictors", "Predictors", guessed, but=[outcome], placeholder="Choose columns"
    )
    options = list(dict.fromkeys([*roles.PREDICTOR.likely(pick.data), *pick.profiles]))
    field = Field("predictors", "Your choice", "several", [name for name in options if name != outcome])
    pick.need(predictors, roles.PREDICTOR.question, field)
    return Model(outcome, case, predictors, pick.categorical("categorical", predictors))


def _wants_ready_score(pick: Picker) -> bool:
    guess = "score" if pick.guess(roles.READY_RISK) else "predictors"
    return (
        pick.controls.choice("risk_from", "Risk comes from", _RISK_SOURCES, guess, style="buttons") == "score"
    )


def _choose_scale(pick: Picker, score: str) -> str | None:
    column = pick.profiles.get(score)
    evident = "risk" if column and column.low >= 0 and column.high <= 1 else None
    return pick.one_of("score_scale", "The score is", _SCALES, evident, f'What kind of score is "{score}"?')


def _guess_predictors(pick: Picker, outcome: str) -> list[str]:
    # A column named after the outcome, such as its subtype, would give the answer away.
    outcome_words = set(pick.profiles[outcome].words.split()) if outcome else set()
    guessed = [
        name
        for name in roles.PREDICTOR.likely(pick.data, [*pick.used, roles.WEIGHTS.guess(pick.data)])
        if outcome_words.isdisjoint(pick.profiles[name].words.split())
    ]
    return guessed if len(guessed) <= _MOST_GUESSED else []
