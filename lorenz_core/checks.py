"""The boundary of every method: columns become arrays, and faults are named by column and row."""

from collections.abc import Collection, Mapping
from functools import cached_property
from typing import Annotated, Any, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from .results import DataError, Note, Severity, first_few, name_rows

Column: TypeAlias = Annotated[Any, "column"]
"""A list, array or Series."""
TableLike: TypeAlias = Annotated[Any, "table"]
"""Anything that pandas makes a DataFrame of."""
Floats: TypeAlias = NDArray[Any]


def column_name(values: Column, fallback: str) -> str:
    """A Series' own name, else the argument's."""
    name = getattr(values, "name", None)
    return fallback if name is None else str(name)


def row_numbers(values: Column) -> Floats:
    """The file's row numbers where the index (named "row") carries them, else positions from 1."""
    if isinstance(values, pd.Series | pd.DataFrame) and values.index.name == "row":
        return np.asarray(values.index)
    return np.arange(1, len(values) + 1)


def as_series(values: Column, role: str) -> pd.Series:
    """A list, array or Series as a Series. `role` names it in the error for anything else."""
    if isinstance(values, pd.Series):
        return values
    try:
        flat = np.ndim(values) == 1
    except ValueError:
        flat = False
    if not flat:
        raise DataError(f"{role} is not a single column of values", "Pass a list, an array or a Series.")
    return pd.Series(values, copy=False)


def to_numbers(values: Column, role: str) -> Floats:
    """Floats, with NaN for a blank. Anything else is refused by row."""
    series = as_series(values, role)
    name = column_name(series, role)
    if series.dtype.kind in "mMc":
        remedy = "Choose a column of numbers; turn dates into ages or days first."
        raise DataError("the values are dates, times or complex numbers", remedy, column=name)
    if series.dtype.kind in "biuf":
        return series.to_numpy(dtype=float, na_value=np.nan)
    codes, distinct = pd.factorize(series)
    text = pd.Series(np.asarray(distinct, dtype=object))
    parsed = pd.to_numeric(text, errors="coerce").to_numpy(dtype=float, na_value=np.nan)
    unreadable = np.isnan(parsed) & (text.astype(str).str.strip() != "").to_numpy()
    if unreadable.any():
        raise DataError(
            f"numbers are needed, but it holds {first_few(text[unreadable], 3, quote=True)}",
            "Correct or empty these cells, or choose another column.",
            column=name,
            rows=row_numbers(series)[np.append(unreadable, False)[codes]],
        )
    return np.append(parsed, np.nan)[codes]


def pick(data: pd.DataFrame, name: str) -> pd.Series:
    """One named column of a table."""
    if not isinstance(data, pd.DataFrame):
        raise DataError("data is not a DataFrame", "Pass a pandas DataFrame, such as read_table(...).frame.")
    if name not in data.columns:
        raise DataError(
            f'the table has no column "{name}"', f"Choose from {first_few(data.columns, 12, quote=True)}."
        )
    column = data[name]
    if isinstance(column, pd.DataFrame):
        raise DataError("two columns have this name", "Rename one of them.", column=name)
    return column


def as_names(names: Any) -> list[str]:
    """Column names without repeats; a lone name counts as a list of one."""
    if names is None:
        return []
    return list(dict.fromkeys(names)) if pd.api.types.is_list_like(names) else [names]


def check_share(value: float, what: str, *, ends: bool = False) -> float:
    """A proportion given as a setting; `ends` allows 0 and 1 themselves."""
    if not (0 <= value <= 1 if ends else 0 < value < 1):
        raise DataError(
            f"{what} must lie between 0 and 1 (0% and 100%), but is {value:g}",
            "Give it as a proportion: 0.05 for 5%.",
        )
    return float(value)


def check_choice(value: object, what: str, options: Collection[str]) -> None:
    if value not in options:
        raise DataError(f'{what} cannot be "{value}"', f"Choose one of {first_few(options, 9, quote=True)}.")


def whole(counts: Floats) -> bool:
    """Whether these are counts, allowing for the rounding error of rate times population."""
    return bool(np.all(np.abs(counts - np.rint(counts)) <= 1e-9 * counts) and counts.sum() < 2**53)


def label_text(value: object) -> str:
    """A label as a person writes it: 2012, not 2012.0."""
    if isinstance(value, float | np.floating):
        return str(int(value)) if float(value).is_integer() and abs(float(value)) < 1e16 else f"{value:.15g}"
    if isinstance(value, pd.Timestamp) and value == value.normalize():
        return value.date().isoformat()
    return str(value).strip()


FRACTIONAL = Note(
    "fractional-counts",
    "Some case counts are not whole numbers, as happens when they come from rates. Intervals and tests need"
    " the numbers of cases that were actually counted, so none are given.",
    "warning",
)


# The roles that count cases, and what a note calls them.
_CASE_COUNTS = {"cases": "cases", "deaths": "deaths", "diseased": "people with the disease"}


class Rows:
    """Columns matched by position. Rows with a blank are dropped, counted and noted.

    `numbers` become float arrays and `labels` stay Series. Roles in `may_be_blank` never drop a row, and
    a role whose column is None is absent, unless it is `required`. The note on dropped rows counts the cases
    among them, from an "outcome" of 0 and 1 (with any "counts" of people) or a role in `_CASE_COUNTS`.
    """

    def __init__(
        self,
        numbers: Mapping[str, Column],
        labels: Mapping[str, Column] | None = None,
        *,
        may_be_blank: Collection[str] = (),
        required: Collection[str] = (),
    ) -> None:
        offered = {**numbers, **(labels or {})}
        for role, values in offered.items():
            if values is None and role in required:
                raise DataError(f"{role} is missing", "Pass a list, an array or a Series.")
        given = {role: as_series(values, role) for role, values in offered.items() if values is not None}
        self.names = {role: column_name(series, role) for role, series in given.items()}
        if len({len(series) for series in given.values()}) > 1:
            lengths = first_few(f"{self.names[role]} has {len(series):,}" for role, series in given.items())
            raise DataError(
                f"the columns differ in length: {lengths}", "Give every column one value for each row."
            )
        first = next(iter(given.values()))
        if not len(first):
            raise DataError("there are no rows to analyse", "Add some rows, or loosen the row filter.")
        self._first = first
        self.non_cases_left_out = 0
        self.kept = np.ones(len(first), dtype=bool)  # which of the given rows remain
        self.notes: list[Note] = []
        self._columns: dict[str, Any] = {
            role: to_numbers(series, role) if role in numbers else series for role, series in given.items()
        }
        self._drop_blanks([role for role in given if role not in may_be_blank], numbers)

    def _drop_blanks(self, roles: list[str], numbers: Collection[str]) -> None:
        """Drop the rows with a blank in any of `roles`, and refuse infinite values in those of `numbers`."""
        # A sum of squares is finite only if every value is, and is the quickest look at a long column.
        with np.errstate(over="ignore", invalid="ignore"):
            suspect = [role for role in roles if not (role in numbers and self[role] @ self[role] < 1e200)]
        blanks = {role: np.asarray(pd.isna(self[role])) for role in suspect}
        for role in suspect:
            if blanks[role].all():
                raise DataError("every cell is blank", "Choose another column.", column=self.names[role])
        if holes := [role for role in suspect if blanks[role].any()]:
            reason = f"a missing value in {first_few(self.columns(holes), quote=True)}"
            self.drop(np.any([blanks[role] for role in holes], axis=0), "missing", reason, about=holes)
        for role in suspect:
            if role in numbers:
                sane = np.abs(self[role]) < 1e100
                self.require(role, sane, "a value is infinite or absurdly large", "Correct or empty it.")

    @cached_property
    def numbers(self) -> Floats:
        """The row numbers that messages cite."""
        return row_numbers(self._first)

    @property
    def left_out(self) -> Floats:
        """The row numbers of the rows that were dropped."""
        return row_numbers(self._first)[~self.kept]

    def __getitem__(self, role: str) -> Any:
        return self._columns[role]

    def __setitem__(self, role: str, values: Any) -> None:
        self._columns[role] = values

    def __contains__(self, role: str) -> bool:
        return role in self._columns

    def __len__(self) -> int:
        return len(next(iter(self._columns.values())))

    def series(self, role: str) -> pd.Series:
        """The kept rows of one role, under its name and with its row numbers."""
        return pd.Series(self[role]).set_axis(pd.Index(self.numbers, name="row")).rename(self.names[role])

    def columns(self, roles: Collection[str]) -> tuple[str, ...]:
        """The names of the columns in these roles, each once. An absent role is passed over."""
        return tuple(dict.fromkeys(self.names[role] for role in roles if role in self.names))

    def note(
        self, code: str, message: str, severity: Severity = "info", *, about: Collection[str] = ()
    ) -> None:
        """Add a note. `about` lists the roles whose columns it concerns."""
        self.notes.append(Note(code, message, severity, self.columns(about)))

    def drop(self, unusable: Floats, code: str, reason: str, *, about: Collection[str] = ()) -> None:
        """Leave rows out, with a note: "3 of 90 rows were left out for <reason>"."""
        count = int(unusable.sum())
        if count == len(self):
            raise DataError(
                f"every row would be left out for {reason}", "Correct the table, or choose other columns."
            )
        if count:
            message = (
                f"{count:,} of {len(self):,} rows {'was' if count == 1 else 'were'} left out for {reason} "
                f"({name_rows(self.numbers[unusable])})."
            )
            remark, share_of_cases = self._count_cases(unusable)
            serious = count > 0.05 * len(self) or share_of_cases > 0.05
            self.note(code, message + remark, "warning" if serious else "info", about=about)
            self.keep(~unusable)

    def _count_cases(self, dropped: Floats) -> tuple[str, float]:
        """A sentence on the cases in the rows to be dropped, and their share of all cases."""
        numeric = {role: values for role, values in self._columns.items() if isinstance(values, np.ndarray)}
        counted = [role for role in _CASE_COUNTS if role in numeric]
        outcome = numeric.get("outcome")
        if outcome is not None and np.all((outcome == 0) | (outcome == 1) | np.isnan(outcome)):
            self.non_cases_left_out += int(np.sum(outcome[dropped] == 0))
            cases, noun = np.where(outcome == 1, numeric.get("counts", 1), 0), "cases"
        elif counted:
            cases, noun = numeric[counted[0]], _CASE_COUNTS[counted[0]]
        else:
            return "", 0.0
        cases = np.where((cases > 0) & (cases < 1e100), cases, 0)
        lost, total = cases[dropped].sum(), cases.sum()
        if lost < 0.5:
            return "", 0.0
        return f" That leaves out {lost:,.0f} of the {total:,.0f} {noun}.", float(lost / total)

    def keep(self, wanted: Floats) -> None:
        """Keep only these rows. The caller says why, in a note."""
        self.numbers = self.numbers[wanted]
        self.kept[np.flatnonzero(self.kept)[~wanted]] = False
        self._columns = {role: values[wanted] for role, values in self._columns.items()}

    def require(self, role: str, valid: Floats, cause: str, remedy: str) -> None:
        """Raise a DataError that names this role's column and the rows that are not `valid`."""
        if not valid.all():
            raise DataError(cause, remedy, column=self.names[role], rows=self.numbers[~valid])

    def require_non_negative(self, *roles: str) -> None:
        for role in roles:
            if role in self and not self[role].min() >= 0:
                remedy = "Correct it, or empty the cell if it is a code for a missing value."
                self.require(role, self[role] >= 0, "a value is negative", remedy)

    def require_some(self, role: str, cause: str) -> None:
        """Raise a DataError unless this role's values add up to more than zero."""
        if not self[role].sum() > 0:
            raise DataError(
                cause, "Choose another column, or loosen the row filter.", column=self.names[role]
            )

    def weights(self, role: str = "weights") -> Floats:
        """Sampling weights with a mean of 1. Rows of weight zero are left out."""
        if role not in self:
            return np.ones(len(self))
        self.require_non_negative(role)
        self.drop(self[role] == 0, "zero-weight", "a weight of zero", about=[role])
        return self[role] / self[role].mean()
