"""`describe_table`: what one row of a table is."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

import pandas as pd

from lorenz_core.checks import Floats
from lorenz_core.results import DataError, Note, Result, first_few
from lorenz_core.tables.shaping.step import counted
from lorenz_core.vocabulary import headings

from .ages import find_age
from .cube import Cube
from .keys import cells, constant_within, find_followers, find_keys, follows_from
from .measures import Limits, Rate, find_limits, find_rates
from .parents import Parents, find_parents
from .profile import LABELS_READ, LEAST_NUMBERED_ROWS, ColumnProfile, sample_positions
from .tiers import Tiers, find_tiers

_MOST_FOLLOWERS = 60  # the columns that describe a key stand near it, at the left of a wide table
_MOST_COUNTS = 3  # a sum that comes right in so many columns needs no more
_LONGEST_CODE = 3  # letters, as in a country's code
_LEAST_BESIDE_ROW_NAMES = 2  # beside a single column, the numbers may be all that names the rows


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Structure(Result):
    """What a table's rows and columns are. `describe_table` returns one.

    Attributes
    ----------
    row : str
        What one row is, as a sentence.
    keys : tuple of str
        The columns that together tell the rows apart. None, if a row is a person or a like record.
    age : str or None
        The key that divides people into age bands, if any does.
    measures : tuple of str
        The columns of counts and amounts, without the limits of intervals.
    aliases : dict of str to tuple of str
        For each key, the columns that go one to one with it, as a code does with its name.
    groupings : dict of str to tuple of str
        For each key, the columns that sort its levels into larger groups, as regions do districts.
    depends_on : dict of str to tuple of str
        For each measure that is repeated across some key, the keys that it does vary with.
    tiers : dict
        For each key whose levels lie in tiers: the `column` that marks them, and its `levels`, finest first.
    parents : dict
        For each key with totals or parents among its levels: those `levels`, and the `total`, if any.
    rates : tuple
        Each `rate` that is `cases` over `population`, times `per`.
    limits : tuple
        Each `estimate` with the columns `low` and `high` that enclose it.
    columns : dict of str to ColumnProfile
        What each column holds.
    notes : tuple of Note
        Whatever in all this would mislead an analysis that took the rows as they stand.

    Examples
    --------
    >>> import pandas as pd
    >>> import lorenz_core as lc
    >>> towns = {"town": ["Ash", "Elm", "Oak"], "a": [12, 30, 7], "b": [4000, 5000, 7000], "c": [3, 6, 1]}
    >>> lc.describe_table(pd.DataFrame(towns)).rates
    (Rate(rate='c', cases='a', population='b', per=1000),)
    """

    row: str
    keys: tuple[str, ...]
    measures: tuple[str, ...]
    age: str | None = None
    aliases: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    groupings: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    depends_on: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    tiers: Mapping[str, Tiers] = field(default_factory=dict)
    parents: Mapping[str, Parents] = field(default_factory=dict)
    rates: tuple[Rate, ...] = ()
    limits: tuple[Limits, ...] = ()
    columns: Mapping[str, ColumnProfile] = field(default_factory=dict)


def describe_table(frame: pd.DataFrame) -> Structure:
    """Work out what one row of a table is, from its values first and its names second.

    An agency's export is a cube laid flat: some columns are keys (place, year, age, cause) and the others
    measures. A long table is sampled in the search, and what is found is then checked on every row.

    Parameters
    ----------
    frame : DataFrame
        Any table. Its column names are taken as text, and must differ.

    Returns
    -------
    Structure
        The keys and the measures, and how they are related.

    See Also
    --------
    account_for_keys : Prepare the rows so that nothing is counted twice.

    Examples
    --------
    >>> import pandas as pd
    >>> import lorenz_core as lc
    >>> table = pd.DataFrame({"Kreis": list("AABB"), "Ursache": list("xyxy"), "Tote": [31, 14, 52, 19]})
    >>> structure = lc.describe_table(table.assign(Einwohner=[5000, 5000, 8000, 8000]))
    >>> structure.keys, structure.measures, structure.depends_on
    (('Kreis', 'Ursache'), ('Tote', 'Einwohner'), {'Einwohner': ('Kreis',)})
    """
    columns = {str(name): ColumnProfile(column) for name, column in frame.items()}
    if len(columns) < frame.shape[1]:
        raise DataError("two columns have the same name", "Rename one of them.")
    if row_names := _row_names(list(columns.values()), len(frame)):
        row_names.kind = "index"
    varying = [column for column in columns.values() if column.kind not in ("empty", "constant")]
    keys, repeats = find_keys(varying, len(frame))
    keys = [_plainest_name(key, varying, keys) for key in keys]
    others = [column for column in varying if column not in keys]
    followers = {key: find_followers(key, others[:_MOST_FOLLOWERS]) for key in keys}
    aliases = {alias for own, _ in followers.values() for alias in own}

    kinds = ("count", "amount", "codes") if keys else ("count", "amount")
    # Among several keys, a code that goes with just one, such as a unit's, describes that key's levels.
    coded = [c for c in others[:_MOST_FOLLOWERS] if c.kind == "codes" or c._named(headings.CODE)]
    aliases |= {column for column in coded if keys[1:] and any(follows_from(column, key) for key in keys)}
    numbers = [column for column in others if column.kind in kinds and column not in aliases]
    limits = tuple(find_limits(numbers))
    measures = [c for c in numbers if not any(c.name in (limit.low, limit.high) for limit in limits)]
    rates = tuple(find_rates(measures))

    counts = _counts(measures, rates, published=any(column._named(headings.PRECISION) for column in varying))
    averages = [measure._numbers for measure in [m for m in measures if not m.whole][:_MOST_COUNTS]]
    depends_on = {}
    if len(keys) > 1:
        sample = sample_positions(len(frame))
        sampled_cells = [
            cells((k._codes[sample] for k in keys if k is not key), len(sample))[0] for key in keys
        ]
        for measure in measures[:_MOST_FOLLOWERS]:
            if len(varies_with := _varies_with(measure, keys, sampled_cells)) < len(keys):
                depends_on[measure.name] = varies_with
    tiers, parents = {}, {}
    for key, (own_aliases, groupings) in followers.items():
        cube = Cube.along(key, keys, counts, averages)
        found_tiers = find_tiers(cube, groupings)
        in_doubt = not found_tiers or (len(found_tiers.levels) == 2 and not found_tiers.certain)
        found_parents = find_parents(cube, [key, *own_aliases], groupings) if in_doubt else None
        if found_tiers and not _marks_only_the_total(columns[found_tiers.column], key, found_parents):
            tiers[key.name] = found_tiers
        elif found_parents:
            parents[key.name] = found_parents

    structure = Structure(
        row=_row_in_words(keys),
        keys=_names(keys),
        measures=_names(measures),
        age=find_age(keys, parents),
        aliases={key.name: _names(own) for key, (own, _) in followers.items()},
        groupings={key.name: _names(groupings) for key, (_, groupings) in followers.items()},
        depends_on=depends_on,
        tiers=tiers,
        parents=parents,
        rates=rates,
        limits=limits,
        columns=columns,
    )
    return replace(structure, notes=tuple(_notes(structure, repeats)))


def _row_names(columns: Sequence[ColumnProfile], rows: int) -> ColumnProfile | None:
    """R and pandas write their row numbers first, under a blank heading. A subset leaves gaps in them."""
    if (
        len(columns) <= _LEAST_BESIDE_ROW_NAMES
        or columns[0].name != "Column 1"
        or columns[1].name == "Column 2"
    ):
        return None
    first = columns[0]
    if not (first.whole and first.unique) or first.kind in ("year", "date"):
        return None
    return (
        first
        if rows >= LEAST_NUMBERED_ROWS or (first.low <= 1 and first.high - first.low + 1 == rows)
        else None
    )


def _marks_only_the_total(column: ColumnProfile, key: ColumnProfile, parents: Parents | None) -> bool:
    """Whether a column of two levels is no more than a flag on the key's total."""
    if not (parents and parents.total and parents.certain):
        return False
    is_total = key._codes == key._labels.index(parents.total)
    return constant_within(column._codes, is_total)


def _names(columns: Sequence[ColumnProfile]) -> tuple[str, ...]:
    return tuple(column.name for column in columns)


def _plainest_name(
    key: ColumnProfile, columns: Sequence[ColumnProfile], keys: Sequence[ColumnProfile]
) -> ColumnProfile:
    """Of a code and its name, the name stands for the key: it is the one that is spelt out."""

    def is_code(column: ColumnProfile) -> bool:
        coded = all(
            len(label) <= _LONGEST_CODE or re.search(r"\d", label) for label in column._labels[:LABELS_READ]
        )
        return column._named(headings.CODE) or (coded and column.kind in ("label", "count", "codes"))

    if not is_code(key):
        return key
    labels = [column for column in columns[:_MOST_FOLLOWERS] if column.kind == "label" and column not in keys]
    return next((alias for alias in find_followers(key, labels)[0] if not is_code(alias)), key)


def _counts(measures: Sequence[ColumnProfile], rates: Sequence[Rate], *, published: bool) -> list[Floats]:
    """The measures most likely to add up, in which totals are looked for."""
    in_rates = {name for rate in rates for name in (rate.cases, rate.population)}
    usable = [m for m in measures if m.low >= 0 and m.name not in {rate.rate for rate in rates}]
    counts = [measure for measure in usable if measure.whole or measure.name in in_rates]
    if published:  # a survey's weighted population is not whole, and the flags beside it do not add up
        counts = [
            measure for measure in counts if measure.kind != "codes" and not measure._named(headings.CODE)
        ]
        counts += [m for m in usable if m._named(headings.POPULATION) and m not in counts]
    counts = counts or usable
    # Ranks are whole numbers too, but they never add up.
    counts.sort(key=lambda measure: (measure.name not in in_rates, measure._named(headings.RANK)))
    return [measure._numbers for measure in counts[:_MOST_COUNTS]]


def _varies_with(
    measure: ColumnProfile, keys: Sequence[ColumnProfile], sampled_cells: Sequence[Floats]
) -> tuple[str, ...]:
    """The keys that are left once each key that makes no difference to the measure is set aside.

    `sampled_cells` has, for each key, the sampled rows' combinations of the other keys.
    """
    for key, cell in reversed(list(zip(keys, sampled_cells, strict=True))):
        if constant_within(cell, measure._sample):
            numbers = measure._numbers
            rest = [other for other in keys if other is not key]
            if constant_within(cells((other._codes for other in rest), len(numbers))[0], numbers):
                keys = rest
    return _names(keys)


def _row_in_words(keys: Sequence[ColumnProfile]) -> str:
    if not keys:
        return "One row is a person, or another single record."
    return f"There is one row for each {first_few(_names(keys), 8, quote=True)}."


def _notes(structure: Structure, repeats: int) -> Iterator[Note]:
    if repeats:
        message = (
            f"{counted(repeats, 'row')} {'has' if repeats == 1 else 'have'} the same"
            f" {first_few(structure.keys, 8, quote=True)} as an earlier row. Check for copied rows, which"
            " would be counted twice."
        )
        yield Note("repeated-keys", message, "warning", structure.keys)
    for name, keys in structure.depends_on.items():
        across = [key for key in structure.keys if key not in keys]
        yield Note(
            "repeated-measure",
            f'"{name}" is repeated for each {first_few(across, quote=True)}.',
            columns=(name,),
        )
    for key, tiers in structure.tiers.items():
        message = (
            f'"{key}" mixes larger and smaller units that cover the same people:'
            f" {first_few(tiers.levels, quote=True)}."
        )
        yield Note("tiers", message, "warning", (key, tiers.column))
    for key, parents in structure.parents.items():
        verb = "may have" if parents.slight else "has"
        listed = first_few(parents.levels, quote=True)
        message = f'"{key}" {verb} totals or larger groups among its values: {listed}.'
        yield Note("parents", message, "warning", (key,))
