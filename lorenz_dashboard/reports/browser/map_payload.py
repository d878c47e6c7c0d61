"""A map as the data that map.js draws."""

import hashlib
import json

import numpy as np

from lorenz_core.maps.outlines import Ring
from lorenz_dashboard.reports.area_map import DARK_SHADES, FADED, LIGHT_SHADES, AreaMap


def map_payload(area_map: AreaMap) -> dict[str, str]:
    """The drawing is packed as text, so that a page need not write it out anew on each run."""
    areas = [
        [area.name, "".join(map(_path, area.rings)), area.place, area.shade, area.figures]
        for area in area_map.areas
    ]
    drawing = {
        "title": area_map.title,
        "caption": area_map.caption,
        "areas": areas,
        "frames": area_map.frames,
        "width": area_map.width,
        "height": area_map.height,
        "insets": area_map.insets,
        "key": list(area_map.key.items()),
        "shades": {"light": LIGHT_SHADES, "dark": DARK_SHADES},
        "faded": FADED,
        "lineWidth": area_map.line_width,
        "words": area_map.words,
        "zoomHints": ["Double-click to zoom", "Double-click for the whole"],
    }
    packed = json.dumps(drawing, separators=(",", ":"))
    return {"packedMap": packed, "digest": hashlib.sha256(packed.encode()).hexdigest()[:16]}


def _path(ring: Ring) -> str:
    steps = " ".join(map(str, np.diff(ring[:-1], axis=0).ravel().tolist()))
    return f"M{ring[0, 0]} {ring[0, 1]}l{steps}z".replace(" -", "-")
