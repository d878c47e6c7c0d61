"""The population that a count of cases and its crude rate imply."""

from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from lorenz_core.checks import Floats, pick, to_numbers
from lorenz_core.results import DataError, Note, name_rows
from lorenz_core.vocabulary import headings

from .step import Reshaped, free_name, numbered

_MOST_DECIMALS = 10  # a rate with more is as good as unrounded
_FLOAT_ERROR = 1e-12  # what storing a rounded rate may change it by, as a share of it
_ROUGH = 0.01  # a population that may be off by a larger share can move an index's third decimal
_WHOLE_FROM = 1000  # rounding so many to whole people changes no figure


def population_from_rates(
    frame: pd.DataFrame, *, cases: str, rate: str, per: float = 1.0, same_within: Sequence[str] = ()
) -> Reshaped:
    """Add a column of populations, worked out as the cases over their crude rate.

    Parameters
    ----------
    frame : DataFrame
        The table.
    cases, rate : str
        The columns of cases and of their crude rates. A standardized rate gives wrong populations.
    per : float, default 1
        The unit of the rates, such as 100000.
    same_within : list of str, optional
        Rows that agree in these columns are about the same people, as one area's causes of death are. They
        get one population, from their summed cases and rates.

    Returns
    -------
    Reshaped
        The table, with the populations as its last column. They are blank where there are no cases. The
        notes say which are unknown, whether rounded rates make them rough, and whether the rate's heading
        calls it standardized.

    Raises
    ------
    DataError
        If a value is not a number, `per` is not positive, or no row gives a population.

    Examples
    --------
    >>> import pandas as pd
    >>> import lorenz_core as lc
    >>> table = pd.DataFrame({"deaths": [6, 30], "rate": [12.5, 37.5]})
    >>> lc.population_from_rates(table, cases="deaths", rate="rate", per=100_000).frame.iloc[:, -1].tolist()
    [48000.0, 80000.0]
    """
    if not per > 0:
        raise DataError("rates must be per a positive number", "Give, for example, 1000 or 100000.")
    if cases == rate:
        raise DataError(
            "the same column cannot be both the cases and their rate", "Choose two columns.", column=cases
        )
    table = numbered(frame)
    counts, rates = (to_numbers(pick(table, name), name) for name in (cases, rate))
    usable = (counts > 0) & (rates > 0) & np.isfinite(counts + rates)
    if not usable.any():
        raise DataError("no row has both cases and a rate above zero", "Choose other columns.", column=rate)
    parts = pd.DataFrame({"cases": counts, "rate": rates, "slack": rounding_of(rates[usable])})
    parts.loc[~usable] = np.nan
    if same_within:
        keys = [pick(table, name).to_numpy() for name in same_within]
        parts = parts.groupby(keys, dropna=False).transform("sum", min_count=1)
    people = (per * parts["cases"] / parts["rate"]).to_numpy()
    name = free_name(f"Population from {rate}", table.columns)
    table[name] = np.where(people >= _WHOLE_FROM, people.round(), people)

    done = (
        f'The population is worked out as "{cases}" divided by "{rate}", which is taken as a crude rate per'
        f" {per:,.0f}."
    )
    unknown = table.index[np.isnan(people) & ~np.isnan(counts)].to_numpy()
    error = float((parts["slack"] / (parts["rate"] - parts["slack"])).max())
    notes = (Note("population-from-rate", done, columns=(cases, rate)), *_caveats(rate, unknown, error))
    return Reshaped(frame=table, notes=notes)


def rounding_of(rates: Floats) -> float:
    """The most by which rounding has changed these rates: half of their last digit."""
    for decimals in range(_MOST_DECIMALS):
        if np.allclose(rates, rates.round(decimals), rtol=_FLOAT_ERROR, atol=0):
            return 0.5 * 10.0**-decimals
    return 0.0


def _caveats(rate: str, unknown: Floats, error: float) -> Iterator[Note]:
    if headings.STANDARDIZED.search(headings.split(rate)):
        message = (
            f'The name "{rate}" suggests a standardized rate. If it is one, these populations are wrong, and'
            " so is the result. Only a crude (unadjusted) rate equals the cases divided by the population."
        )
        yield Note("standardized-rate", message, "warning", (rate,))
    if len(unknown):
        message = f"The population is unknown where there are no cases or no rate ({name_rows(unknown)})."
        yield Note("unknown-population", message, columns=(rate,))
    if error > _ROUGH:
        message = (
            f'"{rate}" is rounded to so few digits that the populations are rough: where the rate is lowest,'
            f" the population may be wrong by {error:.0%}."
        )
        yield Note("rough-population", message, "warning", (rate,))
