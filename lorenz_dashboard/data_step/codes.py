"""Asking what a column's codes mean: which are cases, which are not, and which stand for no answer.

Each answer becomes a step on the table, so that scripts and saved analyses carry it.
"""

from collections.abc import Iterator, Sequence
from itertools import combinations

import lorenz_core as lc
from lorenz_dashboard.analysis.calls import Call, Data

from .columns import Picker
from .format_1 import from_format_1
from .questions import Answer, Field, Question

CODE_SETTINGS = ("meaning.", "cases.", "non_cases.", "cut_off.", "missing.")
"""How the names of this step's settings begin."""
_MEANINGS = {
    "amount": "It is an amount",
    "codes": "Pick the codes of a case",
    "at_least": "A case is at or above a cut-off",
    "at_most": "A case is at or below a cut-off",
}
_MISSING = {"missing": "No answer", "numbers": "Real values"}


def define_case(pick: Picker, outcome: str | None, *, may_be_amount: bool = False) -> str | None:
    """Settle what a case is. Gives the label of a case, or None once the column is 0 and 1 or an amount."""
    column = pick.profiles.get(outcome or "")
    if not column or column.distinct < 2 or column.levels == ("0", "1"):
        return None
    if column.binary:
        label = f"Value of {column.name} that means a case"
        question = f'Which value of "{column.name}" means a case?'
        options = {level: level for level in column.levels}
        return pick.one_of(f"case.{column.name}", label, options, column.case, question)
    meaning = _choose_meaning(pick, column, may_be_amount=may_be_amount and column.numeric)
    if meaning == "codes":
        _code_from_lists(pick, column)
    elif meaning in ("at_least", "at_most"):
        _code_from_cut_off(pick, column.name, at_least=meaning == "at_least")
    return None


def _listed(codes: Sequence[str]) -> str:
    return f"{', '.join(codes[:-1])} and {codes[-1]}" if len(codes) > 1 else "".join(codes)


def _missing_codes(column: lc.ColumnProfile) -> list[str]:
    return [f"{code:g}" for code in column.missing_codes]


def _choose_meaning(pick: Picker, column: lc.ColumnProfile, *, may_be_amount: bool) -> str | None:
    name, levels = column.name, pick.levels(column.name)
    possible = {"amount": may_be_amount, "codes": bool(levels)}
    meanings = {key: text for key, text in _MEANINGS.items() if possible.get(key, column.numeric)}
    if not meanings:  # the method itself says what is wrong with the column
        return None
    settled = from_format_1(pick.controls) or pick.data.source.is_example
    looks_coded = column.kind == "codes" or not column.numeric
    default = "amount" if may_be_amount and (settled or not looks_coded) else None
    setting = f"meaning.{name}"
    meaning = pick.controls.choice(setting, f"How to read {name}", meanings, default, placeholder="Choose")
    if meaning is None:
        answers = [Answer(text, {setting: key}) for key, text in meanings.items()]
        text = f'"{name}" is not yes or no. What makes a case?'
        if looks_coded:
            answers = [*_likely_codings(column, levels), *answers]
            text = f'"{name}" holds {_listed(levels)}. Which of these are cases?'
        pick.unanswered.append(Question(text, pick.controls, answers))
    return meaning


def _likely_codings(column: lc.ColumnProfile, levels: list[str]) -> Iterator[Answer]:
    """Surveys write yes and no as 1 and 2, or as 1 and 0."""
    real = [level for level in levels if level not in _missing_codes(column)]
    pairs = []
    if not column.numeric:
        for first, second in combinations(real[:12], 2):
            if case := lc.outcome_levels([first, second])[1]:
                pairs.append((case, second if case == first else first))
    elif len(real) == 2:
        case, other = reversed(real) if real[0] == "0" else real
        pairs = [(case, other), (other, case)]
    for case, other in pairs[:2]:
        label = f"{case} is a case, {other} is not"
        if rest := [level for level in levels if level not in (case, other)]:
            label += f"; {_listed(rest)} {'are' if rest[1:] else 'is'} missing"
        name = column.name
        yield Answer(
            label, {f"meaning.{name}": "codes", f"cases.{name}": [case], f"non_cases.{name}": [other]}
        )


def _code_from_lists(pick: Picker, column: lc.ColumnProfile) -> None:
    name, levels = column.name, pick.levels(column.name)
    cases = pick.some_of(f"cases.{name}", "Codes of a case", levels, f'Which values of "{name}" are cases?')
    rest = [level for level in levels if level not in cases]
    non_cases = pick.some_of(
        f"non_cases.{name}",
        "Codes of a non-case",
        rest,
        f'Which values of "{name}" are not cases? Any that you leave out count as missing.',
        suggested=[level for level in rest if level not in _missing_codes(column)],
    )
    if cases and non_cases:
        pick.apply(Call(lc.code_cases, Data(), name, cases=cases, non_cases=non_cases, name=name))


def _code_from_cut_off(pick: Picker, name: str, *, at_least: bool) -> None:
    setting = f"cut_off.{name}"
    cut_off = pick.controls.number(setting, f"Cut-off for {name}")
    if cut_off is None:
        text = f'What is the {"lowest" if at_least else "highest"} "{name}" that makes a case?'
        pick.unanswered.append(Question(text, pick.controls, field=Field(setting, "Cut-off", "number")))
        return
    low, high = (cut_off, None) if at_least else (None, cut_off)
    pick.apply(Call(lc.code_cases, Data(), name, at_least=low, at_most=high, name=name))


def settle_missing_codes(pick: Picker) -> set[str]:
    """Ask about values such as 9 or 999 in the columns in use. Gives those that the visitor vouches for."""
    if pick.data.structure.keys:  # among a few groups' counts, a 99 is most often just 99
        return set()
    coded = {name: codes for name in sorted(pick.mentioned) if (codes := _missing_codes(pick.profiles[name]))}
    said = {
        name: pick.controls.choice(
            f"missing.{name}", f"In {name}, {_listed(codes)} stands for", _MISSING, None, placeholder="Choose"
        )
        for name, codes in coded.items()
    }
    unsaid = [name for name in coded if said[name] is None]
    if unsaid and not from_format_1(pick.controls):
        held = "; ".join(f'"{name}" holds {_listed(coded[name])}' for name in unsaid)
        answers = [
            Answer(label, {f"missing.{name}": key for name in unsaid})
            for key, label in (
                ("missing", "Yes, count them as missing"),
                ("numbers", "No, they are real values"),
            )
        ]
        text = f'{held}, far from the other values. Are these codes for "no answer"?'
        pick.unanswered.append(Question(text, pick.controls, answers))
    if marked := {name: coded[name] for name in coded if said[name] == "missing"}:
        pick.apply(Call(lc.mark_missing, Data(), marked))
    return {name for name in coded if said[name] == "numbers"}
