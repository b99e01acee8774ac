"""What a drawing takes from the map: the courses of bent links, the background, and the marks of an import."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np
from django.utils.translation import gettext as _
from numpy.typing import NDArray

from hydro_site.drawing.model import Symbol
from hydro_site.drawing.tree_layout import Points
from hydro_site.geo import outlines, systems, vertices
from hydro_site.geo.model import Coordinates

__all__ = ["Finds", "Ground", "Polylines", "ground_of"]

Indices = NDArray[np.intp]
MOST_NAMED_AREAS, FRAMED_RADII = 500, 4


def _no_points() -> Points:
    return np.empty(0, complex)


@dataclass(frozen=True)
class Polylines:
    """Points end to end, each with the number of the line that it belongs to, in rising order."""

    points: Points = field(default_factory=_no_points)
    owner: Indices = field(default_factory=lambda: np.empty(0, np.intp))

    def segments(self) -> tuple[Points, Points, Indices]:
        within = self.owner[1:] == self.owner[:-1]
        return self.points[:-1][within], self.points[1:][within], self.owner[1:][within]

    def at_share(self, share: float) -> tuple[Indices, Points, Points]:
        """Each line's number, its point at a share of its length, and its heading there times its length."""
        starts, ends, owner = self.segments()
        steps = np.abs(ends - starts)
        lines, first, counts = np.unique(owner, return_index=True, return_counts=True)
        along = np.append(0, steps.cumsum())
        whole = along[first + counts] - along[first]
        wanted = along[first] + share * whole
        at = (np.searchsorted(along, wanted, "right") - 1).clip(first, first + counts - 1)
        heading = (ends - starts)[at] / np.maximum(steps[at], 1e-300)
        return lines, starts[at] + heading * (wanted - along[at]), heading * whole

    def as_json(self) -> dict[int, list[float]]:
        flat = np.column_stack([self.points.real, self.points.imag]).round(6).ravel().tolist()
        found = (each.tolist() for each in np.unique(self.owner, return_index=True, return_counts=True))
        return {line: flat[2 * first : 2 * (first + count)] for line, first, count in zip(*found, strict=True)}


class Finds(NamedTuple):
    symbol: Symbol
    label: str
    points: Points


@dataclass(frozen=True)
class Ground:
    """`courses` are whole, from node to node. `corners` are the picture's upper left and lower right."""

    courses: Polylines = field(default_factory=Polylines)
    lines: Polylines = field(default_factory=Polylines)
    texts: Sequence[str] = ()
    text_points: Points = field(default_factory=_no_points)
    picture: str = ""
    corners: Points = field(default_factory=_no_points)
    finds: Sequence[Finds] = ()
    areas: Polylines = field(default_factory=Polylines)
    """The rings of the catchments."""
    framed: Points = field(default_factory=_no_points)
    """The points of those that are near enough to the network to be shown whole."""

    def moved(self, move: Callable[[Points], Points]) -> "Ground":
        return replace(
            self,
            courses=replace(self.courses, points=move(self.courses.points)),
            lines=replace(self.lines, points=move(self.lines.points)),
            areas=replace(self.areas, points=move(self.areas.points)),
            framed=move(self.framed),
            text_points=move(self.text_points),
            corners=move(self.corners),
            finds=[each._replace(points=move(each.points)) for each in self.finds],
        )


def _points(xy: Any) -> Points:
    return np.ascontiguousarray(xy, float).reshape(-1, 2).view(complex).ravel()


def _pairs(points: Points) -> Coordinates:
    return np.column_stack([points.real, points.imag])


def ground_of(
    case: Mapping[str, Any],
    bends: Sequence[str | None],
    given: Points,
    start: Indices,
    end: Indices,
    areas: Sequence[tuple[str, str]] = (),
) -> tuple[Points, Ground]:
    """The nodes and what lies about them, on a plane where shapes are true. Links past `bends` are straight."""
    if not np.isfinite(given).any():
        return given, Ground()
    background = case.get("background") or {}
    lines, labels = vertices.parse_all(background.get("lines", [])), background.get("labels", [])
    bounds = background.get("bounds")
    kinds: list[tuple[Symbol, str, str]] = [
        ("warn", _("Ends that nearly meet"), "near_miss"),
        ("piece", _("Separate piece"), "piece"),
    ]
    finds = [
        Finds(symbol, label, _points(places))
        for symbol, label, kind in kinds
        if (places := [(each["x"], each["y"]) for each in case.get("survey", ()) if each["kind"] == kind])
    ]
    ground = Ground(
        _courses(bends, given[start], given[end]),
        Polylines(_points(lines.xy), np.repeat(np.arange(len(lines)), np.diff(lines.offsets))),
        [label[2] for label in labels],
        _points([label[:2] for label in labels]),
        background.get("picture", ""),
        _points([bounds[0], bounds[3], bounds[2], bounds[1]] if bounds else []),
        finds,
    )
    ground = _with_areas(ground, areas, given[np.isfinite(given)]) if areas else ground
    if not systems.is_degrees(case.get("crs", "")):
        return given, ground
    # Over a town, degrees differ from a true plan by a stretch alone, which keeps a picture a rectangle.
    plane = systems.plane(case["crs"], _pairs(given))
    centre = np.nanmedian(_pairs(given), axis=0)
    here, east, north = _points(
        plane.to_metres(centre - np.array([[0, 0], [1e-4, 0], [0, np.copysign(1e-4, centre[1])]]))
    )
    narrowing = abs(east - here) / abs(north - here)

    def move(points: Points) -> Points:
        return points.real * narrowing + 1j * points.imag

    return move(given), ground.moved(move)


def _with_areas(ground: Ground, areas: Sequence[tuple[str, str]], nodes: Points) -> Ground:
    rings, of_area = outlines.lines_of([outline for _name, outline in areas])
    points, parts = _points(rings.xy), dict[int, list[Coordinates]]()
    for ring, area in enumerate(of_area.tolist() if len(areas) <= MOST_NAMED_AREAS else ()):
        parts.setdefault(area, []).append(rings[ring])
    middle = nodes.mean()
    return replace(
        ground,
        areas=Polylines(points, np.repeat(np.arange(len(rings)), np.diff(rings.offsets))),
        framed=points[abs(points - middle) <= FRAMED_RADII * abs(nodes - middle).max()],
        texts=[*(areas[area][0] for area in parts), *ground.texts],
        text_points=np.append(_points([*map(outlines.label_place, parts.values())]), ground.text_points),
    )


def _courses(bends: Sequence[str | None], starts: Points, ends: Points) -> Polylines:
    if not any(bends):
        return Polylines()
    is_placed = np.isfinite(starts + ends).tolist()
    links = np.array([at for at, text in enumerate(bends) if text and is_placed[at]], np.intp)
    inner = vertices.parse_all([bends[at] for at in links.tolist()])
    whole = vertices.courses(_pairs(starts[links]), inner, _pairs(ends[links]))
    return Polylines(_points(whole.xy), np.repeat(links, np.diff(whole.offsets)))
