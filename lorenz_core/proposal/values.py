"""What the doubts and the facts look at: a sample of the rows, and how a column goes with the outcome."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import pandas as pd

from lorenz_core.checks import Floats, label_text
from lorenz_core.structure.profile import has_at_most

from .reading import Reading
from .roles.times import MOST_ENDINGS

SAMPLED_ROWS = 10_000  # gives a share to within one in a hundred
BEYOND_CHANCE = 3  # standard errors; chance passes them in one direction once in 740 times


@lru_cache(maxsize=8)
def _positions(rows: int) -> Floats:
    return np.sort(np.random.default_rng(0).choice(rows, SAMPLED_ROWS, replace=False))


def sampled(frame: pd.DataFrame) -> pd.DataFrame:
    """Every row of a short table, and always the same random rows of a long one."""
    return frame if len(frame) <= SAMPLED_ROWS else frame.iloc[_positions(len(frame))]


def rows_in_use(reading: Reading) -> pd.DataFrame:
    """A sample of the rows that the method will get."""
    if len(reading.frame) == len(reading.table.frame):
        return reading.table.remember("sample", lambda: sampled(reading.table.frame))
    return sampled(reading.frame)


def numbers(column: pd.Series) -> Floats:
    """NaN stands for whatever is no finite number, which the method itself will name."""
    floats = pd.to_numeric(column, errors="coerce").to_numpy(dtype=float, na_value=np.nan)
    return np.where(np.isfinite(floats), floats, np.nan)


def level_codes(reading: Reading, name: str) -> Floats:
    """A number for each level of a column, in every row that the method will get. A blank is a level."""
    if len(reading.frame) == len(reading.table.frame):
        return reading.profiles[name]._codes
    return pd.factorize(reading.frame[name], use_na_sentinel=False)[0]


def takes_people(reading: Reading) -> bool:
    """Whether a row is read as a person, or as several alike."""
    return "one_row_per" in reading.choices


@dataclass(frozen=True)
class Outcome:
    """A sample of the `rows` whose outcome is known, with whether each `is_case` and its `people`."""

    name: str
    rows: pd.DataFrame
    is_case: Floats
    people: Floats

    @property
    def share(self) -> float:
        return float(np.average(self.is_case, weights=self.people))

    def by_value(self, values: Floats) -> pd.DataFrame:
        """The "cases" and the "others" with each value, in the order of the values."""
        counts = pd.DataFrame({"cases": self.people * self.is_case, "others": self.people * ~self.is_case})
        return counts.groupby(values).sum()

    def auc(self, name: str) -> tuple[float, float]:
        """How often a case has a higher value than a non-case, and the standard error of that by chance."""
        return auc_of(self.by_value(numbers(self.rows[name])))

    def is_lower_in_cases(self, name: str) -> bool:
        auc, error = self.auc(name)
        return auc < 0.5 - BEYOND_CHANCE * error


def auc_of(counts: pd.DataFrame) -> tuple[float, float]:
    cases, others = counts["cases"].to_numpy(), counts["others"].to_numpy()
    if cases.sum() <= 0 or others.sum() <= 0:
        return 0.5, np.inf
    auc = cases @ (others.cumsum() - others / 2) / (cases.sum() * others.sum())
    return float(auc), float(np.sqrt((1 / cases.sum() + 1 / others.sum()) / 12))  # ranks have variance 1/12


def outcome_of(reading: Reading) -> Outcome | None:
    """None unless the reading has a yes/no outcome, with both cases and non-cases."""
    name, counts, case = reading.first("outcome"), reading.first("row_counts"), reading.values.get("case")
    is_amount = reading.values.get(f"meaning.{name}") == "amount"
    if not name or is_amount or not has_at_most(reading.profiles[name], MOST_ENDINGS):
        return None
    rows = rows_in_use(reading)
    if not reading.values.get("censored"):  # which may list the blanks
        rows = rows[rows[name].notna()]
    is_case = is_a_case(rows[name], case)
    people = np.nan_to_num(numbers(rows[counts])).clip(min=0) if counts else np.ones(len(rows))
    if not (people[is_case].any() and people[~is_case].any()):
        return None
    return Outcome(name, rows, is_case, people)


def is_a_case(column: pd.Series, case: str | list[str] | None) -> Floats:
    """Which rows have the label of a case, or one of several. None stands for 1."""
    labels = case if isinstance(case, list) else [case or "1"]
    wanted = {label.strip().casefold() for label in labels}
    levels = [level for level in column.dropna().unique() if label_text(level).strip().casefold() in wanted]
    return column.isin(levels).to_numpy(dtype=bool)
