"""Polygons as the text of a cell, `x y, x y`, and their areas in true metres. shapely is loaded at first use.

A ring ends where its first point comes again, or with the cell. A ring inside another is a hole, and one outside it
is a further part.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hydro_site.geo import systems, vertices
from hydro_site.geo.model import Coordinates, GeoError, Lines

__all__ = [
    "MAX_RINGS",
    "Outlines",
    "format",
    "has_part_as_hole",
    "is_catchment",
    "label_place",
    "lines_of",
    "measure",
    "overlaps",
    "polygons_of",
    "rings",
    "shape_of",
]

MAX_RINGS = 1000
"""Of one outline."""
_SLIVER = 0.001
_BLOCK, _BATCH = 100, 1000
_CATCHMENT = re.compile(
    r"bacin[oi]|catchment|subcatch|sub.?basin|watershed|colant[ei]|(are[ae]|superfic\w+).?(drena|tributar|contribu|afferent)"
    r"|(drainage|tributary|contributing).?(area|basin)",
    re.IGNORECASE,
)
_STORAGE = re.compile(r"lamin|vasc[ah]|accumul|invas|deten|reten|riten|infiltr|utenz", re.IGNORECASE)


def is_catchment(layer: str) -> bool:
    """Whether a layer is named as the areas that drain to a sewer are. A basin that stores water is not one."""
    return bool(_CATCHMENT.search(layer[:200])) and not _STORAGE.search(layer[:200])


def rings(xy: Coordinates) -> list[Coordinates]:
    """Each closed. What has fewer than three points encloses nothing, and is left out. Raises `GeoError`."""
    points, found, first = xy.tolist(), list[Coordinates](), 0
    while len(points) - first >= 3:
        if len(found) == MAX_RINGS:
            raise GeoError("too_many_rings", limit=MAX_RINGS)
        try:
            last = points.index(points[first], first + 3)
        except ValueError:
            last = len(points)
        found.append(np.vstack([xy[first:last], xy[first]]))
        first = last + 1
    return found


def format(parts: Sequence[Coordinates]) -> str:
    """The cell of these rings. A single one is left open, as the plan draws it."""
    texts: list[list[str]] = []
    for text in vertices.format_all(Lines.of(parts)):
        given = text.split(", ")
        ring = [given[0]]
        # A ring that touches itself at its first point is two rings.
        for point in [*given[1:], given[0]]:
            if point != ring[-1]:
                ring.append(point)
                if point == given[0]:
                    texts += [ring] if len(ring) > 3 else []
                    ring = [point]
    return ", ".join(texts[0][:-1] if len(texts) == 1 else [point for ring in texts for point in ring])


def shape_of(parts: Sequence[Coordinates]) -> tuple[Any, bool]:
    """What these rings enclose, as a valid geometry, and whether they cross themselves or each other."""
    import shapely

    whole, is_crossed = shapely.Polygon(), False
    drawn = []
    for part in parts:
        if not (ring := shapely.polygons(part)).is_valid:
            signed, ring = ring.area, shapely.make_valid(ring, method="structure", keep_collapsed=False)
            is_crossed |= abs(ring.area - signed) > _SLIVER * ring.area
        drawn += [ring] if ring.area else []
    for at, ring in enumerate(sorted(drawn, key=lambda each: -each.area)):
        if not at:
            whole = ring
        elif (inside := whole.intersection(ring).area / ring.area) > 1 - _SLIVER:
            whole = whole.difference(ring)
        else:
            whole, is_crossed = whole.union(ring), is_crossed or inside > _SLIVER
    return whole, is_crossed


def has_part_as_hole(parts: Sequence[Coordinates], is_hole: NDArray[np.bool_]) -> bool:
    """Whether a ring that its file calls an outer one lies within the area of another, and so is taken for a hole."""
    import shapely

    drawn = [shapely.make_valid(shapely.polygons(part), method="structure", keep_collapsed=False) for part in parts]
    areas = shapely.area(drawn)
    inner, outer = shapely.STRtree(drawn).query(shapely.point_on_surface(drawn), "within")
    depth = np.bincount(inner[(inner != outer) & (areas[outer] >= areas[inner])], minlength=len(parts))
    return bool((~is_hole & (depth % 2 == 1)).any())


def label_place(parts: Sequence[Coordinates]) -> Coordinates:
    """A point inside these rings, above their middle, where a pipe usually runs."""
    import shapely

    shape = shape_of(parts)[0]
    if shape.is_empty:
        return np.array(parts[0][0])
    left, bottom, right, top = shape.bounds
    upper = shape.intersection(shapely.box(left, bottom + 0.56 * (top - bottom), right, top))
    return np.array(upper.representative_point().coords[0])


def polygons_of(text: str | None) -> list[list[Coordinates]]:
    """The rings of a cell as a GIS wants them: for each part, its outer ring and then its holes."""
    parts = rings(vertices.parse(text))
    if len(parts) < 2:
        return [[part] for part in parts]
    import shapely

    drawn = [shapely.make_valid(shapely.polygons(part), method="structure", keep_collapsed=False) for part in parts]
    tree, areas = shapely.STRtree(drawn), shapely.area(drawn)
    found: dict[int, list[Coordinates]] = {}
    for at in np.argsort(-areas, kind="stable").tolist():
        around = [each for each in tree.query(drawn[at], "covered_by").tolist() if areas[each] > areas[at]]
        if around and (nearest := min(around, key=lambda each: areas[each])) in found:
            found[nearest].append(parts[at])
        else:
            found[at] = [parts[at]]
    return [found[at] for at in sorted(found)]


def lines_of(texts: Sequence[str | None]) -> tuple[Lines, NDArray[np.intp]]:
    """Every ring of these cells, and the cell that it is of."""
    drawn = vertices.parse_all(texts)
    found = [rings(drawn[at]) for at in range(len(drawn))]
    return Lines.of([ring for each in found for ring in each]), np.repeat(np.arange(len(found)), [*map(len, found)])


@dataclass(frozen=True)
class Outlines:
    """`shapes` are on `plane`, in metres. A blank cell has an empty shape, and NaN for its area."""

    shapes: NDArray[Any]
    area_m2: NDArray[np.float64]
    is_crossed: NDArray[np.bool_]
    plane: systems.Plane


def measure(texts: Sequence[str | None], crs: str | None, plane: systems.Plane | None = None) -> Outlines:
    """Raises `GeoError`."""
    import shapely

    drawn = vertices.parse_all(texts)
    plane = plane or systems.plane(crs or "", drawn.xy)
    metres = Lines(plane.to_metres(drawn.xy) if len(drawn.xy) else drawn.xy, drawn.offsets)
    shapes, is_crossed = np.empty(len(texts), object), np.zeros(len(texts), bool)
    for at in range(len(texts)):
        shapes[at], is_crossed[at] = shape_of(rings(metres[at]))
    return Outlines(shapes, np.where(np.diff(drawn.offsets) > 0, shapely.area(shapes), np.nan), is_crossed, plane)


def overlaps(shapes: NDArray[Any], least_share: float) -> Iterator[tuple[int, int, float]]:
    """The pairs that have more than this share of the smaller in common, and that area. Take as many as are needed."""
    import shapely

    tree, areas, boxes = shapely.STRtree(shapes), shapely.area(shapes), shapely.bounds(shapes)
    for start in range(0, len(shapes), _BLOCK):
        one, other = tree.query(shapes[start : start + _BLOCK]) + np.array([[start], [0]])
        sides = np.minimum(boxes[one, 2:], boxes[other, 2:]) - np.maximum(boxes[one, :2], boxes[other, :2])
        least = least_share * np.minimum(areas[one], areas[other])
        likely = np.flatnonzero((one < other) & (sides.prod(axis=1) > least))
        for first in range(0, len(likely), _BATCH):
            pairs = likely[first : first + _BATCH]
            common = shapely.area(shapely.intersection(shapes[one[pairs]], shapes[other[pairs]]))
            for at in np.flatnonzero(common > least[pairs]).tolist():
                yield int(one[pairs[at]]), int(other[pairs[at]]), float(common[at])
