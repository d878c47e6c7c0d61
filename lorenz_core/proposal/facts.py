"""What a reading gives, in the figures that a table's owner knows by heart."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import pandas as pd

from lorenz_core.checks import label_text
from lorenz_core.results import first_few
from lorenz_core.tables.reshape import column_levels
from lorenz_core.tables.shaping.step import counted
from lorenz_core.vocabulary.labels import MONTH_NAMES

from .reading import Reading
from .shared.counts import denominator_of
from .values import is_a_case, numbers

_MOST_NAMED = 3
_KINDS_OF_GROUP = {"lognormal": "age band", "lifespan": "age band", "diagnostic": "result"}
_MONTHS = {str(number): name.title() for number, name in enumerate(MONTH_NAMES, 1)}
_COUNTED = {"deaths": "deaths", "diseased": "diseased"}


@dataclass(frozen=True)
class Facts:
    """The figures by which a table's owner can tell a wrong reading. ``str(facts)`` gives them in words.

    A figure that the method has no use for is None.

    Attributes
    ----------
    line : str
        The main figures, as a phrase.
    details : tuple of str
        Further sentences, on the largest groups or the range of a measurement, and on rows left out.
    rows, left_out : int
        How many rows the method will use, and how many more lack a value that it needs.
    groups : int or None
        How many groups the rows make.
    cases, people : float or None
        The totals. `people` may be person-time.
    largest : tuple of str
        The names of the largest groups.

    Examples
    --------
    >>> import pandas as pd
    >>> import lorenz_core as lc
    >>> table = pd.DataFrame({"area": list("ABC"), "cases": [12, 30, 6], "people": [4000, 5000, 7000]})
    >>> print(lc.propose(table, "grouped_lorenz").facts)
    This gives 3 groups, with 48 cases among 16,000 people, or 300 in 100,000. The largest are C, B and A.
    """

    line: str
    details: tuple[str, ...] = ()
    rows: int = 0
    left_out: int = 0
    groups: int | None = None
    cases: float | None = None
    people: float | None = None
    largest: tuple[str, ...] = ()

    @property
    def rate(self) -> float | None:
        """The cases over the people."""
        return self.cases / self.people if self.cases is not None and self.people else None

    def __str__(self) -> str:
        return " ".join([f"This gives {self.line}.", *self.details])


def facts_of(reading: Reading) -> Facts:
    """For a reading that has no open question."""
    optional = {
        *reading.roles.get("age_to", ()),
        *reading.roles.get("subtype", ()),
        *reading.roles.get("ax", ()),
    }
    frame = reading.frame
    if totals_by := reading.values.get("totals_by"):
        frame = _with_totals_once(frame, reading["cases"], totals_by)
    needed = [name for name in frame if name in reading.used - optional]
    period, shown = reading.values.get("period"), reading.values.get("shown")
    if followed := reading.values.get("followed"):
        periods = column_levels(frame[needed].dropna()[followed]) or [""]  # the newest are often still empty
        period, shown = followed, periods[-1]
    if shown:
        frame = frame[frame[period].map(label_text, na_action="ignore") == shown]
    is_blank = frame[needed].isna()
    rows = frame[needed][~is_blank.any(axis=1)]
    if reading.first("outcome") or reading.first("score"):
        facts = _of_people(reading, rows)
    elif reading.first("value", "estimate", "survivors") or (
        reading.first("rate") and not reading.first("population")
    ):
        facts = _of_values(reading, rows)
    else:
        facts = _of_counts(reading, rows)
    if followed:
        facts = replace(
            facts, line=f"{counted(len(periods), 'period')}. The latest, {shown}, has {facts.line}"
        )
    left_out, details = len(frame) - len(rows), facts.details
    if left_out:
        lacking = either_of(list(is_blank.columns[is_blank.any()]))
        verb = "has" if left_out == 1 else "have"
        details += (f"{counted(left_out, 'row')} {verb} no {lacking}, and cannot be used.",)
    return replace(facts, details=details, rows=len(rows), left_out=left_out)


def _with_totals_once(frame: pd.DataFrame, cases: str, totals_by: list[str]) -> pd.DataFrame:
    keys = [name for name in totals_by if name in frame]
    totals = frame.groupby(keys, dropna=False)[cases].transform("first")
    return frame.assign(**{cases: totals.mask(frame.duplicated(keys) & totals.notna(), 0)})


def _numbers(rows: pd.DataFrame, name: str) -> pd.Series:
    return pd.Series(numbers(rows[name]), rows.index)


def in_words(number: float) -> str:
    for size, word in ((1e9, "billion"), (1e6, "million")):
        if 1 <= abs(float(f"{number / size:.3g}")) < 1000:
            return f"{number / size:.3g} {word}"
    return f"{number:,.0f}" if 100 <= abs(number) < 1e6 else f"{number:.3g}"


def either_of(names: Sequence[str]) -> str:
    """Columns as alternatives in a sentence: "a" or "b"."""
    shown = [first_few([name], quote=True) for name in names[:_MOST_NAMED]]
    if more := len(names) - len(shown):
        shown.append(f"{more:,} more")
    return " or ".join(shown)


def _as_rate(rate: float) -> str:
    return f"{in_words(100 * rate)} in 100" if rate >= 0.1 else f"{in_words(1e5 * rate)} in 100,000"


def _group_columns(reading: Reading) -> list[str]:
    roles = ("group", "unit", "labels", "exposure", "age", "month", "week", "result")
    return next((reading.roles[role] for role in roles if reading.roles.get(role)), [])


def _by_group(figures: pd.Series, rows: pd.DataFrame, columns: Sequence[str], how: str = "sum") -> pd.Series:
    return figures.groupby([rows[name] for name in columns], observed=True).agg(how) if columns else figures


def _names_of_top(figures: pd.Series) -> tuple[str, ...]:
    names = (name if isinstance(name, tuple) else (name,) for name in figures.nlargest(_MOST_NAMED).index)
    return tuple(label_text(parts[0]) + "".join(f" ({label_text(p)})" for p in parts[1:]) for parts in names)


def _listed(reading: Reading, names: Sequence[str]) -> str:
    """Groups' names in a sentence, where a bare number would not say what it is."""
    column = _group_columns(reading)[0]
    if reading.frame[column].dtype.kind not in "iuf":
        return first_few(names)
    if column == reading.first("month") or reading.profiles[column].kind == "month":
        return first_few([_MONTHS.get(name, name) for name in names])
    if column == reading.first("week") or reading.profiles[column].kind == "week":
        return f"weeks {first_few(names)}"
    if column == reading.first("age"):
        return f"the bands from age {first_few(names)}"
    return f'the groups where "{column}" is {first_few(names)}'


def _kind_of_group(reading: Reading) -> str:
    if reading.method == "seasonality":
        return str(reading["layout"])
    return _KINDS_OF_GROUP.get(reading.method, "group")


def _of_counts(reading: Reading, rows: pd.DataFrame) -> Facts:
    population, columns = reading.first("population", "crude_population"), _group_columns(reading)
    people = _numbers(rows, population) if population else None
    role = next((name for name in ("cases", "deaths", "diseased", "count") if reading.first(name)), None)
    if role:
        cases = _numbers(rows, reading.roles[role][0])
    elif people is not None:
        cases = _numbers(rows, reading["rate"]) * people / reading["per"]
    else:
        cases = pd.Series(1.0, rows.index)
    total = f"{in_words(cases.sum())} {_COUNTED.get(role or '', 'cases')}"
    if dates := reading.first("dates"):
        return Facts(f"{total}, {_span(rows[dates])}", _said_of_rows(role), cases=float(cases.sum()))
    if reading.method == "lognormal" and reading["layout"] == "list":
        ages = _span(rows[reading["age"]])
        return Facts(f"{total}, aged {ages}", _said_of_rows(role), cases=float(cases.sum()))
    if people is not None and reading.values.get("once"):
        people = people.where(~rows.duplicated(columns), 0)
    sizes = _by_group(
        cases if people is None or reading.method != "grouped_lorenz" else people, rows, columns
    )
    line = f"{counted(len(sizes), _kind_of_group(reading))}, with {total}"
    if people is not None:
        line += f" among {_in_its_unit(reading, people.sum())}"
        line += f", or {_as_rate(cases.sum() / people.sum())}" if people.sum() > 0 else ""
    elif other := reading.first("expected", "healthy"):
        line += (
            f" and {in_words(_numbers(rows, other).sum())} {'healthy' if role == 'diseased' else 'expected'}"
        )
    largest = _names_of_top(sizes) if columns else ()
    lead = (
        "The largest are"
        if people is not None and reading.method == "grouped_lorenz"
        else "The highest counts are in"
    )
    return Facts(
        line,
        (f"{lead} {_listed(reading, largest)}.",) if len(largest) > 1 else (),
        groups=len(sizes),
        cases=float(cases.sum()),
        people=None if people is None else float(people.sum()),
        largest=largest,
    )


def _in_its_unit(reading: Reading, total: float) -> str:
    """Where a method does not ask what the population counts, its heading tells."""
    denominator = reading.values.get("denominator") or denominator_of(reading, reading.first("population"))
    return f"{in_words(total)} {'people' if denominator == 'people' else 'units of person-time'}"


def _said_of_rows(role: str | None) -> tuple[str, ...]:
    return () if role else ("Each row counts as one case.",)


def _span(values: pd.Series) -> str:
    if values.empty or values.dtype.kind not in "iufM":
        return f"with {counted(values.nunique(), 'different value')}"
    if values.dtype.kind == "M":
        return f"from {values.min():%Y-%m-%d} to {values.max():%Y-%m-%d}"
    return f"from {values.min():,.6g} to {values.max():,.6g}"


def _of_values(reading: Reading, rows: pd.DataFrame) -> Facts:
    name, columns = reading.first("value", "estimate", "survivors", "rate") or "", _group_columns(reading)
    summed = reading.rows is not None and bool(reading.rows.summed) and not reading.first("population")
    values = _by_group(_numbers(rows, name), rows, columns, "sum" if summed else "mean")
    kind = _kind_of_group(reading) if columns else "row"
    line = f'{counted(len(values), kind)}, with "{name}" {_span(values)}'
    people = float(_numbers(rows, population).sum()) if (population := reading.first("population")) else None
    if people is not None:
        line += f", and {_in_its_unit(reading, people)}"
    highest = _names_of_top(values) if columns and reading.method != "lifespan" else ()
    details = (f"It is highest in {_listed(reading, highest)}.",) if len(highest) > 1 else ()
    return Facts(line, details, groups=len(values) if columns else None, people=people, largest=highest)


def _of_people(reading: Reading, rows: pd.DataFrame) -> Facts:
    counts, outcome = reading.first("row_counts"), reading.first("outcome")
    people = _numbers(rows, counts) if counts else pd.Series(1.0, rows.index)
    total, cases = float(people.sum()), None
    if person := reading.first("person"):
        total = float(rows[person].nunique())
    line = f"{in_words(total)} people"
    if outcome and reading.values.get(f"meaning.{outcome}") == "amount":
        line += f', with "{outcome}" {_span(rows[outcome])}'
    elif outcome and total:
        cases = float(people[is_a_case(rows[outcome], reading["case"])].sum())
        line += f", of whom {in_words(cases)} ({100 * cases / total:.3g}%) are cases"
    measured = (
        name for role in ("exposure", "marker", "score", "time") for name in reading.roles.get(role, ())
    )
    details = [f'"{name}" runs {_span(rows[name])}.' for name in measured if rows[name].dtype.kind in "iuf"]
    if weights := reading.first("weights"):
        details.append(f"The weights add up to {in_words((people * _numbers(rows, weights)).sum())}.")
    return Facts(line, tuple(details), cases=cases, people=total)
