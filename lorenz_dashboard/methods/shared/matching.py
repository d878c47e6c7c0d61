"""Choosing the column of matched sets, or warning that a page cannot use it."""

import lorenz_core as lc
from lorenz_dashboard.data_step.columns import Picker
from lorenz_dashboard.data_step.format_1 import from_format_1
from lorenz_dashboard.data_step.questions import Answer, Question

_SETTING = "matched_by"


def choose_sets(
    pick: Picker, outcome: str, case: str | None, *, look: bool
) -> tuple[str | None, tuple[str, ...]]:
    """The column of sets, if any, and the columns that they were matched on. `look` allows a guess."""
    found = _find(pick, outcome, case) if look and outcome and not from_format_1(pick.controls) else None
    hint = "A column that gives each case and its own controls the same value."
    default = found.column if found and found.evident else None
    chosen = pick.optional(_SETTING, "Matched sets", default=default, help=hint, placeholder="Not matched")
    if found and not chosen and _SETTING not in pick.controls.values and not pick.data.source.is_example:
        text = f'"{found.column}" pairs cases with controls, in {found.sets:,} sets. Was the study matched?'
        answers = [
            Answer("Yes, these are the matched sets", {_SETTING: found.column}),
            Answer("No, it was not matched", {_SETTING: ""}),
        ]
        pick.unanswered.append(Question(text, pick.controls, answers))
    return chosen, found.matched_on if found and chosen == found.column else ()


def warn_of_sets(pick: Picker, outcome: str, case: str | None) -> None:
    """For a page that takes the controls as a sample of the population."""
    if outcome and (found := _find(pick, outcome, case)):
        message = (
            f'"{found.column}" seems to pair cases with controls, but this page ignores the sets. If the'
            " study was matched, its controls are no sample of the population and these figures are biased."
            " The case-control page allows for matching."
        )
        pick.doubts.append(lc.Note("looks-matched", message, "warning", (found.column,)))


def _find(pick: Picker, outcome: str, case: str | None) -> lc.MatchedSets | None:
    def search() -> lc.MatchedSets | None:
        try:
            return lc.find_matched_sets(pick.data.frame, outcome=outcome, case=case)
        except lc.DataError:  # the page has yet to ask what a case is
            return None

    return pick.data.remember(("matched sets", outcome, case), search)
