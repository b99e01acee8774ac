"""What the formats share: parts of any kind and raw attributes become layers of one kind with plain cells."""

import json
import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hydro_site.geo import limits, systems
from hydro_site.geo.model import GeoError, GeoFile, Layer, LayerKind, Lines, Remark

__all__ = ["HOLE", "LINE", "POINT", "RING", "Collector", "Parts", "add_layers", "settle_system", "text_of"]

POINT, LINE, RING, HOLE = range(4)
_KINDS: tuple[LayerKind, ...] = ("points", "lines", "polygons")


@dataclass(frozen=True)
class Parts:
    """The feature, role and number of vertices of each part, and all their vertices, with or without a height."""

    features: NDArray[np.intp]
    roles: NDArray[np.intp]
    sizes: NDArray[np.intp]
    vertices: NDArray[np.float64]


class Collector:
    """Gathers `Parts` one at a time. The reader sets `feature` as it goes."""

    def __init__(self, budget: limits.Budget) -> None:
        self.budget = budget
        self.feature = 0
        self._parts: list[tuple[int, int, int]] = []
        self._vertices: list[Sequence[float]] = []

    def add(self, role: int, vertices: Sequence[Sequence[float]]) -> None:
        if vertices:
            self.budget.add(vertices=len(vertices))
            self._parts.append((self.feature, role, len(vertices)))
            self._vertices += vertices

    def parts(self) -> Parts:
        vertices = self._vertices
        widths = set(map(len, vertices))
        if widths not in ({2}, {3}):
            vertices = [(*vertex, math.nan)[:3] for vertex in vertices]
        features, roles, sizes = np.array(self._parts, np.intp).reshape(-1, 3).T
        return Parts(features, roles, sizes, np.array(vertices, float).reshape(-1, 2 if widths == {2} else 3))


def text_of(data: bytes) -> str:
    """Text of no stated encoding: UTF-8, or else what Windows writes in western Europe."""
    try:
        return data.decode("utf-8-sig")
    except UnicodeDecodeError:
        return data.decode("cp1252", "replace")


def _cell(value: Any) -> Any:
    if isinstance(value, float):
        if not math.isfinite(value):
            return "" if math.isnan(value) else str(value)
        return int(value) if value.is_integer() and abs(value) < 1e15 else value
    if isinstance(value, str):
        return value.strip()
    if isinstance(value, list | dict):
        return json.dumps(value, ensure_ascii=False)
    return value if isinstance(value, int) else ""


def _cells(column: Sequence[Any]) -> list[Any]:
    kinds = set(map(type, column))
    if kinds == {str}:
        return [*map(str.strip, column)]
    if kinds == {float}:
        numbers = np.array(column)
        if (np.abs(numbers) < 1e15).all():
            cells, is_whole = numbers.astype(object), numbers == np.rint(numbers)
            cells[is_whole] = numbers[is_whole].astype(np.int64)
            return list(cells.tolist())
    return list(column) if kinds == {int} else [*map(_cell, column)]


def _attributes(columns: Iterable[tuple[str, Sequence[Any]]]) -> dict[str, Sequence[Any]]:
    attributes: dict[str, Sequence[Any]] = {}
    for header, column in columns:
        header = header.strip()
        # Both of two columns of one name are kept, and header matching still sees the same name.
        while header in attributes:
            header += " "
        attributes[header] = _cells(column)
    return attributes


def add_layers(
    found: GeoFile, name: str, count: int, parts: Parts, columns: Iterable[tuple[str, Sequence[Any]]], crs: str
) -> None:
    """Add a layer for each kind among `parts`. Features without geometry stay where there is only one kind."""
    is_sound = (np.abs(parts.vertices[:, :2]) < limits.MAX_COORDINATE).all(axis=1)
    if not is_sound.all():
        feature = np.repeat(parts.features, parts.sizes)[is_sound.argmin()]
        raise GeoError("bad_geometry", layer=name, feature=int(feature) + 1)
    attributes = _attributes(columns)
    kind_of_part = np.minimum(parts.roles, RING)
    kinds = np.flatnonzero(np.bincount(kind_of_part)).tolist()
    if count and not kinds:
        found.remarks.append(Remark("layer_without_geometry", {"layer": name}))
        found.tables.append(Layer(name, "points", count, Lines.of([]), np.empty(0, np.intp), attributes))
    for kind in kinds:
        is_own = kind_of_part == kind
        vertices = parts.vertices if len(kinds) == 1 else parts.vertices[np.repeat(is_own, parts.sizes)]
        lines = Lines(np.ascontiguousarray(vertices[:, :2]), np.append(0, np.cumsum(parts.sizes[is_own])))
        layer = Layer(name, _KINDS[kind], count, lines, parts.features[is_own], attributes, crs)
        heights = np.where(np.abs(vertices[:, 2:]) < limits.MAX_COORDINATE, vertices[:, 2:], np.nan)
        # Programs fill the heights that nobody gave with zeros.
        if np.nan_to_num(heights).any():
            layer.z = heights[:, 0]
        if kind == RING:
            layer.is_hole = parts.roles[is_own] == HOLE
        if len(kinds) > 1:
            _keep_own_features(layer)
            if lost := count - len(np.unique(parts.features)):
                layer.remarks.append(Remark("features_left_out", {"layer": name, "count": lost}, is_doubt=True))
        found.layers.append(layer)


def _keep_own_features(layer: Layer) -> None:
    own, layer.feature_of_part = np.unique(layer.feature_of_part, return_inverse=True)
    rows = own.tolist()
    columns = {header: [column[row] for row in rows] for header, column in layer.attributes.items()}
    layer.count = len(rows)
    layer.attributes = {header: column for header, column in columns.items() if column.count("") < len(rows)}


def settle_system(layer: Layer) -> None:
    """Normalise a layer's system. One that is not understood is left blank, for the user to give."""
    try:
        layer.crs = systems.normalise(layer.crs)
    except GeoError:
        layer.remarks.append(Remark("system_not_understood", {"layer": layer.name, "system": layer.crs[:60]}))
        layer.crs = ""
