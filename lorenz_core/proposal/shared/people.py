"""What one row is in a table of people: a person, one of their visits, or a count of several."""

import math

from lorenz_core.proposal.inspected import Inspected, Step, remembered
from lorenz_core.proposal.parts import Doubt, Remedy
from lorenz_core.proposal.reading import MOST_ANSWERS, Reading
from lorenz_core.proposal.roles.counts import DISEASED, HEALTHY
from lorenz_core.proposal.roles.people import CLUSTERS, NAMED_OUTCOME, OUTCOME, STRATA, WEIGHTS
from lorenz_core.proposal.roles.role import is_named
from lorenz_core.results import Note
from lorenz_core.structure.profile import ColumnProfile, has_at_most
from lorenz_core.tables.shaping.case_counts import stack_cases
from lorenz_core.tables.shaping.one_row import keep_one_row
from lorenz_core.tables.shaping.step import free_name
from lorenz_core.vocabulary import headings as words

from .replicates import read_replicates

# A table of counts goes through the patterns of a few columns with a few levels each.
_MOST_LEVELS = _MOST_COLUMNS = 12
# The share of all patterns that it must have: fewer will do where the heading speaks of counts.
_FILLED_IF_NAMED, _FILLED_IF_UNNAMED = 0.25, 0.5
_ROWS_TO_KEEP = {"first": "The first", "last": "The last"}


def read_repeats(reading: Reading) -> None:
    """Keep one row for each person, if told whose rows they are. Call it before any other choice."""
    hint = "For a table with a row for each visit. Only one row of each person is then used."
    person = reading.optional(
        "one_row_per", "One row for each", place="rare", for_curve=False, hint=hint, if_empty="Use every row"
    )
    if not person:
        return
    which = reading.option("row_kept", "Row to keep", _ROWS_TO_KEEP, "first", place="rare")
    by = reading.optional(
        "rows_in_order_of", "In order of", place="rare", for_curve=False, if_empty="The file"
    )
    reading.apply(Step(keep_one_row, (person,), {"which": which, "by": by}))


def need_people(reading: Reading, lack: str = "one row for each person") -> None:
    """A table whose keys name its rows is one of groups, unless it plainly has an outcome."""
    table = reading.table
    if table.structure.keys and not reading.first("row_counts"):
        marked = [name for name in OUTCOME.best(table) if table.profiles[name].case]
        reading.lacks = reading.lacks if marked else lack


def read_row_counts(reading: Reading, *, takes_weights: bool = False, takes_pairs: bool = True) -> str | None:
    """The column that says how many people each row stands for, or None if a row is one person.

    Call it before the outcome, so that the counts are not proposed for another role. If the method
    `takes_pairs`, a column of cases and one of controls are stacked into an outcome and its counts.
    """
    stacked = _stack_pair(reading) if takes_pairs else None
    column, plain = (stacked, True) if stacked else guess_counts(reading.table)
    if takes_weights and column == reading.given.get("weights"):
        column = None
    chosen = reading.optional(
        "row_counts",
        "People in each row",
        default=column if plain else None,
        place="main" if column else "rare",
        hint="For a table in which a row stands for several people. Leave it empty if a row is one person.",
        if_empty="One",
    )
    if column and not chosen and (plain or reading.given.get("row_counts") != ""):
        reading.doubts.append(_counts_unused(column, takes_weights=takes_weights))
    return chosen


def _counts_unused(column: str, *, takes_weights: bool) -> Doubt:
    message = f'"{column}" looks like a count of people, but each row is taken as one person.'
    remedies = [Remedy("A row stands for that many people", {"row_counts": column})]
    if takes_weights:
        remedies = [
            Remedy(remedies[0].label, {"row_counts": column, "weights": ""}),
            Remedy("It holds sampling weights", {"row_counts": "", "weights": column}),
        ]
    return Doubt("counts-unused", message, columns=(column,), remedies=tuple(remedies))


@remembered
def guess_pair(table: Inspected) -> tuple[str, str] | None:
    """The columns that count each row's cases and controls."""
    cases = DISEASED.guess(table)
    controls = HEALTHY.guess(table, [cases])
    if not (cases and controls) or table.profiles[cases].high <= 1:
        return None
    # Among people, "ill" is yes or no, whatever else there is a column of.
    has_outcome = not table.structure.keys and NAMED_OUTCOME.best(table, [cases, controls])
    return None if has_outcome else (cases, controls)


@remembered
def guess_counts(table: Inspected) -> tuple[str | None, bool]:
    """A column that could count people, and whether its name and the table's shape both say that it does."""
    whole = [c for c in table.profiles.values() if c.numeric and c.low >= 0 and c.high > 1 and c.whole]
    if named := [c.name for c in whole if is_named(c, words.PEOPLE_IN_ROW, words.JUST_COUNT)]:
        return named[0], len(named) == 1 and _lists_patterns(table, named[0], _FILLED_IF_NAMED)
    for column in reversed(whole):  # a table's counts tend to come last
        few = all(has_at_most(other, _MOST_LEVELS) for other in _other_columns(table, column.name))
        if few and _lists_patterns(table, column.name, _FILLED_IF_UNNAMED):
            return column.name, False
    return None, False


def _other_columns(table: Inspected, name: str) -> list[ColumnProfile]:
    idle = ("index", "empty", "constant")
    return [column for column in table.profiles.values() if column.name != name and column.kind not in idle]


def _lists_patterns(table: Inspected, counts: str, least_filled: float) -> bool:
    """Whether the other columns go through their combinations, each once. People would repeat some."""
    others = _other_columns(table, counts)
    if not 2 <= len(others) <= _MOST_COLUMNS:
        return False
    combinations = math.prod(column.distinct for column in others)
    if not least_filled * combinations <= len(table.frame) <= 2 * combinations:  # blanks make a few more
        return False
    return not table.frame.duplicated([column.name for column in others]).any()


def _stack_pair(reading: Reading) -> str | None:
    """Stack the columns of cases and controls, if any, and give the name of the new column of counts."""
    guess = guess_pair(reading.table)
    numeric = [name for name, column in reading.profiles.items() if column.numeric]
    (likely_cases, likely_controls), place = guess or (None, None), "main" if guess else "rare"
    cases = reading.optional(
        "case_counts", "Cases in each row", default=likely_cases, among=numeric, place=place
    )
    controls = reading.optional(
        "control_counts", "Controls in each row", default=likely_controls, among=numeric, place=place
    )
    if not (cases and controls):
        if cases or controls:
            setting, lacking = ("control_counts", "controls") if cases else ("case_counts", "cases")
            answers = [Remedy(name, {setting: name}) for name in numeric if name not in (cases, controls)]
            neither = Remedy("None: the table has an outcome", {"case_counts": "", "control_counts": ""})
            reading.ask(setting, f"Which column counts the {lacking}?", [*answers[:MOST_ANSWERS], neither])
        return None
    outcome, counts = free_name("case", reading.profiles), free_name("count", reading.profiles)
    keywords = {"cases": cases, "controls": controls, "outcome": outcome, "counts": counts}
    if not reading.apply(Step(stack_cases, keywords=keywords, reads=[cases, controls])):
        return None
    del reading.roles["case_counts"], reading.roles["control_counts"]  # the stack has taken their place
    return counts


def read_survey(reading: Reading, *, takes_replicates: bool = False) -> None:
    """A survey's "weights", and its "strata" and "clusters" unless replicate weights stand in for them."""
    place = "main" if any(reading.guess(role) for role in (WEIGHTS, STRATA, CLUSTERS)) else "rare"
    weights = reading.optional("weights", "Sampling weights", WEIGHTS, place=place)
    if takes_replicates and read_replicates(reading):
        reading.values |= dict.fromkeys(("strata", "clusters"))
        return
    strata = reading.optional("strata", "Strata", STRATA, place=place)
    clusters = reading.optional("clusters", "Clusters", CLUSTERS, place=place)
    if (strata or clusters) and not weights:
        message = (
            "The survey's strata or clusters are set, but no sampling weights are. The figures therefore"
            " describe the sample and not the population."
        )
        reading.notes.append(Note("unweighted", message, "warning"))
