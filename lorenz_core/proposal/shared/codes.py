"""What a column's codes mean: which are cases, which are not, and which stand for no answer.

Each answer becomes a step on the table, so that scripts and saved analyses carry it.
"""

from collections.abc import Collection, Iterator
from itertools import combinations

from lorenz_core.proposal.inspected import Step
from lorenz_core.proposal.parts import Doubt, Remedy
from lorenz_core.proposal.reading import MOST_ANSWERS, Reading
from lorenz_core.proposal.sources import sources_of
from lorenz_core.results import first_few
from lorenz_core.structure.profile import ColumnProfile
from lorenz_core.tables.outcomes import outcome_levels
from lorenz_core.tables.reshape import filter_rows
from lorenz_core.tables.shaping.codes import code_cases, mark_missing

_MEANINGS = {
    "amount": "It is an amount",
    "codes": "Pick the codes of a case",
    "at_least": "A case is at or above a cut-off",
    "at_most": "A case is at or below a cut-off",
}
MISSING = {"missing": "No answer", "numbers": "Real values"}


def read_case(reading: Reading, outcome: str | None, *, may_be_amount: bool = False) -> None:
    """Sets "case" to the label of a case, or to None once the column is 1 for a case or is an amount."""
    reading.values["case"] = None
    column = reading.profiles.get(outcome or "")
    if not column or column.kind in ("empty", "constant") or (not column.numeric and column.distinct < 2):
        return
    if column.binary:
        question = f'Which value of "{column.name}" means a case?'
        options = {level: level for level in column.levels}
        label = f"Value of {column.name} that means a case"
        case = reading.option(f"case.{column.name}", label, options, column.case, question)
        reading.values["case"] = None if (column.levels, case) == (("0", "1"), "1") else case
        return
    meaning = _read_meaning(reading, column, may_be_amount=may_be_amount and column.numeric)
    if meaning == "codes":
        _code_from_lists(reading, column)
    elif meaning in ("at_least", "at_most"):
        _code_from_cut_off(reading, column.name, at_least=meaning == "at_least")


def missing_codes(column: ColumnProfile) -> list[str]:
    return [f"{code:.15g}" for code in column.missing_codes]


def _read_meaning(reading: Reading, column: ColumnProfile, *, may_be_amount: bool) -> str | None:
    name, levels = column.name, reading.levels(column.name)
    possible = {"amount": may_be_amount, "codes": bool(levels)}
    meanings = {key: text for key, text in _MEANINGS.items() if possible.get(key, column.numeric)}
    if not meanings:  # the method itself says what is wrong with the column
        return None
    looks_coded = column.kind == "codes" or not column.numeric
    setting, guess = f"meaning.{name}", "amount" if may_be_amount and not looks_coded else None
    question = f'"{name}" is not a yes/no column. Which values make a person a case?'
    meaning: str | None = reading.option(setting, f"How to read {name}", meanings, guess, question)
    if meaning is None and looks_coded:
        answers = [*_likely_codings(column, levels), *reading.questions[-1].remedies]
        reading.ask(setting, f'"{name}" holds {first_few(levels, 12)}. Which of these are cases?', answers)
    return meaning


def _likely_codings(column: ColumnProfile, levels: list[str]) -> Iterator[Remedy]:
    """Surveys write yes and no as 1 and 2, or as 1 and 0."""
    real = [level for level in levels if level not in missing_codes(column)]
    pairs = []
    if not column.numeric:
        for first, second in combinations(real[:MOST_ANSWERS], 2):
            if case := outcome_levels([first, second])[1]:
                pairs.append((case, second if case == first else first))
    elif len(real) == 2:
        case, other = reversed(real) if real[0] == "0" else real
        pairs = [(case, other), (other, case)]
    for case, other in pairs[:2]:
        label = f"{case} is a case, {other} is not"
        if rest := [level for level in levels if level not in (case, other)]:
            label += f"; {first_few(rest)} {'are' if rest[1:] else 'is'} missing"
        name = column.name
        yield Remedy(
            label, {f"meaning.{name}": "codes", f"cases.{name}": [case], f"non_cases.{name}": [other]}
        )


def _code_from_lists(reading: Reading, column: ColumnProfile) -> None:
    name, levels = column.name, reading.levels(column.name)
    cases = reading.some_of(f"cases.{name}", "Codes of a case", levels)
    rest = [level for level in levels if level not in cases]
    hint = "A code that is in neither list counts as missing."
    non_cases = reading.some_of(f"non_cases.{name}", "Codes of a non-case", rest, hint=hint)
    if not cases:
        reading.ask(f"cases.{name}", f'Which values of "{name}" are cases?')
    elif not non_cases:
        likely = [level for level in rest if level not in missing_codes(column)]
        question = f'Which values of "{name}" are not cases? Any that you leave out count as missing.'
        reading.ask(f"non_cases.{name}", question, [Remedy(first_few(likely), {f"non_cases.{name}": likely})])
    else:
        keywords = {"cases": cases, "non_cases": non_cases, "name": name}
        reading.apply(Step(code_cases, (name,), keywords, reads=[name]), recodes=True)


def _code_from_cut_off(reading: Reading, name: str, *, at_least: bool) -> None:
    setting = f"cut_off.{name}"
    cut_off = reading.number(setting, f"Cut-off for {name}")
    if cut_off is None:
        reading.ask(setting, f'What is the {"lowest" if at_least else "highest"} "{name}" that makes a case?')
        return
    _read_missing_codes(reading, [name])  # a 999 would pass any cut-off, and then be seen no more
    keywords = {"at_least" if at_least else "at_most": cut_off, "name": name}
    reading.apply(Step(code_cases, (name,), keywords, reads=[name]), recodes=True)


def read_missing_codes(reading: Reading) -> None:
    """For values such as 9 or -999 in the columns in use, and in those from which they were made."""
    keys = reading.table.structure.keys
    counted = {*reading.roles.get("cases", ()), *reading.roles.get("deaths", ())}

    def may_be_coded(name: str) -> bool:
        """Among a few groups' counts, a 9 or a 99 is most often just that."""
        column = reading.profiles[name]
        return not keys or column.low < 0 or not (column.kind == "codes" or name in (*counted, *keys))

    # A replicate weight's 0 lies far from the rest by design.
    in_use = sorted(reading.mentioned.difference(reading.roles.get("replicate_weights", ())))
    _read_missing_codes(reading, [name for name in in_use if may_be_coded(name)])
    for name in in_use:
        for source in sources_of(reading.table, name):
            if source not in reading.mentioned:
                _read_codes_of_source(reading, source, name)


def _read_missing_codes(reading: Reading, names: Collection[str]) -> None:
    marked = {}
    for name in names:
        codes = missing_codes(reading.profiles[name])
        if codes and _stands_for_missing(
            reading, name, codes, "For now it is used as a real number, which could distort the result"
        ):
            marked[name] = codes
    if marked:
        reading.apply(Step(mark_missing, (marked,), reads=list(marked)), recodes=True)


def _read_codes_of_source(reading: Reading, source: str, made: str) -> None:
    """What was made from a code cannot be undone, so its rows are left out."""
    column = reading.profiles[source]
    codes = missing_codes(column)
    if codes and _stands_for_missing(
        reading, source, codes, f'"{made}" was worked out as if that were a real number'
    ):
        numbers = reading.table.for_guessing[source]
        real = numbers[~numbers.isin(column.missing_codes)]
        between = {source: (float(real.min()), float(real.max()))}
        reading.apply(Step(filter_rows, keywords={"between": between}))


def _stands_for_missing(reading: Reading, name: str, codes: list[str], consequence: str) -> bool:
    setting, listed = f"missing.{name}", first_few(codes)
    said = reading.option(setting, f"In {name}, {listed} stands for", MISSING, None, place="rare")
    if said is None:
        message = (
            f'"{name}" holds {listed}, far from its other values, as a code for "no answer" would be.'
            f" {consequence}."
        )
        remedies = (
            Remedy("Count it as missing", {setting: "missing"}),
            Remedy("It is a real value", {setting: "numbers"}),
        )
        reading.doubts.append(
            Doubt("missing-code", message, columns=(name,), remedies=remedies, acceptable=False)
        )
    return said == "missing"
