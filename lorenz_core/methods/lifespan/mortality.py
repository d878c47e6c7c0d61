"""Checks for tables of mortality by age."""

from collections.abc import Sequence

import numpy as np

from lorenz_core.checks import Floats, Rows
from lorenz_core.results import DataError, first_few, name_rows


def age_bands(rows: Rows, summed: Sequence[str], *, may_repeat: bool) -> Floats:
    """Sort the rows into one a band, summing the `summed` roles. Returns the ages, and replaces the columns.

    A life table needs every band, so a row that was left out for a blank is an error here, not a note.
    """
    if missing := next((note for note in rows.notes if note.code == "missing"), None):
        count = len(rows.left_out)
        raise DataError(
            f"a life table needs every age band, but {count:,} of {len(rows.kept):,} rows"
            f" {'was' if count == 1 else 'were'} found with a missing value in"
            f" {first_few(missing.columns, quote=True)} ({name_rows(rows.left_out)})",
            "Fill these in, or filter them out.",
        )
    rows.require_non_negative("age_from", *summed)
    age, first, band = np.unique(rows["age_from"], return_index=True, return_inverse=True)
    if not 2 <= len(age) <= 20_000:
        raise DataError(
            f"a life table needs from 2 to 20,000 age bands, and there are {len(age):,}",
            "Check this column.",
            column=rows.names["age_from"],
        )
    if len(age) < len(rows):
        repeats = np.bincount(band)
        remedy = "Filter the rows to one population, or compare groups."
        rows.require("age_from", (repeats[band] == 1) | may_repeat, "an age appears more than once", remedy)
        rows.require(
            "age_from",
            repeats[band] == np.median(repeats),
            "some ages have more rows than others, so the ages would not describe the same population",
            "Publishers often hide rows with few deaths. Export the table by age alone, add the missing rows,"
            " or filter to one population.",
        )
        message = f"Rows of the same age were summed: {len(rows):,} rows make {len(age)} bands."
        rows.note("pooled", message, about=["age_from"])
    if "age_to" in rows:
        _check_band_ends(rows, age, band)
    else:
        _check_band_widths(rows, age, band)
    if "ax" in rows and len(age) < len(rows):  # the mean over all who die in the band
        dying = rows["deaths"] + 1e-9
        rows["ax"] = (np.bincount(band, dying * rows["ax"]) / np.bincount(band, dying))[band]
    rows.numbers = rows.numbers[first]
    for role in rows.names:
        rows[role] = np.bincount(band, rows[role]) if role in summed else rows[role][first]
    return age


def _check_band_ends(rows: Rows, age: Floats, band: Floats) -> None:
    """Refuse a band whose given end is not the next band's start."""
    ends, follows, last = rows["age_to"], np.append(age[1:], np.nan)[band], band == len(age) - 1
    gaps = first_few(dict.fromkeys(f"{a:g} and {b:g}" for a, b in zip(ends, follows, strict=True) if a < b))
    remedy = "Each band must end where the next begins: ages 15 to 19 run from 15 to 20."
    rows.require("age_to", ~(ends < follows), f"there is a gap in the ages, between {gaps}", remedy)
    rows.require("age_to", last | np.isclose(ends, follows), "a band overlaps the next", remedy)
    if np.isfinite(ends[last]).any():
        message = (
            f"The last age band is treated as having no upper age: everyone aged {age[-1]:g} or over is"
            " given its death rate."
        )
        rows.note("closed-last-band", message, "warning", about=["age_to"])


def _check_band_widths(rows: Rows, age: Floats, band: Floats) -> None:
    """Without the ends, a missing row shows as a band that is wider than the like bands on either side."""
    width = np.round(np.diff(age), 9)
    before, own, after = width[:-2], width[1:-1], width[2:]
    odd = np.zeros(len(age), dtype=bool)
    odd[1:-2] = (own > after) & (own >= 2 * after) & (before <= after) & (age[1:-2] > 1)
    where = first_few(f"{a:g} and {b:g}" for a, b in zip(age[odd], age[np.roll(odd, 1)], strict=True))
    rows.require(
        "age_from",
        ~odd[band],
        f"there seems to be a gap in the ages, between {where}",
        "Add the missing band; or, if this band really is wider, give each band's end.",
    )
    adult = width[age[:-1] >= 5]
    if len(adult) and (wide := age[:-1][width > adult.min()]).size:
        message = (
            f"The bands from age {first_few(f'{a:g}' for a in wide)} are wider than others. If a band is"
            " missing, add it; if not, give each band's end."
        )
        rows.note("uneven-bands", message, "warning", about=["age_from"])


def start_band(rows: Rows, age: Floats, from_age: float) -> int:
    """The position of the band from which life spans are counted."""
    if from_age == 0 and age[0] > 0:
        message = f"The table starts at age {age[0]:g}, so life spans are counted from there."
        rows.note("later-start", message, "warning", about=["age_from"])
        return 0
    if from_age not in age[:-1]:
        raise DataError(
            f"life spans cannot be counted from age {from_age:g}, because only the start of an age band"
            " other than the last can be used",
            f"Start from one of {first_few((f'{a:g}' for a in age[:-1]), 12)}.",
        )
    return int(np.searchsorted(age, from_age))


def checked_ax(rows: Rows, age: Floats) -> Floats | None:
    """The given years lived in each band by those who die in it, or None if none are given."""
    if "ax" not in rows:
        return None
    ax = rows["ax"]
    rows.require(
        "ax",
        ~((ax < 0) | (ax > np.append(np.diff(age), np.inf))),
        "the years lived in a band by those who die in it (ax) are negative, or more than the band's width",
        "Give a number of years from 0 to the band's width.",
    )
    if (wide := ax[:-1][np.diff(age) >= 4]).size > 2 and np.all(wide <= 1):
        message = (
            "The years lived in a band by those who die in it (ax) are 1 or less, even in wide bands. They"
            " are read as years. If they are fractions of the band, multiply each by the band's width."
        )
        rows.note("ax-fraction", message, "warning", about=["ax"])
    return ax


def require_within(rows: Rows, role: str) -> None:
    """Refuse a cause of death, in `role`, that has more deaths than all causes together."""
    rows.require(
        role,
        rows[role] <= rows["deaths"] * (1 + 1e-9),
        "a cause has more deaths than the total",
        "Check that both columns are counts, or both rates in one unit.",
    )


def cause_share(rows: Rows, role: str) -> Floats:
    """The share of each band's deaths that is due to the cause in `role`."""
    require_within(rows, role)
    share = np.minimum(rows[role] / np.where(rows["deaths"] > 0, rows["deaths"], 1), 1)
    rows.require(
        role,
        np.append(share[:-1] >= 0, share[-1] < 1),
        "this cause accounts for every death in the oldest age band, so without it no one there would ever"
        " die",
        "Choose another cause.",
    )
    return share
