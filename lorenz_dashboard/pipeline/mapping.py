"""Joining a result's groups to the boundaries: the map, and an account of what did not match."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace

import pandas as pd

import lorenz_core as lc
from lorenz_core.checks import label_text
from lorenz_core.maps.geojson import Boundaries
from lorenz_core.maps.matching import Match, match_areas, naming_property
from lorenz_core.maps.outlines import outline
from lorenz_dashboard.data_step.boundaries import MapChoice
from lorenz_dashboard.reports.area_map import Along, Area, AreaMap
from lorenz_dashboard.reports.browser.map_payload import map_payload
from lorenz_dashboard.reports.report import METHOD_TAB, Block, Report, Section, Sheet
from lorenz_dashboard.reports.shading import shade
from lorenz_dashboard.visit.cache import Cache

from .choices import Choices

_TAB = "Tables"
_PART_FAILED = lc.Note(
    "map-split", 'The chosen part has no curve, so there is no map. Choose another under "Show on the map".'
)
_EXPLANATION = (
    "A ratio is the cases over those expected at the whole table's rates or at outside ones, or a published"
    " estimate over the average. A shrunken ratio is drawn towards 1 where it is in doubt,"
    " so that small areas do not stand out by chance. The lit areas are those in the"
    " curve's marked share, so they need not be the most deeply shaded. Large areas catch the eye, however"
    " few people they hold."
)


@dataclass(frozen=True, eq=False)
class Mapped:
    """Without one matched area there is no map, and `account` says why."""

    account: list[Block]
    area_map: AreaMap | None = None
    payload: dict[str, str] | None = None


_MAPS: Cache[Mapped] = Cache()


def with_map(report: Report, choices: Choices) -> tuple[Report, dict[str, str] | None]:
    """The report with the map that the visitor chose, if any, and the map's drawing for the browser."""
    choice, along, analysis = choices.setup.map, report.along, choices.setup.analysis
    if choice and analysis.split and not along:
        return replace(report, notes=(*report.notes, _PART_FAILED)), None
    if not choice or not along or len(along.table) < 2:
        return report, None
    key, owner = (
        (*choices.key, repr(choice), along.against),
        choices.owner if choice.source.is_example else choices.visit,
    )
    mapped = _MAPS.get(key, lambda: _join(along, choice, analysis.level), owner=owner)
    sections = [*report.sections, Section("How the map is matched", lambda: mapped.account, tab=_TAB)]
    sections.sort(key=lambda section: section.tab == METHOD_TAB)
    return replace(report, area_map=mapped.area_map, sections=sections), mapped.payload


def _places(along: Along, choice: MapChoice) -> dict[str, set[int]]:
    """For each area of the table, the places along the curve of the groups that it is in."""
    keys = [label_text(key) for key in along.table[along.keys]]
    repeats = Counter(keys)
    place_of = {key: place for place, key in enumerate(keys) if repeats[key] == 1}
    rows = choice.rows.drop_duplicates().map(label_text, na_action="ignore")
    groups = max((rows[name] for name in choice.group_columns), key=lambda of: of.isin(place_of).sum())
    places: dict[str, set[int]] = {}
    for area, group in zip(rows[choice.column], groups, strict=True):
        if group in place_of:
            places.setdefault(area, set()).add(place_of[group])
    return places


def _why_left_off(places: dict[str, set[int]], match: Match, boundaries: Boundaries) -> dict[str, str]:
    """The table's areas that cannot be drawn, each with its reason."""
    why_not = dict.fromkeys(places.keys() - match.features.keys(), "No shape has this name or code")
    why_not |= dict.fromkeys(match.ambiguous, "Could be more than one place: match by a code instead")
    for area, numbers in match.features.items():
        if len(places[area]) > 1:
            why_not[area] = "In more than one group on the curve"
        elif not any(boundaries.rings[number] for number in numbers):
            why_not[area] = "Its shape is empty"
    return why_not


def _captions(left_off: int, shortened: dict[str, str], *, grouped: bool, boxed: bool) -> Iterator[str]:
    if grouped:
        yield "Areas in one group on the curve share its shade."
    if left_off:
        yield f'Not on the map: {left_off:,} of the table\'s areas, listed under "{_TAB}".'
    if shortened:
        area, shape = next(iter(shortened.items()))
        yield f'"{area}" is taken as "{shape}"; "{_TAB}" lists all such matches.'
    if boxed:
        yield "Boxed areas are moved, and not to scale."


def _join(along: Along, choice: MapChoice, level: float) -> Mapped:
    boundaries, places = choice.boundaries, _places(along, choice)
    match = match_areas(places, boundaries, choice.property, merge=choice.merge)
    why_not = _why_left_off(places, match, boundaries)
    found = {area: numbers for area, numbers in match.features.items() if area not in why_not}
    used = {number for numbers in found.values() for number in numbers}
    values, names = (boundaries.properties[name] for name in (choice.property, naming_property(boundaries)))
    spare = [number for number in range(len(values)) if number not in used]
    group_names = along.table[along.names].tolist()
    members = Counter(place for own in places.values() for place in own)
    own_names = {
        area: group_names[place]
        for area, (place, *more) in places.items()
        if members[place] == 1 and not more
    }
    why_not = {_name(area, own_names.get(area, "")): why for area, why in why_not.items()}
    unplaced = set(range(len(group_names))).difference(*places.values())
    why_not |= {group_names[place]: "No area is named for this group" for place in unplaced}

    summary = (
        f'"{choice.column}" in the table is matched to "{choice.property}" in the boundaries:'
        f" {len(found):,} of {len(found) + len(why_not):,} areas have a shape, and {len(spare):,} of"
        f" {len(values):,} shapes have no figures."
    )
    shortened = {area: values[found[area][0]] for area in match.shortened if area in found}
    unmatched = _unmatched(why_not, [(values[n], names[n]) for n in spare])
    account = [summary, *unmatched, *_shortened(shortened), _EXPLANATION]
    if not found:
        message = (
            'No area could be matched to a shape, so there is no map. Try other columns under "Add a map".'
        )
        return Mapped([lc.Note("map-unmatched", message, "warning"), *account])

    outlines, shading = outline(boundaries, used), shade(along, choice.shading, level)
    areas = [Area(_name(values[n], names[n]), outlines.rings[n]) for n in spare if n in outlines.rings]
    for area, numbers in found.items():
        (place,) = places[area]
        its_name = names[numbers[0]] if len({names[n] for n in numbers}) == 1 else ""
        name = _name(area, its_name, own_names.get(area, ""))
        group, figures = group_names[place], shading.figures[place]
        if members[place] > 1:
            figures = f"All {members[place]:,} areas at {group} together:\n{figures}"
        elif group not in name:
            figures = f"On the curve: {group}\n{figures}"
        rings = [ring for number in numbers for ring in outlines.rings.get(number, ())]
        areas.append(Area(name, rings, place, shading.shades[place], figures))

    grouped = max(members.values()) > 1
    captions = list(_captions(len(why_not), shortened, grouped=grouped, boxed=bool(outlines.insets)))
    title = shading.title
    if choice.part:
        title = f"{choice.part}: {title}"
        captions.append("Ratios are within this part. The side panel can map another.")
    area_map = AreaMap(
        title, areas, outlines.width, outlines.height, shading.key, " ".join(captions), outlines.insets
    )
    return Mapped(account, area_map, map_payload(area_map))


def _name(value: str, *names: str) -> str:
    """A code is shown with the first of `names` that is no code itself."""

    def is_name(text: str) -> bool:
        return bool(text) and not any(character.isdigit() for character in text)

    name = next(filter(is_name, (value, *names)), value)
    return name if value in (name, "") else f"{name} ({value})"


def _shortened(shapes: dict[str, str]) -> Iterator[Block]:
    if shapes:
        yield Sheet(
            "Names matched by leaving out a word",
            pd.DataFrame(sorted(shapes.items()), columns=["In the table", "In the boundaries"]),
            caption='They differ only by a word such as "County", and no other name fits either of them.',
        )


def _unmatched(why_not: dict[str, str], spare: list[tuple[str, str]]) -> Iterator[Block]:
    if why_not:
        yield Sheet(
            "Areas of the table without a shape",
            pd.DataFrame(sorted(why_not.items()), columns=["Area", "Why"]),
            caption="They still count in the curve and the indices.",
        )
    if spare:
        yield Sheet(
            "Shapes without figures",
            pd.DataFrame({"Shape": sorted(_name(*shape) for shape in spare)}),
            caption="They are striped on the map, or left off it if they lie far from the matched areas.",
        )
