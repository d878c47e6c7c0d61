"""Choosing a case-control model's columns."""

from dataclasses import dataclass
from typing import Any

from lorenz_dashboard.data_step import roles
from lorenz_dashboard.data_step.columns import Picker

_MOST_GUESSED = 12


@dataclass(frozen=True)
class Model:
    """`keywords` are those of `lorenz_core.case_control` that define the score."""

    outcome: str
    case: str | None
    predictors: list[str]
    categorical: list[str]
    score: str | None = None
    score_scale: str | None = None

    @property
    def keywords(self) -> dict[str, Any]:
        return dict(vars(self))


def choose_model(pick: Picker, *, ready: bool = True) -> Model:
    """`ready` offers a ready score in place of predictors."""
    outcome = pick.column("outcome", "Case or control", roles.OUTCOME)
    case = pick.case(outcome)
    kinds = {"predictors": "Predictors", "score": "A ready score"}
    if ready and (
        pick.controls.choice(
            "risk_from",
            "Risk comes from",
            kinds,
            "score" if pick.guess(roles.READY_RISK) else "predictors",
            style="buttons",
        )
        == "score"
    ):
        score = pick.column("score", "Score", roles.SCORE)
        scales = {"risk": "A risk or relative risk", "log-risk": "A log risk or log odds"}
        column = pick.profiles.get(score)
        evident = "risk" if column and column.low >= 0 and column.high <= 1 else None
        scale = pick.controls.choice("score_scale", "The score is", scales, evident, placeholder="Choose")
        return Model(outcome, case, [], [], score, pick.need(scale, "The score is"))
    # A column named after the outcome, such as its subtype, would give the answer away.
    stem = set(pick.profiles[outcome].words.split()) if outcome else set()
    guessed = [
        name
        for name in roles.PREDICTOR.candidates(pick.profiles, pick.used)
        if not stem & set(pick.profiles[name].words.split())
    ]
    predictors = pick.columns(
        "predictors",
        "Predictors",
        guessed if len(guessed) <= _MOST_GUESSED else [],
        but=[outcome],
        placeholder="Choose columns",
    )
    return Model(
        outcome, case, pick.need(predictors, "Predictors"), pick.categorical("categorical", predictors)
    )
