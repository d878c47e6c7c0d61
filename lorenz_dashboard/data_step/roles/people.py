"""The roles in a table of people: outcomes, exposures, predictors and a survey's design."""

import re
from dataclasses import replace

from lorenz_dashboard.data_step.reading import Prepared

from . import names
from .role import Profile, Role, both, is_amount, is_named, named, where

_MOST_CATEGORIES = 20
_MOST_ENDINGS = 5
_EVERY_COLUMN = where(lambda column: True)


def _is_answer(column: Profile) -> bool:
    """Yes or no, perhaps beside codes for "no answer"."""
    coded = column.kind == "codes" and column.distinct - len(column.missing_codes) == 2
    return (column.binary or coded) and not column.unique


def _could_be_outcome(column: Profile) -> bool:
    """Two labels that do not tell which is the case, such as A and B, more often name groups."""
    evident = column.numeric or column.case or is_named(column, names.ILLNESS)
    return _is_answer(column) and bool(evident) and not is_named(column, f"{names.TRAITS}|{names.PARTITION}")


def _possible_outcomes(data: Prepared) -> list[str]:
    """A column of 1 and 2 has no better claim than any other column of answer codes."""
    found = list(where(_could_be_outcome)(data))
    if found and not any(data.profiles[name].case for name in found):
        found += where(lambda column: column.kind == "codes")(data)
    # A status with three codes, such as alive, died of it and died of something else, has a claim too.
    return [*found, *both(named(names.OUTCOME), where(_has_several_endings))(data)] if found else []


def _has_several_endings(column: Profile) -> bool:
    return column.kind in ("codes", "label") and 2 < column.distinct <= _MOST_ENDINGS


def _with_subtypes(data: Prepared) -> list[str]:
    """Illnesses that another column is named after, as stroke_type is after stroke."""
    labels = [column.words for column in data.profiles.values() if column.kind == "label"]
    return [
        name
        for name in named(names.ILLNESS)(data)
        if any(words.startswith(f"{data.profiles[name].words} ") for words in labels)
    ]


_NAMED_OUTCOME = both(where(_is_answer), named(names.OUTCOME))
OUTCOME = Role(
    "Which column is the outcome?",
    (_NAMED_OUTCOME, both(where(_is_answer), _with_subtypes), _possible_outcomes),
    lambda column: True,
    f"{names.SEX}|{names.CLUSTERS}|{names.STRATA}",
    ties="ask",
    hints=(where(_is_answer), named(f"{names.OUTCOME}|{names.ILLNESS}")),
)
# Where an outcome is optional, just any yes/no column is no evidence that the table has one.
NAMED_OUTCOME = replace(OUTCOME, clues=(_NAMED_OUTCOME, both(where(_is_answer), named(names.ILLNESS))))

_MEASURED = where(lambda column: column.kind in ("amount", "count"))
VALUE = Role(
    "Which column holds the values?",
    (
        lambda data: [found.estimate for found in data.structure.limits],
        named(r"value|risk|score|cost|income|dose"),
        lambda data: [name for name in data.structure.measures if not data.profiles[name].ages],
        _EVERY_COLUMN,
    ),
    lambda column: is_amount(column) and column.kind != "year",
    f"{names.DESIGN}|{names.NOMINAL}",
)
EXPOSURE = Role(
    "Which column is the exposure or marker?",
    (
        named(r"exposure|dose|servings|intake|x"),
        named(r"cholesterol|total|level|marker|bmi"),
        _MEASURED,
        _EVERY_COLUMN,
    ),
    is_amount,
    f"{names.DESIGN}|{names.NOMINAL}",
)


def _ordered(data: Prepared) -> list[str]:
    """Numbers, and labels that tell their order. Places' codes and times of year only look as if they did."""
    own_rates = {found.rate for found in data.structure.rates}  # to rank by these is to rank by the outcome
    return [
        name
        for name, column in data.profiles.items()
        if column.kind in ("codes", "count", "amount", "band", "label")
        and name not in own_rates
        and not (data.structure.keys and column.numeric and is_named(column, f"{names.CASES}|{names.DEATHS}"))
        and not (column.numeric and is_named(column, names.NOMINAL))
        and not (column.binary or (is_named(column, rf"({names.PLACES}|name|code)$") and column.numeric))
        and (column.numeric or _labels_tell_their_order(data, name))
    ]


def _labels_tell_their_order(data: Prepared, name: str) -> bool:
    column = data.profiles[name]
    if column.distinct > _MOST_CATEGORIES or (column.unique and is_named(column, f"{names.PLACES}|code")):
        return False
    return data.ordered_levels(name)[1]


def _with_graded_labels(data: Prepared) -> list[str]:
    """Columns whose labels speak of a ranking, as "Most deprived decile" does, whatever their own name."""
    few = where(lambda column: column.kind == "label" and 2 < column.distinct <= _MOST_CATEGORIES)
    return [
        name
        for name in few(data)
        if sum(bool(re.search(names.QUANTILES, level.lower())) for level in data.levels(name)) > 2
    ]


_GRADED = named(r"exposure|dose|income|wealth|deprivation|imd|poverty|quintile|decile|ses|rank|education")
_AGES = where(lambda column: column.ages and column.distinct > 2 and not is_named(column, "to|upper|end"))
RANK = Role(
    "Which column should the ranking go by?",
    (
        named(r"^(exposure|dose|servings)$"),
        both(_GRADED, where(lambda column: column.numeric)),
        _GRADED,
        _with_graded_labels,
        both(_ordered, named(r"level|group|band")),
        _AGES,
        both(_ordered, where(lambda column: not is_named(column, names.RATES))),
    ),
    lambda column: column.numeric or not (column.unique and column.distinct > 100),
    names.DESIGN,
    ties="ask",
    unlikely=lambda column: column.whole,
    hints=(
        _ordered,
        where(lambda column: not (column.numeric or column.unique) and column.distinct <= _MOST_CATEGORIES),
    ),
)


def is_category(column: Profile) -> bool:
    """Labels, and numbers that only stand for labels."""
    return not column.numeric or (column.whole and is_named(column, names.NOMINAL))


PREDICTOR = Role(
    "Which columns are the risk factors?",
    (_EVERY_COLUMN,),
    lambda column: not column.dates and (not is_category(column) or column.distinct <= _MOST_CATEGORIES),
    rf"{names.DESIGN}|{names.PARTITION}|subtype|histology",
)
SCORE = Role(
    "Which column holds the risk or score?",
    (named(r"risk|predicted|probability|prob|risiko|risco|riesgo|風險|风险"), named(r"score|prs|marker")),
    is_amount,
    "at risk",
    hints=(where(lambda column: column.low >= 0 and column.high <= 1), _MEASURED),
)
READY_RISK = Role(clues=(named(r"predicted|risk score"),), fits=is_amount)
SUBGROUP = Role(
    clues=(named(f"{names.SEX}|deprivation|ethnicity"),),
    fits=lambda column: column.distinct <= _MOST_CATEGORIES,
)
ENTRY = Role(clues=(named(r"entry|enter|start"),))
EXIT = Role(
    "Which column holds the time or age at exit?",
    (named(r"exit|stop|end"), named(r"follow ?up|futime|fu|time|survival")),
    hints=(_MEASURED,),
    may_be_constant=True,
)

FOLLOW_UP = Role(
    clues=(named(rf"{names.FOLLOW_UP}|^exit$|survival (time|days|months|years)"),),
    fits=lambda column: is_amount(column) and column.distinct > 9,
)
PERSON = Role(clues=(named(names.PERSON),), fits=lambda column: column.distinct > 2)

STRATA = Role(clues=(named(names.STRATA),), fits=lambda column: True)
CLUSTERS = Role(clues=(named(names.CLUSTERS),), fits=lambda column: True)


def _weights_of_a_design(data: Prepared) -> list[str]:
    """On its own, "weight" is more often the body's. Beside strata or clusters it is the survey's."""
    return list(named(names.ANY_WEIGHT)(data)) if STRATA.guess(data) or CLUSTERS.guess(data) else []


WEIGHTS = Role(
    clues=(named(names.SAMPLING_WEIGHTS), _weights_of_a_design), fits=lambda c: c.numeric and c.low >= 0
)
# Too weak to use unasked, since "birthwt" ends as "llcpwt" does; but enough for a warning.
POSSIBLE_WEIGHTS = Role(
    clues=(named(r"\w*(wt|wgt|wght)\w{0,3}|\w+weight|wt\w+|pondera\w+"),),
    fits=lambda column: column.kind in ("amount", "count") and column.low >= 0,
    never=r"(birth|body|b)(wt|weight)|birth|body|kg|g|lbs?",
)
FREQUENCIES = Role(clues=(*WEIGHTS.clues, named(r"^(n|count|freq|frequency|people|population)$")))
PERCENTILES = Role(clues=(named(r"percentiles?|centiles?|quantiles?|pctl|pctile"),), fits=lambda column: True)
