"""The Report: all that a page shows and an export holds. Every text in it is plain, never markup."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Generic, Protocol, TypeVar, cast

import numpy as np
import pandas as pd

import lorenz_core as lc
from lorenz_dashboard.analysis.compute import Extra

from . import formats
from .area_map import Along, AreaMap
from .brief import Brief
from .figure import Axis, Figure, Mark, Trace

Position = TypeVar("Position", covariant=True)
METHOD_TAB = "Method"
_MOST_DECIMALS = 6


class HasNotes(Protocol):
    @property
    def notes(self) -> tuple[lc.Note, ...]: ...


ExtraResult = TypeVar("ExtraResult", bound=HasNotes)


@dataclass(frozen=True)
class View(Generic[Position]):
    """How a result is being looked at: where the slider is `at`, and which extra analyses are ready."""

    at: Position
    level: float = 0.95
    extras: Mapping[str, object] = field(default_factory=dict)

    @property
    def interval(self) -> str:
        return f"{self.level:.0%} interval"


@dataclass(frozen=True)
class Readout:
    """One figure with its explanation. `remark` stands where an interval would, if there is none."""

    label: str
    estimate: lc.Estimate | None
    help: str
    style: formats.Format = formats.index
    remark: str = ""

    @cached_property
    def text(self) -> str:
        return "–" if self.estimate is None else formats.value_of(self.estimate, self.style)

    @cached_property
    def detail(self) -> str:
        return (self.estimate and formats.limits(self.estimate, self.style)) or self.remark

    @property
    def explanation(self) -> str:
        if self.estimate and self.estimate.method:
            return f"{self.help} Interval: {self.estimate.method}."
        return self.help


@dataclass(frozen=True, eq=False)
class Sheet:
    """A table. The columns in `percent` hold proportions, which the screen writes as percent.

    Each of `intervals` names the columns of an estimate and its two limits, which share their decimals.
    """

    title: str
    frame: pd.DataFrame
    percent: Sequence[str] = ()
    caption: str = ""
    whole: bool = False  # round to whole numbers on the screen
    intervals: Sequence[Sequence[str]] = ()

    def number_format(self, name: str) -> str:
        """A fixed number of decimals, where that keeps two significant figures of all the column."""
        interval = next((columns for columns in self.intervals if name in columns), [name])
        together = [column for column in interval if column in self.frame]  # a wide table is printed in parts
        key = tuple(together), name in self.percent
        if key not in self._formats:
            self._formats[key] = self._format_of(together, shares=name in self.percent)
        return self._formats[key]

    @cached_property
    def _formats(self) -> dict[tuple[tuple[str, ...], bool], str]:
        return {}

    def _format_of(self, together: list[str], *, shares: bool) -> str:
        columns = [self.frame[name].to_numpy(float, na_value=np.nan)[:5000] for name in together]
        values = np.column_stack(columns)
        if len(together) == 3 and not self.whole:
            style = formats.percent if shares else formats.number
            estimates = (lc.Estimate(*row) for row in values.tolist())
            decimals = max((formats.shared_decimals(estimate, style) for estimate in estimates), default=0)
            if decimals <= _MOST_DECIMALS:
                return f",.{decimals}f"
        sizes = np.abs(values)
        sizes = sizes[(sizes > 1e-12) & (sizes < float("inf"))]
        if shares:
            return ".3g" if (sizes < 0.001).any() else ".1f"
        if self.whole or (sizes % 1 == 0).all() or sizes.min() >= 100:
            return ",.0f"
        if sizes.min() >= 0.001 and sizes.max() < 1:
            return ".4f"
        if sizes.min() >= 0.01 and sizes.max() < 100:
            return ".3f"
        if sizes.min() >= 1:
            return ",.1f"
        return ".7g" if sizes.max() >= 10_000 else ".4g"


@dataclass(frozen=True)
class Formula:
    latex: str


Block = str | Readout | Figure | Sheet | Formula | lc.Note


@dataclass(frozen=True)
class Section:
    """A part of the page below the curve, built only when it is opened or exported.

    Sections with the same `tab` share one view; without it, a section has a view to itself. One that is not
    `by_group` is the same for every group of a split. One that is `still` is the same wherever the marker is,
    so a page builds it once.
    """

    title: str
    blocks: Callable[[], Iterable[Block]]
    by_group: bool = True
    tab: str = ""
    still: bool = False


def still(*sections: Section) -> list[Section]:
    """These sections, marked as the same wherever the marker is."""
    return [replace(section, still=True) for section in sections]


@dataclass(frozen=True)
class Method:
    """The methods text, with a line for each paragraph; its formulas; and its citation."""

    text: str
    formulas: tuple[str, ...]
    source: str

    @property
    def section(self) -> Section:
        blocks: list[Block] = [
            *self.text.splitlines(),
            *map(Formula, self.formulas),
            f"Source: {self.source}",
        ]
        return Section("Formula and source", lambda: blocks, by_group=False, tab=METHOD_TAB)


@dataclass(frozen=True)
class Comparable:
    """What a split compares between groups: an index, the slider's figure, and the curve to overlay.

    `basis` says what the group's figures are measured against, `beside` is a further figure to show for it,
    and `x` replaces an axis whose labels suit one group alone. An index with a sign measures a lean `towards`
    one end, and the lean is stronger as the index falls if `sign` is -1. `mark` stands in for the report's
    own, where the groups are compared on another curve than the finding's. `explained` is a sentence on how
    much of the group's index an adjustment explains.
    """

    index: Readout
    marked: Readout
    traces: Callable[[], Sequence[Trace]]
    basis: str = ""
    beside: Readout | None = None
    x: Axis | None = None
    towards: str = ""
    sign: int = 1
    mark: Mark | None = None
    explained: str = ""


@dataclass(frozen=True, eq=False)
class Companion:
    """A second figure, which stands beside the curve. Its `marks` follow the drag."""

    figure: Callable[[], Figure]
    marks: Sequence[Mark] = ()

    @property
    def marked_figure(self) -> Figure:
        return replace(self.figure(), marks=self.marks)


@dataclass(frozen=True, eq=False)
class Report:
    """One is made for every stop along the curve, so whatever is slow to make is left as a function.

    `figure` is the main one, and is the same at every stop: `marks` say where on it the finding stands.
    `named` lists the groups in the marked share. A report that says which lie `along` its curve can be given
    an `area_map`, on which those groups light up.
    """

    finding: str
    readouts: Sequence[Readout]
    figure: Callable[[], Figure]
    marks: Sequence[Mark] = ()
    named: str = ""
    companion: Companion | None = None
    notes: Sequence[lc.Note] = ()
    sections: Sequence[Section] = ()
    aside: str = ""
    script: Sequence[str] = ()  # Python that prints the figures at the slider, from `result`
    method: Method | None = None
    comparable: Comparable | None = None
    along: Along | None = None
    area_map: AreaMap | None = None
    brief: Callable[[], Brief] | None = None
    invitations: Callable[[pd.DataFrame], pd.DataFrame] | None = None  # columns for the table analysed

    @property
    def marked_figures(self) -> list[Figure]:
        main = replace(self.figure(), marks=self.marks)
        return [main, self.companion.marked_figure] if self.companion else [main]


def sheet(title: str, frame: pd.DataFrame, headings: Mapping[str, str], caption: str = "") -> Sheet:
    """Those of the core's columns that are present, under plain headings.

    A heading that ends in % is a share. The core's `low` and `high`, or `..._low` and `..._high`, are listed
    straight after their estimate.
    """
    present = {name: heading for name, heading in headings.items() if name in frame}
    shown = frame[list(present)].rename(columns={name: h.removesuffix("%") for name, h in present.items()})
    shares = [heading.removesuffix("%") for heading in present.values() if heading.endswith("%")]
    lows = [place for place, name in enumerate(present) if name.rpartition("_")[2] == "low"]
    intervals = [list(shown.columns[place - 1 : place + 2]) for place in lows]
    return Sheet(title, shown, shares, caption, intervals=intervals)


def with_limit_headings(headings: Mapping[str, str]) -> dict[str, str]:
    """Headings for `sheet`, each followed by those of its `..._low` and `..._high` columns."""
    spelt_out = {}
    for name, heading in headings.items():
        words, unit = heading.removesuffix("%"), "%" if heading.endswith("%") else ""
        spelt_out[name] = heading
        spelt_out |= {f"{name}_{end}": f"{words}, {end}{unit}" for end in ("low", "high")}
    return spelt_out


def readout_sheet(readouts: Iterable[Readout], title: str = "All figures") -> Sheet:
    readouts = list(readouts)
    has_shares = any(r.text.endswith("%") for r in readouts)
    rows = [(r.label, e.value, e.low, e.high, e.method) for r in readouts if (e := r.estimate)]
    frame = pd.DataFrame(rows, columns=["Figure", "Value", "Low", "High", "Interval"])
    return Sheet(
        title,
        frame.astype({"Value": float, "Low": float, "High": float}),
        caption="Shares are written as proportions here, so 25% is 0.25." if has_shares else "",
        intervals=[("Value", "Low", "High")],
    )


def curve_sheet(curve: lc.Curve, title: str = "Top shares") -> Sheet:
    rows = [
        (q / 100, *vars(curve.top_share_estimate(q / 100)).values())
        for q in (1, 5, 10, 20, 25, 30, 40, 50, 75)
    ]
    names = ["Top share", "Holds", "Low", "High"]
    frame = pd.DataFrame(rows, columns=[*names, "Interval"]).astype(dict.fromkeys(names, float))
    caption = 'Each row takes a share from the top end of the curve. "Holds" is its share of the total.'
    return Sheet(title, frame, names, caption, intervals=[names[1:]])


def extra_section(
    title: str,
    view: View[object],
    extra: Extra[ExtraResult] | None,
    blocks: Callable[[ExtraResult], Iterable[Block]],
    tab: str = "",
) -> list[Section]:
    """The section for an extra analysis, if the visitor asked for one."""
    if extra is None:
        return []
    made = view.extras.get(extra.name)

    def build() -> Iterable[Block]:
        if made is None:
            return ["This will appear when the intervals are ready."]
        if isinstance(made, lc.DataError):
            return [lc.Note("extra-failed", str(made), "warning")]
        result = cast(ExtraResult, made)
        warnings = [note for note in result.notes if note.severity == "warning"]
        return [*warnings, *blocks(result), *(note for note in result.notes if note not in warnings)]

    return [Section(title, build, by_group=False, tab=tab)]
