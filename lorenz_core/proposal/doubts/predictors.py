"""Whether a predictor is known only once the outcome is: a follow-up time, or the outcome in another form."""

from collections.abc import Iterator, Sequence

import pandas as pd

from lorenz_core.checks import label_text
from lorenz_core.proposal.parts import Doubt, Remedy
from lorenz_core.proposal.reading import Reading
from lorenz_core.proposal.values import Outcome, auc_of, numbers, outcome_of
from lorenz_core.results import first_few
from lorenz_core.structure.profile import has_at_most

from .times import is_follow_up

_GIVEN_AWAY = 0.98  # an AUC that the best markers do not reach
_FEWEST_OF_EACH = 10  # cases and non-cases; fewer may be told apart by chance
_MOST_LEVELS = 20
_FEWEST_IN_A_LEVEL = 30  # fewer may all be cases of a strong risk factor
_BY_CHANCE = 1e-6  # and where most people are cases, it takes more
_WORTH_SAYING = 0.1  # the share of the cases that such a level must hold


def check_predictors(reading: Reading) -> Iterator[Doubt]:
    outcome = outcome_of(reading)
    if outcome is None:
        return
    fitted = [name for name in reading.roles.get("predictors", ()) if reading.method != "concentration"]
    ranked = [name for role in ("exposure", "marker", "score") for name in reading.roles.get(role, ())]
    times = [name for name in (*fitted, *ranked) if _comes_from_follow_up(reading, outcome, name)]
    if times:
        message = (
            f"{first_few(times, quote=True)} {'look' if times[1:] else 'looks'} like follow-up time, which"
            f' is shorter for the cases of "{outcome.name}" because follow-up ends when a person becomes a'
            " case. It is not known in advance, so using it overstates how well cases can be predicted."
        )
        remedies = _leave_out(reading, [name for name in times if name in fitted])
        if reading.method == "risk_percentile" and reading["exposure"] in times and not reading["time"]:
            as_time = {"design": "cox", "time": reading["exposure"], "exposure": None}
            remedies += (Remedy("Use it as the follow-up time", as_time),)
        yield Doubt("follow-up-as-predictor", message, columns=tuple(times), remedies=remedies)
    signs = {name: _sign_of_outcome(reading, outcome, name) for name in fitted if name not in times}
    if telling := [name for name, sign in signs.items() if sign]:
        others = f" The same goes for {first_few(telling[1:], quote=True)}." if telling[1:] else ""
        message = (
            f'"{telling[0]}" predicts "{outcome.name}" suspiciously well: {signs[telling[0]]}.{others} A'
            " column that results from the outcome, or from how people were chosen, is not a risk factor and"
            " should be left out."
        )
        yield Doubt(
            "gives-outcome-away", message, columns=tuple(telling), remedies=_leave_out(reading, telling)
        )


def _comes_from_follow_up(reading: Reading, outcome: Outcome, name: str) -> bool:
    sources = reading.table.behind([name]) & set(reading.profiles)
    return any(is_follow_up(reading, source, outcome) for source in sources)


def _leave_out(reading: Reading, names: Sequence[str]) -> tuple[Remedy, ...]:
    if not names:
        return ()
    if reading.values.get("all_but"):
        given = {"left_out": [*reading["left_out"], *names]}
    else:
        given = {"predictors": [name for name in reading["predictors"] if name not in names]}
    if reading.given.get("categorical"):
        given["categorical"] = [name for name in reading["categorical"] if name not in names]
    return (Remedy("Leave them out" if names[1:] else "Leave it out", given),)


def _sign_of_outcome(reading: Reading, outcome: Outcome, name: str) -> str | None:
    column, values = reading.profiles[name], outcome.rows[name]
    has_levels = has_at_most(column, _MOST_LEVELS)
    if not (has_levels or column.numeric):
        return None
    counts = outcome.by_value(numbers(values) if column.numeric else values.to_numpy())
    if counts.empty or counts.sum().min() < _FEWEST_OF_EACH:
        return None
    if has_levels and (sign := _level_of_cases(counts)):
        return sign
    if not column.numeric:
        counts = counts.iloc[(counts["cases"] / counts.sum(axis=1)).to_numpy().argsort()]
    auc = auc_of(counts)[0]
    if (apart := max(auc, 1 - auc)) >= _GIVEN_AWAY:
        return f"on its own, it tells a case from a non-case {apart:.0%} of the time"
    return None


def _level_of_cases(counts: pd.DataFrame) -> str | None:
    cases, others = counts.sum()
    least = max(_FEWEST_IN_A_LEVEL, _WORTH_SAYING * cases)
    pure = counts["cases"][(counts["others"] == 0) & (counts["cases"] >= least)]
    if pure.empty or (cases / (cases + others)) ** pure.max() > _BY_CHANCE:
        return None
    return f"everyone with the value {label_text(pure.idxmax())} is a case"
