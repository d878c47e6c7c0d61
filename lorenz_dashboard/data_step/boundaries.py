"""The side panel's map: built-in boundaries or a file's, how they match the table, and what shades them."""

from collections.abc import Callable, Collection
from dataclasses import dataclass, replace
from functools import partial
from typing import TypeVar

import pandas as pd

import lorenz_core as lc
from lorenz_core.checks import label_text
from lorenz_core.maps import matching
from lorenz_core.maps.atlas import CREDITS, state_of
from lorenz_core.maps.boundaries import MOST_BYTES, MOST_FEATURES, Boundaries
from lorenz_core.maps.files import read_layers
from lorenz_core.maps.matching import Columns, Match
from lorenz_core.maps.recognising import Naming, recognise
from lorenz_dashboard.catalogue import EXAMPLES
from lorenz_dashboard.reports.shading import SHADINGS
from lorenz_dashboard.visit.source import Source, example_boundaries

from .chooser import upload
from .picker import Picker
from .proposing import named

SLOT = "boundaries"
Value = TypeVar("Value")
_FORMATS = (
    f"GeoJSON, TopoJSON or a zipped shapefile, of up to {MOST_BYTES // 10**6} MB unpacked and"
    f" {MOST_FEATURES:,} shapes, with each area's name or code."
)
_NO_NAMES = 'The groups have no names yet. Under "Check the reading", choose the column that names them.'
_MOST_COLUMNS = 12  # searched for built-in places; an area's name and codes come early in a table
_LEAST_IN_ONE_GROUP = 0.8  # of the areas; otherwise the groups are not these areas, or made of them
_MOST_STATES = 60


@dataclass(frozen=True, eq=False)
class Shapes:
    """Boundaries, and how the table's `columns` name their areas, as their `property` does.

    `source` is None if they are built in. `settings` are whatever else decides the shapes or the `match`.
    """

    source: Source | None
    boundaries: Boundaries
    columns: tuple[str, ...]
    property: str
    match: Callable[[Collection[str]], Match]
    caption: str = ""
    settings: tuple[object, ...] = ()


@dataclass(frozen=True, eq=False)
class MapChoice:
    """`rows` holds the columns that name the areas, and the `group_columns`, one of which gives their groups.

    Under a split, the map is of one `part`, and these are that part's rows.
    """

    shapes: Shapes
    rows: pd.DataFrame
    group_columns: list[str]
    shading: str
    part: str = ""
    period: str = ""  # the column of the periods that are followed

    @property
    def upload(self) -> Source | None:
        """The visitor's own boundary file, if the map is drawn from one."""
        source = self.shapes.source
        return source if source and not source.is_example else None

    def __repr__(self) -> str:
        """All that the map depends on, apart from the table. It is part of a cache's key."""
        shapes = self.shapes
        chosen = shapes.columns, shapes.property, shapes.settings, self.group_columns, self.shading, self.part
        return f"MapChoice({shapes.source and shapes.source.digest}, {chosen})"


def area_names(texts: pd.DataFrame, columns: tuple[str, ...]) -> list[str]:
    """Each row's area, such as "Adams, Ohio" from two columns."""
    return [", ".join(parts) for parts in zip(*(texts[name].tolist() for name in columns), strict=True)]


class _Areas:
    """The table's columns that could name areas. What is found out about them is remembered."""

    def __init__(self, pick: Picker, groups: list[str], split: str | None) -> None:
        self.pick, self.groups, self.data = pick, groups, named(pick.data, pick.reading)
        self.columns = _naming_columns(pick, groups)
        self.apart = [name for name in (split, pick.get("followed")) if name]  # each has its own curve

    def remember(
        self, key: tuple[object, ...], find: Callable[[], Value], file: Source | None = None
    ) -> Value:
        owner = file if file and not file.is_example else self.pick.data.source
        return owner.facts.get(("map", self.data.key, file and file.digest, *self.columns, *key), find)

    def texts(self, *columns: str) -> pd.DataFrame:
        rows = self.data.frame[list(dict.fromkeys(columns))].drop_duplicates()
        return rows.astype(object).map(label_text, na_action="ignore").fillna("")

    def as_lists(self, *more: str) -> Columns:
        return {str(name): own.tolist() for name, own in self.texts(*self.columns, *more).items()}

    def distinct(self, columns: tuple[str, ...]) -> list[str]:
        texts = self.texts(*columns)
        return area_names(texts[(texts != "").all(axis=1)], columns)

    def lie_in_one_group(self, columns: tuple[str, ...]) -> bool:
        """Hospitals have states too, but a state is then in several groups and has no one shade."""
        keys = list(dict.fromkeys([*columns, *self.apart]))
        rows = self.data.frame[list(dict.fromkeys([*keys, self.groups[0]]))].dropna().drop_duplicates()
        return (
            bool(len(rows))
            and (rows.value_counts(keys).loc[lambda n: n > 0] == 1).mean() >= _LEAST_IN_ONE_GROUP
        )


def choose_map(pick: Picker, *groups: str | None, split: str | None) -> MapChoice | None:
    """`groups` are the columns that name or rank the groups along the curve."""
    controls, example = pick.controls, EXAMPLES.get(pick.data.source.example or "")
    areas = _Areas(pick, [name for name in groups if name], split)
    file = example_boundaries(example.boundaries) if example and example.boundaries else None
    begun = not file and (SLOT in controls.visit.sources or SLOT in controls.visit.awaited)
    known = None
    if areas.groups and not file and SLOT not in controls.visit.sources:
        known = areas.remember(("built in", *areas.apart), lambda: _built_in(areas))
    with controls.fold("Map" if file or known else "Add a map", expanded=begun, icon="map") as fold:
        if known:
            shown = controls.switch("map", "Show the map", True)
            choice = _choose_look(areas, known, split) if shown else None
            upload(controls, SLOT, "Boundary file", formats=f"In place of the built-in map. {_FORMATS}")
            return choice
        file = file or upload(controls, SLOT, "Boundary file", formats=_FORMATS)
        if file is None:
            return None
        layers = file.readings.get("boundaries", lambda: _read(file))
        if isinstance(layers, lc.DataError):
            fold.error(layers)
        elif not areas.groups:
            fold.say("info", _NO_NAMES)
        elif controls.switch("map", "Show the map", True) and (shapes := _choose_match(areas, file, layers)):
            return _choose_look(areas, shapes, split)
        return None


def _read(source: Source) -> dict[str, Boundaries] | lc.DataError:
    try:
        return read_layers(source.content)
    except lc.DataError as error:
        return lc.DataError(error.cause, error.remedy)  # without the traceback, which holds the whole file


def _built_in(areas: _Areas) -> Shapes | None:
    frame = areas.data.frame
    sizes = {name: frame[name].nunique() for name in areas.columns[:_MOST_COLUMNS]}
    single = [name for name, size in sizes.items() if size <= MOST_FEATURES]
    worded = [name for name in single if not pd.api.types.is_numeric_dtype(frame[name])]
    states = [
        name
        for name in worded
        if sizes[name] <= _MOST_STATES
        and any(state_of(label) is not None for label in areas.distinct((name,)))
    ]
    pairs = [(name, state) for state in states for name in worded if name != state]
    ways = {", ".join(way): way for way in (*pairs, *zip(single)) if areas.lie_in_one_group(way)}
    values = {heading: areas.distinct(way) for heading, way in ways.items()}
    found: tuple[str, Naming] | None = recognise(values)
    if not found:
        return None
    heading, naming = found
    caption = f"Boundaries: {CREDITS[naming.atlas]}. They imply no position on any border."
    return Shapes(
        None, naming.boundaries(values[heading]), ways[heading], naming.words, naming.match, caption
    )


def _choose_layer(areas: _Areas, file: Source, layers: dict[str, Boundaries]) -> str:
    def matched(layer: str) -> int:
        columns = areas.as_lists()
        pair = matching.best_pair(columns, layers[layer])
        if not pair:
            return 0
        match = matching.match_areas(set(columns[pair[0]]), layers[layer], pair[1])
        return len(match.features) + len(match.ambiguous)

    if len(layers) == 1:
        return next(iter(layers))
    likely = areas.remember(("layer",), lambda: max(layers, key=matched), file)
    return str(areas.pick.controls.choice("map_layer", "Layer of the file", list(layers), likely))


def _choose_match(areas: _Areas, file: Source, layers: dict[str, Boundaries]) -> Shapes | None:
    controls, layer = areas.pick.controls, _choose_layer(areas, file, layers)
    boundaries, names = layers[layer], list(layers[layer].properties)

    def ask(question: Callable[..., Value], *chosen: str) -> Value:
        def answer() -> Value:
            return question(areas.as_lists(*chosen[:1]), boundaries, *chosen)

        return areas.remember((layer, question.__name__, *chosen), answer, file)

    likely = ask(matching.best_pair)
    options = list(dict.fromkeys([*areas.columns, *areas.pick.profiles]))
    column = controls.choice("map_column", "Areas in the table", options, likely[0] if likely else None)
    likely = ask(matching.best_pair, column) if column else None
    by = controls.choice("map_property", "Areas in the boundaries", names, likely[1] if likely else None)
    if not (likely or by):
        controls.form.say(
            "warning",
            "The boundary file and the table share no names or codes of areas. Serial numbers do not count"
            " if the names beside them disagree. Is this the file for these areas?",
        )
    if not (column and by):
        return None
    cautions = []
    if unlike := ask(matching.contradiction, column, by):
        cautions.append(f'These numbers put "{unlike[0]}" on the shape of "{unlike[1]}". Check the match.')
        controls.form.say("warning", cautions[-1])

    region, within = ask(matching.best_regions, column, by) or (None, None)
    hint = "Such as the state, where counties in several states share a name."
    others = [name for name in options if name != column]
    region = controls.optional("map_region", "Larger areas in the table", others, region, help=hint)
    within = region and controls.optional("map_within", "Larger areas in the boundaries", names, within)
    hint = (
        "Switch this on if several shapes make up one area, such as islands or the counties of a state."
        " Otherwise shapes that share a name are left out."
    )
    merge = controls.switch("map_merge", "Shapes with one name are one area", help=hint)

    sign = file.facts.get(("axes", layer), boundaries.sign_of_latitude_first)
    swap = controls.switch(
        "map_swap", "Latitude comes first", help="Switch this on if the map lies on its side."
    )
    if swap:
        boundaries = file.facts.get(("swapped", layer), boundaries.swapped)
    elif sign:
        cautions.append(
            f"The file may have latitude first: {sign}."
            ' If the map lies on its side, switch on "Latitude comes first".'
        )
        controls.form.say("info", cautions[-1])

    match = partial(matching.match_areas, boundaries=boundaries, by=by, merge=merge)
    shapes = Shapes(file, boundaries, (column,), by, match, " ".join(cautions), (layer, within, merge, swap))
    if not within:
        return shapes

    def match_both(wanted: Collection[str]) -> Match:
        texts = areas.texts(column, region)
        parts = zip(area_names(texts, (column, region)), texts.itertuples(index=False), strict=True)
        pairs = {area: (name, larger) for area, (name, larger) in parts if area in wanted}
        return matching.match_within(pairs, boundaries, by, within, merge=merge)

    return replace(shapes, columns=(column, region), match=match_both)


def _choose_look(areas: _Areas, shapes: Shapes, split: str | None) -> MapChoice:
    pick, controls = areas.pick, areas.pick.controls
    shading = controls.choice("map_shading", "Shade by", SHADINGS)
    rows = areas.data.frame.dropna(subset=[*shapes.columns, *(pick.reading.used - set(areas.groups))])
    part = ""
    if split and (parts := pick.reading.levels(split)):
        hint = "Each part ranks the areas in its own way, so the map shows one at a time."
        part = controls.choice("map_part", f"Show on the map, of {split}", parts, help=hint)
        rows = rows[rows[split].map(label_text, na_action="ignore") == part]
    period = pick.get("followed") or ""
    rows = rows[list({*shapes.columns, *areas.groups, period} - {""})]
    return MapChoice(shapes, rows, areas.groups, shading, part, period)


def _naming_columns(pick: Picker, groups: list[str]) -> list[str]:
    """The columns that could name or code an area, with the groups' own first."""
    structure, parts = pick.reading.table.structure, pick.reading.naming.reads if pick.reading.naming else ()
    keys = [*structure.keys, *(alias for aliases in structure.aliases.values() for alias in aliases)]
    labels = [name for name, profile in pick.profiles.items() if profile.kind == "label"]
    codes = [
        name
        for name, profile in pick.profiles.items()
        if profile.whole and (profile.unique or "fips" in profile.words)
    ]
    fixed = [
        name for name, profile in pick.profiles.items() if profile.kind == "constant" and not profile.numeric
    ]
    others = [
        name
        for name in (*keys, *labels, *codes, *fixed)
        if name in pick.profiles and name not in pick.reading.used
    ]
    return list(dict.fromkeys([*groups, *parts, *others]))
