"""The traces and the square figure of a Lorenz-type curve."""

from bisect import bisect_left
from collections.abc import Sequence
from typing import Any

import numpy as np

import lorenz_core as lc

from .area_map import Lit
from .figure import GREY, Axis, Bracket, Figure, Mark, Trace
from .formats import listed, percent, share_style, whole_percent

MOST_POINTS = 2000
SHARES = (0.0, 1.0)


def thin(x: Any, y: Any, most: int = MOST_POINTS) -> Any:
    """Which points of a rising curve to draw. What is left out lies within 4/`most` of a drawn segment."""
    if len(x) <= most:
        return np.arange(len(x))
    after = np.concatenate([np.searchsorted(v, np.linspace(v[0], v[-1], most // 4)[1:-1]) for v in (x, y)])
    return np.unique(np.r_[0, after - 1, after, len(x) - 1].clip(0, len(x) - 1))


def curve_line(
    name: str, curve: lc.Curve, series: int = 0, groups: Any = None, *, of: str = "the cases"
) -> Trace:
    """`groups` names each segment of the curve, for the hover."""
    kept = thin(curve.x, curve.y)
    x, y, hover = curve.x[kept], curve.y[kept], None
    if groups is not None:
        names = ["Start", *np.asarray(groups)[kept[1:] - 1]]
        hover = [
            f"{n}\nUp to here: {percent(a)} of the way along, {percent(b)} of {of}"
            for n, a, b in zip(names, x, y, strict=True)
        ]
    return Trace(name, x, y, series=series, hover=hover)


def band(name: str, limits: lc.Band | None, series: int = 0, *, optional: bool = False) -> list[Trace]:
    if limits is None:
        return []
    return [Trace(name, limits.x, limits.low, "band", series, limits.low, limits.high, optional=optional)]


def complement(share: lc.Estimate) -> lc.Estimate:
    """What is left of the whole: the bottom's share, from the top's."""
    low, high = (None if edge is None else 1 - edge for edge in (share.high, share.low))
    return lc.Estimate(1 - share.value, low, high, share.method)


def share_mark(
    share: float, held: lc.Estimate, of: str = "people", what: str = "cases", *, top: bool = True
) -> Mark:
    """The point at which the `top` or the bottom `share` of people hold so much, in the finding's digits."""
    across, up = f"{whole_percent(share)} of {of}", f"{share_style(held)(held.value)} of {what}"
    if top:
        x, y = 1 - share, 1 - held.value
        return Mark(x, y, Bracket(x, 1, across), Bracket(y, 1, up))
    return Mark(share, held.value, Bracket(0, share, across), Bracket(0, held.value, up))


def lit_by_share(reached: Any, share: float, *, top: bool = True) -> Lit:
    """The groups at one end of a curve. `reached` is the share of people up to each group's end.

    This runs at every stop, so it reads only a few of the groups.
    """
    ends = np.asarray(reached, dtype=float)
    total = len(ends)

    def share_in_first(count: int) -> float:
        if top:
            return 1 - ends[total - count - 1] if count < total else 1.0
        return ends[count - 1]

    count = bisect_left(range(total), share - 1e-9, lo=1, key=share_in_first)
    first, last = (total - count, total - 1) if top else (0, count - 1)
    innermost = first if top else last
    return Lit(first, last, innermost if share_in_first(count) > share + 1e-9 else None)


def groups_in_share(
    names: Any, reached: Any, share: float, *, top: bool = True, most: int = 4, lead: str = "In this share"
) -> str:
    """Name the groups that `lit_by_share` finds, from the end of the curve inwards."""
    lit = lit_by_share(reached, share, top=top)
    count = lit.last - lit.first + 1
    first = names[: -most - 1 : -1] if top else names[:most]
    shown = [str(name)[:40] for name in first][:count]
    if count > most:
        shown.append(f"{count - most:,} more")
    elif lit.part is not None:
        shown[-1] = f"part of {shown[-1]}"
    return f"{lead}: {listed(shown)}."


def _pietra_gap(lead: Trace) -> Trace:
    x, y = np.asarray(lead.x), np.asarray(lead.y)
    widest = np.abs(x - y).argmax()
    ends = [x[widest], y[widest]]
    return Trace("Pietra's gap", [x[widest]] * 2, ends, series=2, style="solid", optional=True)


def curve_figure(
    title: str,
    x: str,
    y: str,
    lead: Trace,
    others: Sequence[Trace] = (),
    *,
    area: str = "Gini's area",
    pietra: bool = False,
    diagonal: str = "Equality",
) -> Figure:
    """The reader can switch on the `area` between `lead` and the `diagonal`, and perhaps Pietra's gap."""
    shaded = [Trace(area, lead.x, lead.y, "area", 2, optional=True)] if area else []
    others = [*others, _pietra_gap(lead)] if pietra else others
    equality = Trace(diagonal, [0, 1], [0, 1], series=GREY)
    behind = [trace for trace in others if trace.kind == "band"]
    traces = [*shaded, *behind, equality, lead, *(trace for trace in others if trace.kind != "band")]
    return Figure(title, Axis(x, True, range=SHARES), Axis(y, True, range=SHARES), traces, True, 500)
