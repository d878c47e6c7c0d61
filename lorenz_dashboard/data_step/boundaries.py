"""The side panel's map: the boundary file, how it is matched to the table, and what shades it."""

from collections.abc import Sequence
from dataclasses import dataclass

import pandas as pd

import lorenz_core as lc
from lorenz_core.checks import label_text
from lorenz_core.maps.geojson import MOST_BYTES, MOST_FEATURES, Boundaries, read_boundaries
from lorenz_core.maps.matching import best_pair
from lorenz_dashboard.catalogue import EXAMPLES
from lorenz_dashboard.reports.shading import SHADINGS
from lorenz_dashboard.visit.source import Source, example_boundaries

from .chooser import upload
from .picker import Picker
from .proposing import named

SLOT = "boundaries"
_FORMATS = (
    f"GeoJSON of up to {MOST_BYTES // 10**6} MB and {MOST_FEATURES:,} features, with each area's name or"
    " code. QGIS and mapshaper.org convert shapefiles."
)


@dataclass(frozen=True, eq=False)
class MapChoice:
    """The table's `column` names areas as the boundaries' `property` does.

    `rows` holds that column and the `group_columns`, one of which says what group an area is in.
    Under a split, the map is of one `part`, and these are that part's rows.
    """

    source: Source
    boundaries: Boundaries
    rows: pd.DataFrame
    group_columns: list[str]
    column: str
    property: str
    merge: bool
    shading: str
    part: str = ""
    period: str = ""  # the column of the periods that are followed

    def __repr__(self) -> str:
        """All that the map depends on, apart from the table. It is part of a cache's key."""
        chosen = self.group_columns, self.column, self.property, self.merge, self.shading, self.part
        return f"MapChoice({self.source.digest}, {chosen})"


def choose_map(pick: Picker, *groups: str | None, split: str | None) -> MapChoice | None:
    """`groups` are the columns that name or rank the groups along the curve."""
    visit, example = pick.controls.visit, EXAMPLES.get(pick.data.source.example or "")
    built_in = example_boundaries(example.boundaries) if example and example.boundaries else None
    begun = not built_in and (SLOT in visit.sources or SLOT in visit.awaited)
    with pick.controls.fold("Map" if built_in else "Add a map", expanded=begun, icon="map") as fold:
        source = built_in or upload(pick.controls, SLOT, "Boundary file", formats=_FORMATS)
        if source is None:
            return None
        boundaries = source.readings.get("boundaries", lambda: _read(source))
        if isinstance(boundaries, lc.DataError):
            fold.error(boundaries)
            return None
        if not any(groups):
            fold.say(
                "info",
                'The groups have no names yet. Under "Check the reading", choose the column that names them.',
            )
            return None
        if not pick.controls.switch("map", "Show the map", True):
            return None
        return _choose_match(pick, source, boundaries, [name for name in groups if name], split)


def _read(source: Source) -> Boundaries | lc.DataError:
    try:
        return read_boundaries(source.content)
    except lc.DataError as error:
        return lc.DataError(error.cause, error.remedy)  # without the traceback, which holds the whole file


def _choose_match(
    pick: Picker, source: Source, boundaries: Boundaries, groups: list[str], split: str | None
) -> MapChoice | None:
    data, controls, columns = named(pick.data, pick.reading), pick.controls, _naming_columns(pick, groups)

    def guess(columns: Sequence[str]) -> tuple[str, str] | None:
        def find() -> tuple[str, str] | None:
            values = {name: [*map(label_text, data.frame[name].dropna().unique())] for name in columns}
            return best_pair(values, boundaries)

        # An example's boundaries serve only that example, so nothing of a visitor's is shared.
        return source.facts.get((data.key, *columns), find)

    likely = guess(columns)
    options = list(dict.fromkeys([*columns, *pick.profiles]))
    column = controls.choice("map_column", "Areas in the table", options, likely[0] if likely else None)
    likely = guess([column]) if column else None
    names = list(boundaries.properties)
    chosen = controls.choice("map_property", "Areas in the boundaries", names, likely[1] if likely else None)
    if not likely:
        controls.form.say(
            "warning", "No name or code in the boundaries is in the table. Is this the file for these areas?"
        )
    if not (column and chosen):
        return None
    hint = "For islands that are listed apart, or counties that make up a state. Otherwise they are left out."
    merge = controls.switch("map_merge", "Shapes with one name are one area", help=hint)
    shading = controls.choice("map_shading", "Shade by", SHADINGS)
    rows = data.frame.dropna(subset=[column, *(pick.reading.used - set(groups))])
    part = ""
    if split and (parts := pick.reading.levels(split)):
        hint = "Each part ranks the areas in its own way, so the map shows one at a time."
        part = controls.choice("map_part", f"Show on the map, of {split}", parts, help=hint)
        rows = rows[rows[split].map(label_text, na_action="ignore") == part]
    period = pick.get("followed") or ""
    rows = rows[list({column, *groups, period} - {""})]
    return MapChoice(source, boundaries, rows, groups, column, chosen, merge, shading, part, period)


def _naming_columns(pick: Picker, groups: list[str]) -> list[str]:
    """The columns that could name or code an area, with the groups' own first."""
    structure = pick.reading.table.structure
    keys = [*structure.keys, *(alias for aliases in structure.aliases.values() for alias in aliases)]
    labels = [name for name, profile in pick.profiles.items() if profile.kind == "label"]
    codes = [name for name, profile in pick.profiles.items() if profile.whole and profile.unique]
    others = [
        name for name in (*keys, *labels, *codes) if name in pick.profiles and name not in pick.reading.used
    ]
    return list(dict.fromkeys([*groups, *others]))
