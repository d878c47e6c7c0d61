"""A table with cases and their crude rate, from which its population is worked out."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from lorenz_core.proposal.inspected import Inspected, Step, remembered
from lorenz_core.proposal.parts import Doubt, Remedy
from lorenz_core.proposal.reading import Reading
from lorenz_core.proposal.roles.counts import CRUDE_RATE, RATE
from lorenz_core.proposal.roles.role import Role, is_named
from lorenz_core.results import Note, name_rows
from lorenz_core.structure.profile import TIME_KINDS
from lorenz_core.tables.shaping.populations import population_from_rates, rounding_of
from lorenz_core.vocabulary import headings as words

LAYOUT = "crude_rate"
PER = {
    100_000: "100,000",
    1000: "1,000",
    100: "100 (percent)",
    10_000: "10,000",
    1_000_000: "1,000,000",
    1: "1",
}
_ANY_RATE = replace(RATE, fits=CRUDE_RATE.fits)
_USUAL_PER = 100_000
_NEARLY_ALL = 0.95  # a few rows may be wrong
_PRECISE = 0.002  # separate groups of people, such as the two sexes, seldom agree in size so closely
_FLOAT_ERROR = 1e-6


def ways_without_a_population(reading: Reading) -> list[Remedy]:
    """What the table's rates allow, where its population is lacking or doubted."""
    layout, cases = reading.choices.get("layout"), reading.first("cases")
    if not cases or not layout or LAYOUT not in layout.options:
        return []
    remedies = [
        Remedy(
            f"Work out the population from {cases} and {rate}",
            {"layout": LAYOUT, "cases": cases, "crude_rate": rate},
        )
        for rate in _beside(reading.table, cases, CRUDE_RATE)
    ]
    if "values" in layout.options:
        remedies += [
            Remedy(f"Compare {rate} alone, with groups counted equally", {"layout": "values", "value": rate})
            for rate in _beside(reading.table, cases, _ANY_RATE)
        ]
    return remedies


def _beside(table: Inspected, cases: str, role: Role) -> list[str]:
    """The role's best column that stands nearest to the cases, if it has any."""
    place = list(table.profiles).index
    return sorted(role.best(table, [cases]), key=lambda name: abs(place(name) - place(cases)))[:1]


def read_population_from_rate(reading: Reading) -> str:
    """Call it once the cases have their column. Sets "population", which is "" while there is none."""
    hint = (
        "The cases divided by the population. A rate that is standardized for age gives a wrong population."
    )
    cases, rate = reading["cases"], reading.column("crude_rate", "Crude rate", CRUDE_RATE, hint=hint)
    named = per_in_name(rate)
    hint = "It changes the number of people, but not the curve."
    per = reading.option(
        "per_crude", "The rate is per", PER, named or _USUAL_PER, sure=bool(named), hint=hint
    )
    reading.values["population"] = ""
    if not (cases and rate):
        return ""
    keywords = {"cases": cases, "rate": rate, "per": per}
    if keys := _keys_of_the_people(reading.table, cases, rate):
        keywords["same_within"] = keys
    if not reading.apply(Step(population_from_rates, keywords=keywords, reads=[cases, rate])):
        return ""
    name = reading.values["population"] = str(reading.table.frame.columns[-1])
    # The rate has done its work. As a role, it would keep apart the rows that share a population.
    del reading.roles["crude_rate"]
    reading.roles["population"] = [name]
    reading.later.append(lambda: _warn_of_unknown_populations(reading, cases, name))
    if is_named(reading.profiles[rate], words.STANDARDIZED):
        message = (
            f'The name "{rate}" suggests a standardized rate. A population can be worked out only from a'
            " crude (unadjusted) rate."
        )
        remedies = tuple(ways_without_a_population(reading))
        reading.doubts.append(Doubt("standardized-rate", message, columns=(rate,), remedies=remedies))
    return name


def _warn_of_unknown_populations(reading: Reading, cases: str, population: str) -> None:
    """Only the rows that are kept matter: a table's finer rows often have no cases, and are not used."""
    rows = reading.frame
    if len(unknown := rows.index[rows[population].isna() & (rows[cases] == 0)]):
        message = (
            f"The population cannot be worked out where there are no cases ({name_rows(unknown)}). That"
            " leaves out the people at the lowest risk, so the overall rate is too high, and inequality may"
            " be too low."
        )
        reading.notes.append(Note("lowest-risks-left-out", message, "warning", (population,)))


def per_in_name(name: str) -> int | None:
    if "%" in name:
        return 100
    found = re.search(r"\bper ?(1(?: ?0)+)( ?k)?\b", words.split(name))
    per = int(found[1].replace(" ", "")) * (1000 if found[2] else 1) if found else None
    return per if per in PER else None


@remembered
def _keys_of_the_people(table: Inspected, cases: str, rate: str) -> list[str]:
    """The keys with which the population varies; none, if it varies with them all."""
    keys, frame = table.structure.keys, table.for_guessing
    if len(keys) < 2 or not (table.profiles[cases].numeric and table.profiles[rate].numeric):
        return []
    rows = frame[(frame[cases] > 0) & (frame[rate] > 0)]
    rates = rows[rate].astype(float)
    slack = rounding_of(rates.to_numpy()) + _FLOAT_ERROR * rates
    ends = pd.DataFrame({"least": rows[cases] / (rates + slack), "most": rows[cases] / (rates - slack)})

    def is_shared_across(key: str) -> bool:
        column = table.profiles[key]
        is_telling = is_named(column, words.CAUSE) or np.median(slack / rates) < _PRECISE
        if column.kind in TIME_KINDS or not is_telling:
            return False
        cells = ends.groupby([rows[other] for other in keys if other != key], dropna=False)
        agree = (cells["least"].max() <= cells["most"].min())[cells.size() > 1]
        return bool(len(agree) and agree.mean() >= _NEARLY_ALL)

    own = [key for key in keys if rows.empty or not is_shared_across(key)]
    return own if len(own) < len(keys) else []
