"""The funnel plot and the ranked table, for counts and for published estimates."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cache

import numpy as np
import pandas as pd

import lorenz_core as lc
from lorenz_core.methods.funnel import SAME_TOTAL
from lorenz_dashboard.reports import formats
from lorenz_dashboard.reports.area_map import Against
from lorenz_dashboard.reports.figure import GREY, Axis, Figure, Trace
from lorenz_dashboard.reports.report import Block, Section, Sheet, View, sheet

TAB = "Funnel and ranking"
_MOST_DRAWN = 4000
_MOST_NAMED = 5
_FEWEST_FOR_WIDE = 10  # fewer groups cannot show how much groups usually vary
_KINDS = {"chance": "chance alone", "wide": "widened"}
_PLACES = {2: "above 99.8%", 1: "above 95%", 0: "", -1: "below 95%", -2: "below 99.8%"}
_COMMON = 0.1


@dataclass(frozen=True)
class _Scale:
    """The table's column for a group's `size`, the axes' titles, and the value for which a ratio is 1."""

    size: str
    across: str
    up: str
    heading: str
    centre: float = 1
    centre_name: str = "Overall"


_COUNTS = _Scale("expected", "Expected cases", "Observed ÷ expected cases", "ratio")


def count_sections(
    table: pd.DataFrame, view: View[object], *, people: bool, names: str = "group", against: Against = "own"
) -> list[Section]:
    """`table` has the groups' `names`, "cases" and "population", which may be expected cases."""
    overall, rescale = table["cases"].sum() / table["population"].sum(), against != "outside"
    differs = against != "own" and abs(overall - 1) >= SAME_TOTAL

    @cache
    def compare() -> lc.AreaComparison | str:
        if len(table) < 2:
            return "There is only one group, so there is nothing to compare."
        found = lc.compare_areas(
            table["cases"], table["population"], labels=table[names], rescale=rescale, level=view.level
        )
        if any(note.code == "fractional-counts" for note in found.notes):
            return (
                "The funnel plot and the ranking need the actual counts of cases, and these are not whole"
                " numbers."
            )
        return found

    def caveats() -> list[lc.Note]:
        if differs:
            return [_outside_reference(overall, rescale=rescale)]
        if not people or table["cases"].sum() < _COMMON * table["population"].sum():
            return []
        message = (
            "Over a tenth of the people are cases. The funnel's limits assume a rare outcome, so here they"
            " are too wide."
        )
        return [lc.Note("common-outcome", message, "warning")]

    scale = _COUNTS
    if differs and rescale:
        scale = replace(scale, across="Expected cases, rescaled", up="Observed ÷ rescaled expected cases")
    elif differs:
        scale = replace(scale, centre_name="Reference")
    return _sections(compare, scale, view, caveats)


def _outside_reference(overall: float, *, rescale: bool) -> lc.Note:
    whole = f"The table as a whole has {overall:.4g} times its expected cases."
    if rescale:
        message = (
            f"{whole} In this funnel and ranking the expected cases are multiplied by that factor, so a"
            " ratio of 1 is the table's own average. To keep the expected cases as they are, change \"Set"
            ' the funnel and map against" in the side panel.'
        )
        return lc.Note("expected-rescaled", message, "warning")
    message = (
        f"{whole} Here a ratio of 1 is the outside reference, so the ratios need not average 1. The"
        " allowance for chance pulls each ratio towards the table's overall ratio, and the variation between"
        " groups is measured around that ratio too."
    )
    return lc.Note("outside-reference", message)


def level_sections(
    table: pd.DataFrame, view: View[object], *, people: bool, against: Against = "own"
) -> list[Section]:
    """The same for the levels of an exposure, where they are so many that they may be areas."""
    if len(table) < _FEWEST_FOR_WIDE:
        return []
    return count_sections(table, view, people=people, names="level", against=against)


def count_script(view: View[object], against: Against = "own") -> list[str]:
    options = f"level={view.level}" + (", rescale=False" if against == "outside" else "")
    return [
        "if len(rows := result.table) > 1:",
        f"    areas = lc.compare_areas(rows.cases, rows.population, labels=rows.group, {options})",
        "    print(areas.dispersion, areas.table.sort_values('shrunken', ascending=False).to_string())",
    ]


def estimate_sections(
    comparison: lc.AreaComparison | None, mean: float, name: str, view: View[object]
) -> list[Section]:
    scale = _Scale("precision", "Precision (1 ÷ standard error)", name, "estimate", mean)
    lacking = (
        "The funnel plot and the ranking need three groups or more, each with its interval or standard error."
    )
    return _sections(lambda: comparison or lacking, scale, view)


def _sections(
    compare: Callable[[], lc.AreaComparison | str],
    scale: _Scale,
    view: View[object],
    caveats: Callable[[], list[lc.Note]] = list,
) -> list[Section]:
    """`compare` gives the comparison, or says why there is none."""

    def blocks() -> Iterator[Block]:
        found = compare()
        if isinstance(found, str):
            yield found
            return
        kind = "wide" if found.overdispersed and len(found.table) >= _FEWEST_FOR_WIDE else "chance"
        yield from caveats()
        yield f"In the funnel plot, {_outliers(found.table, kind)}. {_dispersion(found, kind)}"
        yield "Each dot is a group. Chance moves small groups most, so the limits narrow from left to right."
        yield _funnel(found, kind, scale)
        yield _ranked(found.table, kind, scale, view.interval)

    return [Section("Funnel plot and ranked table", blocks, tab=TAB)]


def _dispersion(found: lc.AreaComparison, kind: str) -> str:
    size = (
        f"their variation (the dispersion) is {formats.ratio(found.dispersion)}, where chance alone would"
        " give about 1"
    )
    if kind == "wide":
        return (
            f"The groups vary more than chance would make them: {size}. So the limits are widened, to single"
            " out only the unusual groups. With the limits of chance alone,"
            f" {_outliers(found.table, 'chance')}."
        )
    if found.overdispersed:
        return (
            f"The groups vary more than chance would make them: {size}. There are too few groups to show how"
            " much variation is usual, so the limits allow for chance alone."
        )
    return f"The groups do not clearly vary more than chance would make them: {size}."


def _outliers(table: pd.DataFrame, kind: str) -> str:
    """A clause that names the groups beyond the outer limits, the farthest first."""
    place, clauses = table[f"outside_{kind}"], []
    for side, word in ((2, "above"), (-2, "below")):
        names = table[place == side].sort_values("shrunken", ascending=side < 0)["group"]
        if len(names):
            listed = [f'"{name[:40]}"' for name in names.head(_MOST_NAMED)]
            if len(names) > _MOST_NAMED:
                listed.append(f"{len(names) - _MOST_NAMED:,} more")
            verb = "lie" if len(listed) > 1 else "lies"
            clauses.append(f"{formats.listed(listed)} {verb} {word} the 99.8% limit")
    return ", and ".join(clauses) or "no group lies outside the 99.8% limits"


def _funnel(found: lc.AreaComparison, kind: str, scale: _Scale) -> Figure:
    table, limits, title = found.table, found.funnel, "Funnel plot"
    if len(table) > _MOST_DRAWN:
        farthest = ((table["shrunken"] - 1).abs() * (table[f"outside_{kind}"].abs() == 2)).nlargest(
            _MOST_DRAWN // 4
        )
        sample = table.sample(_MOST_DRAWN - len(farthest), random_state=0)
        table = table.loc[sample.index.union(farthest[farthest > 0].index)]
        title += f" of {len(table):,} groups: the farthest outside, and a random sample"
    sizes = limits["size"].to_numpy()
    traces = [
        Trace(scale.centre_name, sizes[[0, -1]], [scale.centre] * 2, series=GREY, style="solid", legend=False)
    ]
    for series, (limits_of, words) in zip((2, 3), _KINDS.items(), strict=True):
        for level, percent, dash in (("95", "95%", "dot"), ("998", "99.8%", "dash")):
            low, high = (scale.centre * limits[f"{limits_of}_{side}_{level}"] for side in ("low", "high"))
            x, y = np.r_[sizes, np.nan, sizes], np.r_[low, np.nan, high]
            traces.append(
                Trace(f"{percent}, {words}", x, y, series=series, style=dash, optional=limits_of != kind)
            )
    beyond = table[f"outside_{kind}"].abs() == 2
    for series, (name, rows) in enumerate((("Groups", table[~beyond]), ("Outside 99.8%", table[beyond]))):
        values = scale.centre * rows["ratio"]
        hover = [f"{group}\n{formats.number(v)}" for group, v in zip(rows["group"], values, strict=True)]
        size = 8 if len(table) < 300 else 4
        if len(rows):
            traces.append(Trace(name, rows[scale.size], values, "points", series, hover=hover, size=size))
    return Figure(
        title,
        _across(scale.across, sizes[0], sizes[-1]),
        Axis(scale.up, range=_height(found, kind, scale)),
        traces,
        height=440,
    )


def _across(title: str, least: float, most: float) -> Axis:
    if most < 20 * least:
        return Axis(title)
    powers = 10.0 ** np.arange(np.floor(np.log10(least)), np.log10(most))
    ticks = np.outer(powers, [1, 3] if len(powers) < 5 else [1]).ravel().tolist()
    return Axis(title, log=True, ticks={at: formats.number(at) for at in ticks if least <= at <= most})


def _height(found: lc.AreaComparison, kind: str, scale: _Scale) -> tuple[float, float]:
    """Every group, and the limits from the funnel's middle on. Its mouth would flatten all else."""
    limits = found.funnel.iloc[len(found.funnel) // 2][[f"{kind}_low_998", f"{kind}_high_998"]]
    shown = scale.centre * np.r_[found.table["ratio"], limits]
    margin = 0.08 * np.ptp(shown)
    return float(shown.min() - margin), float(shown.max() + margin)


def _ranked(table: pd.DataFrame, kind: str, scale: _Scale, interval: str) -> Sheet:
    ranked = table.sort_values("shrunken", ascending=False, kind="stable").reset_index(drop=True)
    headings = {"rank": "Rank", "group": "Group"}
    for name, word in (("shrunken", "Shrunken"), ("ratio", "Observed")):
        columns = [name, f"{name}_low", f"{name}_high"]
        ranked[columns] *= scale.centre
        headings |= zip(columns, [word, f"{word} low", f"{word} high"], strict=True)
    headings |= {"cases": "Cases", "expected": scale.across.replace(" cases", ""), "place": "Funnel"}
    ranked = ranked.assign(rank=ranked.index + 1, place=ranked[f"outside_{kind}"].map(_PLACES))
    caption = (
        f"The shrunken {scale.heading} allows for chance: it is pulled towards the overall {scale.heading},"
        " most strongly for a small group, so that no group tops the list by luck. Low and high are the ends"
        f" of {interval}s. Where intervals overlap, the order is uncertain."
    )
    return sheet(f"Groups ranked by shrunken {scale.heading}", ranked, headings, caption)
