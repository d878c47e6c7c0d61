"""Joining a result's groups to the boundaries: the map, and an account of what did not match."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import pandas as pd

import lorenz_core as lc
from lorenz_core.checks import label_text
from lorenz_core.maps.boundaries import Boundaries
from lorenz_core.maps.matching import Match, naming_property
from lorenz_core.maps.outlines import outline
from lorenz_dashboard.data_step.boundaries import MapChoice, area_names
from lorenz_dashboard.reports.area_map import Along, Area, AreaMap
from lorenz_dashboard.reports.browser.map_payload import map_payload
from lorenz_dashboard.reports.report import METHOD_TAB, Block, Report, Section, Sheet
from lorenz_dashboard.reports.shading import Shading, shade
from lorenz_dashboard.visit.cache import Cache

from .choices import Choices

_TAB = "Tables"
_PART_FAILED = lc.Note(
    "map-split", 'The chosen group has no curve, so there is no map. Choose another under "Show on the map".'
)
_EXPLANATION = (
    "An area's ratio is its cases divided by the cases expected, either at the whole table's rates or at"
    " outside rates. For published estimates, it is the estimate divided by the average. A ratio allowing"
    " for chance (shrunken) is pulled towards 1 when it rests on few cases, so that small areas do not stand"
    " out by luck. The lit areas are those in the share marked on the curve, or those invited, so they need"
    " not be the darkest. Large areas catch the eye, however few people they hold."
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
    choice, along = choices.setup.map, report.along
    if choice and choices.setup.analysis.split and not along:
        return replace(report, notes=(*report.notes, _PART_FAILED)), None
    return with_maps({"": report}, "", choices)


def with_maps(
    reports: dict[str, Report], shown: str, choices: Choices
) -> tuple[Report, dict[str, str] | None]:
    """As `with_map`, for the report of the period that is `shown`. The drawing holds every period's map."""
    choice, report = choices.setup.map, reports[shown]
    alongs = {
        period: each.along for period, each in reports.items() if each.along and len(each.along.table) > 1
    }
    if not choice or len(alongs) < len(reports):
        return report, None
    key = (*choices.key, repr(choice), alongs[shown].against, alongs[shown].ranked_by)
    owner = choices.visit if choice.upload else choices.owner
    mapped = _MAPS.get(key, lambda: _join(alongs, choice, choices.setup.analysis.level), owner=owner)
    area_map = mapped.area_map
    if area_map and area_map.frames:
        area_map = area_map.in_period(list(reports).index(shown), shown)
    sections = [*report.sections, Section("How the map is matched", lambda: mapped.account, tab=_TAB)]
    sections.sort(key=lambda section: section.tab == METHOD_TAB)
    return replace(report, area_map=area_map, sections=sections), mapped.payload


@dataclass(frozen=True)
class _Placed:
    """For one curve: its groups' names, and for each area the places along it of the groups that it is in."""

    group_names: list[str]
    places: dict[str, set[int]]

    @cached_property
    def members(self) -> Counter[int]:
        return Counter(place for own in self.places.values() for place in own)

    def own_name(self, area: str) -> str:
        """The name of the area's group, if that holds no other area."""
        place, *more = self.places.get(area) or (None,)
        return "" if place is None or more or self.members[place] > 1 else self.group_names[place]

    def figures(self, area: str, name: str, shading: Shading) -> tuple[int | None, int | None, str]:
        """The area's place, shade and figures."""
        place, *more = self.places.get(area) or (None,)
        if place is None or more:
            return None, None, ""
        group, figures = self.group_names[place], shading.figures[place]
        if self.members[place] > 1:
            figures = f"All {self.members[place]:,} areas at {group} together:\n{figures}"
        elif group not in name and group != area:
            figures = f"On the curve: {group}\n{figures}"
        return place, shading.shades[place], figures


def _place_areas(alongs: dict[str, Along], choice: MapChoice) -> list[_Placed]:
    rows = choice.rows.drop_duplicates().map(label_text, na_action="ignore")
    by_period = dict(list(rows.groupby(choice.period))) if choice.period else {"": rows}
    return [_placed(along, by_period.get(period, rows[:0]), choice) for period, along in alongs.items()]


def _placed(along: Along, rows: pd.DataFrame, choice: MapChoice) -> _Placed:
    keys = [label_text(key) for key in along.table[along.keys].tolist()]
    repeats = Counter(keys)
    place_of = {key: place for place, key in enumerate(keys) if repeats[key] == 1}
    groups = max((rows[name] for name in choice.group_columns), key=lambda of: of.isin(place_of).sum())
    places: dict[str, set[int]] = {}
    for area, group in zip(area_names(rows, choice.shapes.columns), groups.tolist(), strict=True):
        if group in place_of:
            places.setdefault(area, set()).add(place_of[group])
    return _Placed(along.table[along.names].tolist(), places)


def _why_left_off(places: dict[str, set[int]], match: Match, boundaries: Boundaries) -> dict[str, str]:
    """The table's areas that cannot be drawn, each with its reason."""
    why_not = dict.fromkeys(places.keys() - match.features.keys(), "No shape has this name or code")
    why_not |= dict.fromkeys(match.ambiguous, "Could be more than one place: match by a code instead")
    for area, numbers in match.features.items():
        if len(places[area]) > 1:
            why_not[area] = "In more than one group on the curve"
        elif not any(boundaries.rings[number] for number in numbers):
            why_not[area] = "The boundaries name it, but have no shape for it"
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


def _join(alongs: dict[str, Along], choice: MapChoice, level: float) -> Mapped:
    """An area is matched if it is in any period."""
    shapes, periods = choice.shapes, _place_areas(alongs, choice)
    boundaries, is_built_in = shapes.boundaries, shapes.source is None
    latest, places = periods[-1], {area: own for period in periods for area, own in period.places.items()}
    match = shapes.match(places)
    why_not = _why_left_off(places, match, boundaries)
    found = {area: numbers for area, numbers in match.features.items() if area not in why_not}
    used = {number for numbers in found.values() for number in numbers}
    values, names = (boundaries.properties[name] for name in (shapes.property, naming_property(boundaries)))
    outlines = outline(boundaries, used) if used else None
    # Of the built-in shapes, only those on the map are worth listing.
    listed = (outlines.rings if outlines else ()) if is_built_in else range(len(values))
    spare = [number for number in listed if number not in used]
    why_not = {_name(area, latest.own_name(area)): why for area, why in why_not.items()}
    unplaced = set(range(len(latest.group_names))).difference(*latest.places.values())
    why_not |= {latest.group_names[place]: "No area is named for this group" for place in unplaced}

    ours = " with ".join(f'"{name}"' for name in shapes.columns)
    theirs = f"the built-in {shapes.property}" if is_built_in else f'"{shapes.property}" in the boundaries'
    summary = (
        f"{ours} in the table is matched to {theirs}:"
        f" {len(found):,} of {len(found) + len(why_not):,} areas have a shape, and {len(spare):,} of"
        f" {len(spare) + len(used):,} shapes have no figures."
    )
    shortened = {area: values[found[area][0]] for area in match.shortened if area in found}
    unmatched = _unmatched(why_not, [(values[n], names[n]) for n in spare])
    account = [summary, *unmatched, *_shortened(shortened), _EXPLANATION]
    if not outlines:
        message = (
            "No area could be matched to a shape, so there is no map. Try other columns in the side panel."
        )
        return Mapped([lc.Note("map-unmatched", message, "warning"), *account])

    shadings = shade(list(alongs.values()), choice.shading, level)
    areas = [Area(_name(values[n], names[n]), outlines.rings[n]) for n in spare if n in outlines.rings]
    frames: list[list[tuple[int | None, int | None, str]]] = [
        [(None, None, "")] * len(areas) for _ in periods
    ]
    for area, numbers in found.items():
        its_name = names[numbers[0]] if len({names[n] for n in numbers}) == 1 else ""
        name = its_name if is_built_in else _name(area, its_name, latest.own_name(area))
        for frame, period, shading in zip(frames, periods, shadings, strict=True):
            frame.append(period.figures(area, name, shading))
        rings = [ring for number in numbers for ring in outlines.rings.get(number, ())]
        areas.append(Area(name, rings, *frames[-1][-1]))

    grouped, shading = max(latest.members.values(), default=1) > 1, shadings[-1]
    captions = list(_captions(len(why_not), shortened, grouped=grouped, boxed=bool(outlines.insets)))
    title = shading.title
    if choice.part:
        title = f"{choice.part}: {title}"
        captions.append(f"The ratios are for {choice.part} alone. The side panel can map another group.")
    area_map = AreaMap(
        title,
        areas,
        outlines.width,
        outlines.height,
        shading.key,
        " ".join([*captions, shapes.caption]).strip(),
        outlines.insets,
        frames if choice.period else (),
        next(iter(alongs.values())).words,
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
