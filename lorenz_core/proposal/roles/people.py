"""The roles in a table of people: outcomes, exposures, predictors and a survey's design."""

from dataclasses import replace

from lorenz_core.proposal.inspected import Inspected, remembered
from lorenz_core.structure.profile import ColumnProfile
from lorenz_core.tables.bands import read_band
from lorenz_core.vocabulary import headings as words

from .counts import lists_people
from .identifiers import identifiers
from .role import Role, any_column, both, is_amount, is_named, named, of_kind, where

MOST_CATEGORIES = 20  # a model with more of them for one predictor is hardly ever meant
_MOST_ENDINGS = 5  # alive, dead of it, dead of something else, lost, withdrawn
_MOST_RANKED_NAMES = 100  # more labels than this, all different, name the rows and have no order
_EVERY_COLUMN = where(any_column)
_MEASURED = of_kind("amount", "count")
# These describe the study, and not the people in it.
_DESIGN = (
    words.YEAR, words.SAMPLING_WEIGHTS, words.LAST_WORD_WEIGHT, words.STRATA, words.CLUSTERS, words.FOLLOW_UP,
    words.ENTRY, words.EXIT, words.IDENTIFIER,
)  # fmt: skip


def _is_answer(column: ColumnProfile) -> bool:
    """Yes or no, perhaps beside codes for "no answer"."""
    coded = column.kind == "codes" and column.distinct - len(column.missing_codes) == 2
    return (column.binary or coded) and not column.unique


def _could_be_outcome(column: ColumnProfile) -> bool:
    """Two labels that do not tell which is the case, such as A and B, more often name groups."""
    evident = column.numeric or column.case or is_named(column, words.ILLNESS)
    return _is_answer(column) and bool(evident) and not is_named(column, words.TRAIT, words.PARTITION)


def _possible_outcomes(table: Inspected) -> list[str]:
    """A column of 1 and 2 has no better claim than any other column of answer codes."""
    found = list(where(_could_be_outcome)(table))
    if plain := [name for name in found if words.CASES.fullmatch(table.profiles[name].words)]:
        return plain  # beside a column that is headed "case" and no more, the others are risk factors
    if found and not any(table.profiles[name].case for name in found):
        found += of_kind("codes")(table)
    # A status with three codes, such as alive, died of it and died of something else, has a claim too.
    return [*found, *both(named(words.OUTCOME), where(_has_several_endings))(table)] if found else []


def _has_several_endings(column: ColumnProfile) -> bool:
    return column.kind in ("codes", "label") and 2 < column.distinct <= _MOST_ENDINGS


def _with_subtypes(table: Inspected) -> list[str]:
    """Illnesses that another column is named after, as stroke_type is after stroke."""
    labels = [column.words for column in table.profiles.values() if column.kind == "label"]
    return [
        name
        for name in named(words.ILLNESS)(table)
        if any(label.startswith(f"{table.profiles[name].words} ") for label in labels)
    ]


_ANSWERS = where(_is_answer)
_NAMED_OUTCOME = both(_ANSWERS, named(words.OUTCOME))
OUTCOME = Role(
    "Which column is the outcome?",
    (_NAMED_OUTCOME, both(_ANSWERS, _with_subtypes), _possible_outcomes),
    any_column,
    (words.SEX, words.CLUSTERS, words.STRATA),
    ties="ask",
    hints=(_ANSWERS, named(words.OUTCOME, words.ILLNESS)),
    lack="a column that marks the cases",
)
# Where an outcome is optional, just any yes/no column is no evidence that the table has one.
NAMED_OUTCOME = replace(OUTCOME, clues=(_NAMED_OUTCOME, both(_ANSWERS, named(words.ILLNESS))))


def _is_an_identifier(table: Inspected, name: str) -> bool:
    return name in identifiers(table)


def _is_doubtful_value(table: Inspected, name: str) -> bool:
    """Any number has a Gini. People's are wanted only of an amount, in a table that is about no outcome."""
    if table.structure.keys:
        return _is_an_identifier(table, name)
    has_outcome = lists_people(table) and bool(OUTCOME.best(table))
    return has_outcome or not is_named(table.profiles[name], words.AMOUNT)


VALUE = Role(
    "Which column holds the values?",
    (
        lambda table: [found.estimate for found in table.structure.limits],
        named(words.AMOUNT),
        lambda table: [name for name in table.structure.measures if not table.profiles[name].ages],
    ),
    lambda column: is_amount(column) and column.kind != "year",
    (*_DESIGN, words.NOMINAL),
    fallbacks=(_EVERY_COLUMN,),
    lack="a column of cases, rates or values",
    is_guesswork=_is_doubtful_value,
)
EXPOSURE = Role(
    "Which column is the exposure or marker?",
    (named(words.EXPOSURE), named(words.MARKER), _MEASURED),
    is_amount,
    (*_DESIGN, words.NOMINAL),
    fallbacks=(_EVERY_COLUMN,),
    lack="a measurement for each person",
    is_guesswork=_is_an_identifier,
)


def _ordered(table: Inspected) -> list[str]:
    """Numbers, and labels that tell their order. Places' codes and times of year only look as if they did."""
    own_rates = {found.rate for found in table.structure.rates}  # to rank by these is to rank by the outcome
    counted = (words.CASES, words.DEATHS) if table.structure.keys else ()

    def has_an_order(column: ColumnProfile) -> bool:
        if column.numeric:
            return not is_named(column, words.NOMINAL, words.AREA_CODE, words.CODE, *counted)
        names_places = column.unique and is_named(column, words.PLACE, words.CODE)
        return (
            column.distinct <= MOST_CATEGORIES and not names_places and table.ordered_levels(column.name)[1]
        )

    columns = [table.profiles[name] for name in of_kind("codes", "count", "amount", "band", "label")(table)]
    return [c.name for c in columns if c.name not in own_rates and not c.binary and has_an_order(c)]


def _with_graded_labels(table: Inspected) -> list[str]:
    """Columns whose labels speak of a ranking, as "Most deprived decile" does, whatever their own name."""
    few = where(lambda column: column.kind == "label" and 2 < column.distinct <= MOST_CATEGORIES)
    return [
        name
        for name in few(table)
        if sum(bool(words.QUANTILE.search(words.split(level))) for level in table.levels(name)) > 2
    ]


@remembered
def _lies_in_bands(table: Inspected, name: str, bands: str) -> bool:
    """A dose that lies within each row's band of doses ranks the rows as the bands do."""
    if not (table.profiles[name].numeric and table.profiles[bands].kind == "band"):
        return False
    if table.profiles[name].distinct != table.profiles[bands].distinct:
        return False
    pairs = table.for_guessing[[name, bands]].dropna().drop_duplicates().itertuples(index=False)
    return all(
        (band := read_band(str(label))) and band.lower <= value <= band.upper for value, label in pairs
    )


_GRADED = named(words.EXPOSURE, words.STANDING, words.QUANTILE)
RANK = Role(
    "Which column should people or groups be ranked by?",
    (
        named(words.JUST_EXPOSURE),
        both(_GRADED, where(lambda column: column.numeric)),
        _GRADED,
        _with_graded_labels,
        both(_ordered, named(words.LEVEL)),
        where(lambda column: column.ages and column.distinct > 2 and not is_named(column, words.BAND_END)),
        both(_ordered, where(lambda column: not is_named(column, words.RATE))),
    ),
    lambda column: column.numeric or not (column.unique and column.distinct > _MOST_RANKED_NAMES),
    _DESIGN,
    ties="ask",
    hints=(_ordered, where(lambda c: not (c.numeric or c.unique) and c.distinct <= MOST_CATEGORIES)),
    lack="a column to rank by, such as income or dose",
    unlikely=lambda column: column.whole,
    is_guesswork=_is_an_identifier,
    is_same=_lies_in_bands,
)


def is_category(column: ColumnProfile) -> bool:
    """Labels, and numbers that only stand for labels."""
    return not column.numeric or (column.whole and is_named(column, words.NOMINAL))


PREDICTOR = Role(
    "Which columns are the risk factors?",
    (_EVERY_COLUMN,),
    lambda column: not column.dates and (not is_category(column) or column.distinct <= MOST_CATEGORIES),
    (*_DESIGN, words.PARTITION, words.SUBTYPE),
    lack="a risk factor or a score",
)
SCORE = Role(
    "Which column holds the risk or score?",
    (named(words.RISK), named(words.SCORE)),
    is_amount,
    hints=(where(lambda column: column.low >= 0 and column.high <= 1), _MEASURED),
    lack="a risk for each person, or cases and population by group",
)
READY_RISK = Role(clues=(named(words.READY_RISK),), fits=is_amount)
SUBGROUP = Role(
    fallbacks=(named(words.SEX, words.SUBGROUP),), fits=lambda column: column.distinct <= MOST_CATEGORIES
)
PERSON = Role(clues=(named(words.PERSON),), fits=lambda column: column.distinct > 2)

STRATA = Role(clues=(named(words.STRATA),), fits=any_column)
CLUSTERS = Role(clues=(named(words.CLUSTERS),), fits=any_column)


def _weights_of_a_design(table: Inspected) -> list[str]:
    """On its own, "weight" is more often the body's. Beside strata or clusters it is the survey's."""
    return list(named(words.ANY_WEIGHT)(table)) if STRATA.guess(table) or CLUSTERS.guess(table) else []


WEIGHTS = Role(
    clues=(named(words.SAMPLING_WEIGHTS), _weights_of_a_design),
    fits=lambda column: column.numeric and column.low >= 0,
    never=(words.BODY,),
)
FREQUENCIES = Role(clues=(*WEIGHTS.clues, named(words.PEOPLE_IN_ROW, words.COUNT, words.JUST_POPULATION)))
PERCENTILES = Role(clues=(named(words.PERCENTILE),), fits=any_column)
