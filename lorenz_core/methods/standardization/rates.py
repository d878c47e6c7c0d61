"""Each group's expected cases, their ratio to the observed, and its directly standardized rate."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from lorenz_core.checks import FRACTIONAL, Floats, Rows, check_share, label_text, pick, row_numbers, whole
from lorenz_core.inference.intervals import poisson_limits
from lorenz_core.inputs.counts import cases_from_rates
from lorenz_core.results import DataError, Result, first_few
from lorenz_core.tables.ages import is_unknown_age

from .direct import direct_rates
from .reference import are_totals, count_totals_once, expected_from_reference, on_every_row
from .standards import standard_weights

_DIRECT = ("rate", "rate_low", "rate_high")


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class StandardizedRates(Result):
    """The result of `standardize_rates`: groups compared as if they had the same mix of ages.

    Attributes
    ----------
    table : pandas.DataFrame
        One row a group, as first met: ``group``, ``cases``, ``population``, ``crude_rate``, ``expected``;
        ``ratio`` (cases over expected) with ``ratio_low`` and ``ratio_high``; the directly standardized
        ``rate`` with ``rate_low`` and ``rate_high``; and ``rate_caution``, which is empty or says why that
        rate is unreliable or absent. Rates are per person. A figure that cannot be given is NaN.
    group : str or None
        The column that names the groups.
    adjusted_for : tuple of str
        The columns behind the expected cases. Empty if those came ready-made.
    %(notes)s

    Examples
    --------
    >>> import pandas as pd
    >>> import lorenz_core as lc
    >>> areas = pd.DataFrame({"area": ["A", "B"], "seen": [30, 10], "due": [20.0, 20.0]})
    >>> lc.standardize_rates(areas, cases="seen", expected="due", group="area").table["ratio"].tolist()
    [1.5, 0.5]
    """

    table: pd.DataFrame
    group: str | None
    adjusted_for: tuple[str, ...]
    _rows: pd.DataFrame  # for each row given: its "group" in `table` or -1, its "band" of age, and its counts


def standardize_rates(
    data: pd.DataFrame,
    *,
    cases: str,
    population: str | None = None,
    group: str | None = None,
    age: str | None = None,
    strata: Sequence[str] = (),
    standard: pd.DataFrame | str = "ESP2013",
    age_to: str | None = None,
    expected: str | None = None,
    per: float | None = None,
    reference_rates: pd.Series | None = None,
    totals_by: Sequence[str] | None = None,
    level: float = 0.95,
) -> StandardizedRates:
    """Compare groups as if they had the same mix of ages, by indirect and by direct standardization.

    Parameters
    ----------
    data : DataFrame
        One row for each group and age band, or finer rows, which are summed.
    cases : str
        The column of cases.
    population : str, optional
        The column of people or person-time. Only ready-made `expected` cases can do without it.
    group : str, optional
        The column that names the groups. Without it each row is a group, which suits only `expected`.
    age : str, optional
        The column of age bands, as labels such as "15-19" or as the ages at which they start.
    strata : list of str, optional
        Further columns that the expected cases allow for, such as sex. The direct rate allows for age alone.
    standard : {"ESP2013", "WHO2000-2025", "US2000"} or DataFrame, default "ESP2013"
        The standard population for the direct rate. A table has one row a band, with the ages first (or
        under "age_from", perhaps with "age_to") and the people or weights last (or under "weight").
    age_to : str, optional
        The column of the ages at which the bands end, blank for an open band. Without it, bands given by
        their starts each run to the next, and the last is open.
    expected : str, optional
        A column of ready-made expected cases, in place of `age` and `strata`.
    per : float, optional
        If given, `cases` holds rates per this many people.
    reference_rates : Series, optional
        Outside rates per person, such as a nation's, to use for the expected cases. They are indexed by age
        band, and then by each of the `strata`. Each of the table's bands must lie within one of theirs.
    totals_by : list of str, optional
        With `reference_rates`, where the cases are known only in total: the columns that say whose total it
        is. It may stand on one of those rows or on all. By default this is `group` if every group has just
        one count among its rows, with a note. An empty list says that the cases are each row's own.
    %(level)s

    Returns
    -------
    StandardizedRates
        Each group's observed and expected cases, their ratio, and its directly standardized rate.

    Raises
    ------
    DataError
        If a count is impossible, there is nothing to adjust for, the standard cannot be read, or the
        reference has no rate for some stratum.

    See Also
    --------
    standardized_lorenz, standardized_concentration : The curves of the result.

    Notes
    -----
    A group's expected cases are its population in each stratum times the whole table's rate there, summed.
    With `reference_rates` it is their rate, and the ratios need not average 1. The ratio has exact Poisson
    limits, which take the expected cases as known. The direct rate has gamma limits [1]_.
    Both are wider than they need be at small counts.

    Rows of unknown age, and rows with a blank count, are left out with a note. Bands that cannot be matched
    to the standard are named in a note, and leave only the direct rates blank.

    References
    ----------
    .. [1] Fay MP, Feuer EJ (1997). Confidence intervals for directly standardized rates: a method based on
       the gamma distribution. Statistics in Medicine 16, 791-801.

    Examples
    --------
    The second town has more cases only because it is older.

    >>> import pandas as pd
    >>> import lorenz_core as lc
    >>> towns = pd.DataFrame({"town": list("AABB"), "age": ["0-64", "65+"] * 2, "deaths": [9, 20, 5, 100]})
    >>> towns["people"] = [9000, 1000, 5000, 5000]
    >>> rates = lc.standardize_rates(towns, cases="deaths", population="people", group="town", age="age")
    >>> rates.table[["crude_rate", "ratio", "rate"]].round(4).to_numpy().tolist()
    [[0.0029, 1.0, 0.0047], [0.0105, 1.0, 0.0047]]

    Both have twice the deaths that these national rates would give them.

    >>> nation = pd.Series({"0-64": 0.0005, "65+": 0.01})
    >>> roles = {"cases": "deaths", "population": "people", "group": "town", "age": "age"}
    >>> lc.standardize_rates(towns, **roles, reference_rates=nation).table["ratio"].tolist()
    [2.0, 2.0]
    """
    tail = (1 - check_share(level, "the confidence level")) / 2
    adjusted_for = tuple(dict.fromkeys(name for name in (age, *strata) if name is not None))
    _check_roles(adjusted_for, population, group, expected, per)
    if reference_rates is not None and not adjusted_for:
        raise DataError(
            "reference rates cannot be used with ready-made expected cases",
            "Give either the reference rates or the expected cases.",
        )
    if totals_by and (reference_rates is None or per is not None):
        remedy = "Give outside reference rates, and give the cases as counts."
        raise DataError("cases that are known only in total give no rates by age", remedy)
    if totals_by is None and reference_rates is not None and per is None and group is not None:
        totals_by = [group] if are_totals(data, cases, group) else []
    weights = standard_weights(standard, age)

    data = data.set_axis(pd.Index(row_numbers(data), name="row"))
    counts = {"cases": cases, "population": population, "expected": expected}
    numbers = {role: pick(data, name) for role, name in counts.items() if name is not None}
    if per is not None:
        numbers["cases"] = cases_from_rates(numbers["cases"], numbers["population"], per=per)
    layers = {"age" if name == age else f"stratum {at}": name for at, name in enumerate(adjusted_for)}
    keys = {"group": group, "age_to": age_to, **layers}
    labels = {role: pick(data, name) for role, name in keys.items() if name is not None}
    if totals_by:
        numbers["cases"], labels["total"] = on_every_row(data, cases, totals_by)
    rows = _usable_rows(numbers, labels)
    if totals_by:
        count_totals_once(rows, totals_by)
    if reference_rates is not None:
        rows["stratum"] = _strata(rows, list(layers))
        rows["expected"] = expected_from_reference(rows, list(layers), reference_rates)
    elif layers:
        rows["expected"] = _expected_cases(rows, list(layers))

    place, names = pd.factorize(
        rows["group"] if "group" in rows else pd.Series(rows.numbers).map("row {}".format)
    )
    if layers:
        _note_absent_rows(rows, place, np.asarray(names))
    table = _ratios(rows, place, np.asarray(names), tail)
    table = table.assign(**dict.fromkeys(_DIRECT, np.nan), rate_caution="")
    if age is not None and not totals_by:
        table = table.assign(**direct_rates(rows, place, np.asarray(names), weights, tail))
    if not whole(table["cases"].to_numpy()):
        table[["ratio_low", "ratio_high", "rate_low", "rate_high"]] = np.nan
        rows.notes.append(FRACTIONAL)
    return StandardizedRates(
        table=table,
        group=group,
        adjusted_for=adjusted_for,
        notes=tuple(rows.notes),
        _rows=_rows_given(rows, place),
    )


def _rows_given(rows: Rows, place: Floats) -> pd.DataFrame:
    counts = {role: rows[role] for role in ("cases", "population", "expected") if role in rows}
    band = np.asarray(rows["age"], dtype=object) if "age" in rows and "total" not in rows else None
    used = pd.DataFrame({"group": place, "band": band, **counts}, index=np.flatnonzero(rows.kept))
    return used.reindex(range(len(rows.kept))).fillna({"group": -1}).astype({"group": int})


def _check_roles(
    adjusted_for: Sequence[str],
    population: str | None,
    group: str | None,
    expected: str | None,
    per: float | None,
) -> None:
    if (expected is None) == (not adjusted_for):
        raise DataError(
            "either ages or expected cases are needed, and not both",
            "Choose a column of ages or a column of expected cases.",
        )
    if population is None and (adjusted_for or per is not None):
        raise DataError("a population is needed", "Choose the population column.")
    if adjusted_for and group is None:
        raise DataError("a column must name the groups", "Choose the column of groups.")
    if group in adjusted_for:
        remedy = "Choose another column for one of them."
        raise DataError("it both names the groups and is adjusted for", remedy, column=group)


def _usable_rows(numbers: dict[str, pd.Series], labels: dict[str, pd.Series]) -> Rows:
    rows = Rows(numbers, labels, may_be_blank=("age_to",))
    rows.require_non_negative(*numbers)
    if "age" in rows:
        ages = rows["age"]
        unknown = list(filter(is_unknown_age, ages.unique().tolist()))
        rows.drop(ages.isin(unknown).to_numpy(), "unknown-age", "an unknown age", about=["age"])
    rows.require_some("cases", "there are no cases at all")
    return rows


def _strata(rows: Rows, layers: list[str]) -> Floats:
    keys = pd.DataFrame({role: rows[role].to_numpy() for role in layers})
    return keys.groupby(layers, sort=False).ngroup().to_numpy()


def _expected_cases(rows: Rows, layers: list[str]) -> Floats:
    """Each row's population times the whole table's rate in its stratum."""
    stratum = _strata(rows, layers)
    deserted = np.bincount(stratum, rows["population"])[stratum] == 0
    rows.drop(
        deserted,
        "empty-stratum",
        "being in an age band or other category that has no people in any group",
        about=layers,
    )
    rows.require_some("cases", "there are no cases at all")
    stratum = rows["stratum"] = _strata(rows, layers)
    if (stray := (rows["population"] == 0) & (rows["cases"] > 0)).any():
        message = (
            f"{stray.sum():,} of the rows have cases but no people ({first_few(rows.numbers[stray])}). Their"
            " cases count as observed, and add nothing to the expected cases."
        )
        rows.note("cases-without-people", message, "warning", about=["cases", "population"])
    rate = np.bincount(stratum, rows["cases"]) / np.bincount(stratum, rows["population"])
    return rows["population"] * rate[stratum]


def _note_absent_rows(rows: Rows, place: Floats, names: Floats) -> None:
    """Agencies hide the rows with few cases, so those that remain are the ones with many."""
    strata = int(rows["stratum"].max()) + 1
    present = np.bincount(np.unique(place * strata + rows["stratum"]) // strata)
    if (short := present < strata).any():
        message = (
            f"{short.sum():,} of the {len(names):,} groups lack a usable row for some of the {strata:,} age"
            f" bands or other categories ({first_few(map(label_text, names[short]), 3, quote=True)}), so"
            " their figures come from the rows that they have. If rows were hidden for having few cases or"
            " none, small groups' ratios of observed to expected cases are too high."
        )
        if "total" in rows:
            message += (
                " The ratio is also too high for a group whose total includes cases from the missing rows."
            )
        rows.note("absent-strata", message, "warning")


def _ratios(rows: Rows, place: Floats, names: Floats, tail: float) -> pd.DataFrame:
    """Each group's sums, and its ratio with exact Poisson limits."""
    observed, expected = np.bincount(place, rows["cases"]), np.bincount(place, rows["expected"])
    people = np.bincount(place, rows["population"]) if "population" in rows else np.full(len(names), np.nan)
    if (impossible := (observed > 0) & ((expected == 0) | (people == 0))).any():
        listed = first_few(map(label_text, names[impossible]), quote=True)
        raise DataError(
            f"there are cases in {listed}, where there are no people or no expected cases",
            "Correct the table, or check that the columns are not swapped.",
            rows=rows.numbers[impossible[place]],
        )
    fewest, most = poisson_limits(observed, tail)
    divisor = np.where(expected > 0, expected, np.nan)
    return pd.DataFrame(
        {
            "group": names,
            "cases": observed,
            "population": people,
            "crude_rate": observed / np.where(people > 0, people, np.nan),
            "expected": expected,
            "ratio": observed / divisor,
            "ratio_low": fewest / divisor,
            "ratio_high": most / divisor,
        }
    )
