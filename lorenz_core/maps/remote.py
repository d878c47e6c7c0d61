"""Finding the parts of a map, such as Alaska, that lie so far out that they would make the rest tiny."""

from collections.abc import Collection, Mapping

import numpy as np

from lorenz_core.checks import Floats

Features = Mapping[int, list[Floats]]
_MOST_PARTS = 6
_LEAST_MAIN_SHARE = 0.6  # of the wanted features
_FAR = 0.6  # how far beyond the main part a remote one reaches, as a share of the main part's size
_POINTS_A_RING = 24


def remote_parts(
    features: Features, wanted: Collection[int], *, degrees: bool
) -> list[tuple[list[int], float]]:
    """Each remote part's features, and its size over the main part's, the largest first.

    There are none unless most of the `wanted` features lie together, and the rest make only a few parts.
    """
    samples = [
        (number, ring[:: len(ring) // _POINTS_A_RING + 1]) for number in features for ring in features[number]
    ]
    owners = np.repeat([number for number, _ in samples], [len(ring) for _, ring in samples])
    points, is_wanted = np.concatenate([ring for _, ring in samples]), np.isin(owners, list(wanted))
    if degrees:
        points = _on_the_globe(points)
    one_each = points[is_wanted][np.unique(owners[is_wanted], return_index=True)[1]]
    radius = np.quantile(np.linalg.norm(one_each - np.median(one_each, axis=0), axis=1), 0.8)
    if len(one_each) < 5 or radius == 0:
        return []

    part = _connected(points, owners, gap=radius / 4)
    members = {label: np.unique(owners[is_wanted & (part == label)]) for label in np.unique(part[is_wanted])}
    main = max(members, key=lambda label: len(members[label]))
    if len(members[main]) < _LEAST_MAIN_SHARE * len(one_each):
        return []
    inside = points[is_wanted & (part == main)]
    low, high, size = inside.min(axis=0), inside.max(axis=0), _size(inside)
    beyond = np.linalg.norm(points - points.clip(low, high), axis=1) > _FAR * size
    found = [
        (np.unique(owners[part == label]).tolist(), _size(points[is_wanted & (part == label)]) / size)
        for label in np.unique(part[is_wanted & beyond])
    ]
    return sorted(found, key=lambda each: -each[1]) if len(found) <= _MOST_PARTS else []


def _size(points: Floats) -> float:
    return float(np.ptp(points, axis=0).max())


def _on_the_globe(degrees: Floats) -> Floats:
    """Points in space, where distance has no seam at 180 degrees."""
    longitude, latitude = np.radians(degrees).T
    ring = np.cos(latitude)
    return np.column_stack([ring * np.cos(longitude), ring * np.sin(longitude), np.sin(latitude)])


def _connected(points: Floats, owners: Floats, gap: float) -> Floats:
    """A label for each point, shared by those of one feature and by features within about `gap` of it."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components
    from scipy.spatial import KDTree

    cells, cell = np.unique(np.round(2 * points / gap), axis=0, return_inverse=True)
    neighbours = KDTree(cells).query_pairs(2, output_type="ndarray")
    links = np.concatenate([neighbours, np.column_stack([cell, len(cells) + owners])])
    nodes = links.max() + 1
    graph = coo_array((np.ones(len(links)), links.T), shape=(nodes, nodes))
    return connected_components(graph, directed=False)[1][cell]
