"""Guessing which column plays which role, from its name and its values."""

import re
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, replace

import pandas as pd

import lorenz_core as lc

Profile = lc.ColumnProfile


def is_amount(column: Profile) -> bool:
    return column.numeric and not column.binary


def is_identifier(column: Profile) -> bool:
    return column.kind == "index" or (column.kind == "label" and column.distinct > 100 and column.unique)


@dataclass(frozen=True)
class Role:
    """`names` are patterns for a column's name, best first. With `any_name`, fitting values are enough,
    unless the column is `doubtful`. The pattern `sole` counts only where just one column has it.
    """

    names: tuple[str, ...]
    fits: Callable[[Profile], bool] = lambda column: column.numeric
    any_name: bool = False
    never: str = ""
    doubtful: Callable[[Profile], bool] = lambda column: False
    sole: str = ""

    @classmethod
    def named(cls, name: str) -> "Role":
        """The column that has the same name as another table's."""
        return cls((f"^{lc.ColumnProfile(pd.Series(name=name)).words}$",))

    def candidates(self, profiles: Mapping[str, Profile], taken: Collection[str | None] = ()) -> list[str]:
        free = {
            name: column.words
            for name, column in profiles.items()
            if name not in taken
            and self.fits(column)
            and not (self.never and re.search(rf"\b({self.never})\b", column.words))
        }
        named = [name for p in self.names for name, words in free.items() if re.search(rf"\b({p})\b", words)]
        others = [name for name in free if self.any_name and not self.doubtful(profiles[name])]
        alone = [name for name, words in free.items() if self.sole and re.search(self.sole, words)]
        if len(alone) == 1:
            named += alone
        return list(dict.fromkeys([*named, *others]))


_PEOPLE = (
    r"population|pop|people|persons|denominator|at risk|inhabitants|residents|participants|subjects|births"
)
_TIME = r"person (years?|time|days|months)|personyears|pyrs?|pyears|pys?|years at risk"
_PLACES = r"area|district|region|county|country|state"
_RATES = r"rates?|incidence|prevalence|per"
_NOT_MEASURED = r"year|weights?$|wt$|psu|stratum|strata|cluster|follow ?up|fu|entry|exit|time|id"

_PARTITION = r"split|train|training|holdout|held out|validation|fold"

CASES = Role(
    (
        r"^((total|all) )?cases$",
        r"cases?",
        r"^((total|all) )?deaths$",
        r"deaths?|events?|observed|obs|diseased|admissions|notifications",
        r"count|freq|frequency|d",
    ),
    lambda column: column.numeric and column.kind != "index",
    never=rf"{_RATES}|fatality|id|case (no|nr|num|number|ref)$",
)
# One cause among several would give a life expectancy that is plausible, and far too high.
DEATHS = Role(
    (r"(total|all|all causes?) deaths|deaths (total|all)", r"^((n|no|number) )?(of )?(deaths?|n?dx|d)$"),
    never=_RATES,
    sole=r"\b(deaths?|cases|events?|observed|count)\b",
)
PERSON_TIME = Role((_TIME, r"days"), never="follow ?up")
POPULATION = Role((_TIME, _PEOPLE, r"^(days|n|total|size|expected)$"), never=_RATES)
RATE = Role((r"rates?|incidence|mortality|prevalence",))
GROUP = Role(
    (rf"{_PLACES}|group|band|name|label|month|level|category|rating",),
    lambda column: not column.numeric and not column.dates,
    any_name=True,
)
VALUE = Role(
    (r"value|risk|score|cost|income|dose",),
    lambda c: is_amount(c) and not is_identifier(c),
    True,
    _NOT_MEASURED,
)
OUTCOME = Role(
    (r"case|outcome|status", r"died|death|dead|event|diseased?|chd", r"y|ill|diabetes|cancer|poor"),
    lambda column: column.binary and not column.unique,
    any_name=True,
    never="sex|gender|male|female|psu",
    doubtful=lambda c: bool(re.search(rf"\b(smok\w*|urban|rural|exposed|treated|{_PARTITION})\b", c.words)),
)
# Where an outcome is optional, any yes/no column is no evidence that the table has one.
NAMED_OUTCOME = replace(OUTCOME, any_name=False)
EXPOSURE = Role(
    (r"exposure|dose|servings|intake|x", r"cholesterol|total|level|marker|bmi"),
    lambda column: is_amount(column) and not is_identifier(column),
    any_name=True,
    never=_NOT_MEASURED,
)
RANK = Role(
    (
        r"^(exposure|dose|servings)$",
        r"exposure|dose|income|wealth|deprivation|imd|poverty|quintile|decile|ses|rank|education",
        r"level|group|band|age",
    ),
    lambda column: column.distinct > 1 and not is_identifier(column),
    any_name=True,
    never=_NOT_MEASURED,
    # Codes for places or for the sexes have no order, though they may look as if they had.
    doubtful=lambda c: (
        bool(re.search(rf"\b({_PLACES}|name|code)$", c.words))
        or c.binary
        or (not c.numeric and c.distinct > 20)
    ),
)
PREDICTOR = Role(
    (),
    lambda c: c.distinct > 1 and not (is_identifier(c) or c.dates) and (c.numeric or c.distinct <= 20),
    True,
    rf"{_NOT_MEASURED}|{_PARTITION}|subtype|histology",
)
SCORE = Role(
    (r"risk|predicted|probability|prob", r"score|prs|marker"),
    lambda column: is_amount(column),
    never="at risk",
)
WEIGHTS = Role(
    (r"(samp\w*|survey|exam|interview|final) ?(weights?|wt|wgt)", r"^(weights|wt|wgt|pweight|wtmec\w+)$")
)
FREQUENCIES = Role((*WEIGHTS.names, r"^(n|count|freq|frequency|people|population)$"))
STRATA = Role((r"stratum|strata|sdmvstra",), lambda column: True)
CLUSTERS = Role((r"psu|clusters?|sdmvpsu",), lambda column: True)
AGE_START = Role((r"from|lower|start|min", r"age|ages|band"), lambda column: True, never="all")
AGE_TO = Role((r"(age )?(to|upper|end|max|hi)",))
BAND_POPULATION = Role(POPULATION.names[:2], never=f"{_RATES}|all|total|country")
LEVEL_NAMES = Role((r"band|label|name",), lambda column: column.unique and not column.numeric)
READY_RISK = Role((r"predicted|risk score",), lambda column: is_amount(column))
PERCENTILES = Role((r"percentiles?|centiles?|quantiles?|pctl|pctile",), lambda column: True)
ENTRY = Role((r"entry|enter|start",))
EXIT = Role((r"exit|stop|end", r"follow ?up|futime|fu|time|survival"))
YEAR = Role((r"year|period",), lambda column: column.distinct > 1, never="person|age")
SUBGROUP = Role((r"sex|gender|deprivation|ethnicity",), lambda column: 1 < column.distinct <= 20)
MONTH = Role((r"month|mon|mth",), lambda column: True)
WEEK = Role((r"\w*week|wk",), lambda column: True)
DATE = Role((r"onset", r"^(?!.*birth).*date"), lambda column: column.dates, any_name=True)
CALENDAR_YEAR = Role((r"(epi|iso|mmwr)?year|yr",), never="person|age")
DAYS = Role((r"^days?$",))
DEATH_RATE = Role((r"mx|nmx|all causes?", r"rates?|mortality"))
ALL_CAUSES = Role((r"all causes?",))
AX = Role((r"^n?ax$",))
SURVIVORS = Role((r"^lx$|survivors",))
YEARS_LIVED = Role((r"^n?lx( 2)?$|years lived",))
EXPECTANCY = Role((r"^ex$|expectancy",))
DISEASED = Role((r"diseased|cases|ill|sick",), never="non|not")
HEALTHY = Role((r"healthy|controls|non ?diseased|well",))
ANY = Role((), lambda column: False)
