"""Reading TopoJSON, in which neighbours share the arcs of their borders."""

from typing import Any

import numpy as np

from lorenz_core.checks import Floats

from .boundaries import Boundaries, as_points, check_size, polygon_rings, properties_of


def read_topology(topology: dict[str, Any]) -> dict[str, Boundaries]:
    """A layer for each of its objects."""
    arcs = decoded_arcs(topology)
    layers = {
        name: layer["geometries"] if layer.get("type") == "GeometryCollection" else [layer]
        for name, layer in topology["objects"].items()
    }
    shapes = [shape for layer in layers.values() for shape in layer]
    # An arc can be used any number of times, so the points are counted before they are copied.
    used = (arc for shape in shapes for polygon in polygons_of(shape) for ring in polygon for arc in ring)
    check_size(features=len(shapes), points=sum(len(arcs[max(arc, ~arc)]) for arc in used))
    return {
        name: Boundaries([_rings(shape, arcs) for shape in layer], properties_of(layer))
        for name, layer in layers.items()
    }


def decoded_arcs(topology: dict[str, Any]) -> list[Floats]:
    """With a transform, an arc is stored as steps on a grid."""
    arcs = [as_points(arc) for arc in topology["arcs"]]
    if transform := topology.get("transform"):
        scale, shift = as_points([transform["scale"], transform["translate"]])
        return [arc.cumsum(axis=0) * scale + shift for arc in arcs]
    return arcs


def polygons_of(shape: dict[str, Any]) -> list[list[list[int]]]:
    """Each polygon's rings, as the numbers of their arcs. Arc n is numbered ~n where it runs backwards."""
    kind = shape.get("type")
    if kind == "GeometryCollection":
        return [polygon for part in shape["geometries"] for polygon in polygons_of(part)]
    if kind == "Polygon":
        return [shape["arcs"]]
    return shape["arcs"] if kind == "MultiPolygon" else []


def _rings(shape: dict[str, Any], arcs: list[Floats]) -> list[Floats]:
    def joined(ring: list[int]) -> Floats:
        return np.concatenate([arcs[arc] if arc >= 0 else arcs[~arc][::-1] for arc in ring])

    return [ring for own in polygons_of(shape) for ring in polygon_rings(map(joined, filter(None, own)))]
