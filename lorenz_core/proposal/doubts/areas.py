"""Whether the areas that are ranked are all of one kind, with none that holds others."""

import re
from collections.abc import Iterator

import pandas as pd

from lorenz_core.checks import label_text
from lorenz_core.maps.atlas import PARTS_OF_THE_UNITED_KINGDOM, country_of, others_among_countries, spelling
from lorenz_core.proposal.facts import in_words
from lorenz_core.proposal.parts import Doubt
from lorenz_core.proposal.reading import Reading
from lorenz_core.proposal.values import numbers, rows_in_use
from lorenz_core.results import Note, first_few
from lorenz_core.structure.options import BOTH, KEEP, LEAVE_OUT
from lorenz_core.tables.labels import is_unknown

_ALIKE = 0.8  # the share of a column's labels that have one form, if they are codes
_LARGER = 3  # an area that holds others is at least this many times the usual size
_FEWEST_AREAS = 5
_MOST_COLUMNS = 6  # an area's code stands near its name


def odd_codes(reading: Reading) -> Iterator[Doubt]:
    """A large area whose code is blank, or has another form than the rest, may be a group of them."""
    area, size = reading.first("group", "unit"), reading.first("population", "cases", "value")
    if not (area and size) or reading.profiles[area].ages or _has_been_kept(reading, area):
        return
    rows = rows_in_use(reading)
    rows = rows.assign(**{size: numbers(rows[size])}).dropna(subset=[area, size])
    rows = rows.drop_duplicates(reading.roles.get("group") or area, ignore_index=True)
    if len(rows) < _FEWEST_AREAS:
        return
    labels = [name for name in rows if reading.profiles[name].kind in ("label", "band")][:_MOST_COLUMNS]
    for name in labels:
        is_odd = _unlike_the_rest(rows[name])
        usual = rows[size][~is_odd].median()
        odd = rows[is_odd & (rows[size] > _LARGER * usual)].sort_values(size, ascending=False)
        if usual > 0 and len(odd) > is_odd.sum() / 2:
            listed = first_few(map(label_text, odd[area]), 3, quote=True)
            message = (
                f'For {listed}, the code in "{name}" is blank or unlike the other codes, and "{size}" is up'
                f" to {in_words(odd[size].iloc[0] / usual)} times its usual size. Such a row may be a total"
                " of other areas, which would count their people twice. If so, leave it out with the row"
                " filter."
            )
            yield Doubt("odd-code", message, columns=(area, name))
            return


def not_countries(reading: Reading) -> Iterator[Doubt]:
    """Among countries, "Europe" holds others, and "England" is held by any "United Kingdom"."""
    area = reading.first("group", "unit")
    if not area or reading.profiles[area].kind != "label" or _has_been_kept(reading, area):
        return
    labels = [label_text(label) for label in rows_in_use(reading)[area].dropna().unique()]
    odd = [labels[at] for at in others_among_countries(labels) if not is_unknown(labels[at].lower())]
    if odd and country_of("United Kingdom") not in map(country_of, labels):
        odd = [label for label in odd if spelling(label) not in PARTS_OF_THE_UNITED_KINGDOM]
    if odd and len(labels) - len(odd) >= _FEWEST_AREAS:
        message = (
            f'Most names in "{area}" are countries, but not {first_few(odd, 3, quote=True)}. A group of'
            " countries, or a part of a country that has its own row, counts people twice. Leave any such"
            " row out with the row filter."
        )
        yield Doubt("not-a-country", message, columns=(area,))


def _has_been_kept(reading: Reading, area: str) -> bool:
    decisions = reading.rows.decisions if reading.rows else ()
    return any(each.column == area and each.value in (KEEP, BOTH) for each in decisions)


def _unlike_the_rest(column: pd.Series) -> pd.Series:
    """All False unless the column holds codes: capitals and digits, in one form, and one for each area."""
    known = column.dropna().astype(str)
    forms = known.str.replace(r"[A-Z]", "A", regex=True).str.replace(r"\d+", "0", regex=True)
    usual = forms.mode().iloc[0] if len(forms) else ""
    is_usual = (forms == usual).reindex(column.index, fill_value=False)
    are_codes = re.fullmatch(r"[A0._-]+", usual) and known.nunique() >= _ALIKE * len(known)
    return ~is_usual if are_codes and is_usual.mean() >= _ALIKE else pd.Series(False, column.index)


def sums_kept(reading: Reading) -> Iterator[Note]:
    """The settling of keys has asked about these, so an answer against the signs only leaves a warning."""
    if any(doubt.code == "rows-kept" for doubt in reading.doubts):
        return
    for decision in reading.rows.decisions if reading.rows else ():
        name, kind = decision.column or "", decision.key.partition(":")[0]
        parents = reading.table.structure.parents.get(name)
        if parents is None:
            continue
        listed = first_few(parents.levels, 3, quote=True)
        if (kind, decision.value) == ("parents", KEEP) and not parents.slight:
            message = f'"{name}" still includes {listed}. A total or a larger group counts people twice.'
        elif (kind, decision.value) == ("parents", LEAVE_OUT) and parents.slight:
            message = (
                f'"{name}" no longer includes {listed}, though there is only weak evidence of a total:'
                f" {parents.sign}."
            )
        elif (kind, decision.value) == ("parts", BOTH) and parents.divided:
            whole, parts = parents.divided[0]
            message = (
                f'"{whole}" is kept as well as its parts, {first_few(parts, quote=True)}, so their people'
                " are counted twice."
            )
        else:
            continue
        yield Note("sum-among-areas", message, "warning", (name,))
