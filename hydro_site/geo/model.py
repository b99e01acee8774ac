"""What a GIS or CAD file holds, before anything is known of its meaning. Importing this loads no geometry library."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

__all__ = ["Coordinates", "GeoError", "GeoFile", "Layer", "LayerKind", "Lines", "Remark"]

Coordinates = NDArray[np.float64]
"""A row of x and y for each point. x is the easting or the longitude."""
LayerKind = Literal["points", "lines", "polygons"]


@dataclass(frozen=True)
class Remark:
    """Something to tell the user, as a code of `wording` and its details. A doubt could change a verdict."""

    code: str
    details: Mapping[str, Any] = field(default_factory=dict)
    is_doubt: bool = False


class GeoError(Exception):
    """Why a file cannot be used, as a code of `wording` and its details."""

    def __init__(self, code: str, **details: Any) -> None:
        super().__init__(code, details)
        self.code, self.details = code, details


@dataclass(frozen=True)
class Lines:
    """Polylines end to end: the vertices of line `i` are `xy[offsets[i] : offsets[i + 1]]`."""

    xy: Coordinates
    offsets: NDArray[np.intp]

    @classmethod
    def of(cls, lines: Sequence[Any]) -> "Lines":
        parts = [np.asarray(line, float).reshape(-1, 2) for line in lines]
        return cls(np.concatenate([np.empty((0, 2)), *parts]), np.cumsum([0, *map(len, parts)], dtype=np.intp))

    def __len__(self) -> int:
        return len(self.offsets) - 1

    def lengths(self) -> NDArray[np.float64]:
        """In the unit of the coordinates."""
        line = np.repeat(np.arange(len(self)), np.diff(self.offsets))
        steps = np.where(line[1:] == line[:-1], np.hypot(*np.diff(self.xy, axis=0).T), 0)
        return np.bincount(line[1:], steps, len(self)).astype(float)

    def __getitem__(self, index: int) -> Coordinates:
        return self.xy[self.offsets[index] : self.offsets[index + 1]]


@dataclass
class Layer:
    """Features of one kind. A feature has any number of parts: a point is a part of one vertex, and a ring is closed.

    `attributes` has a cell for each feature under each header, as a workbook would: text, a number, or `""`.
    """

    name: str
    kind: LayerKind
    count: int
    parts: Lines
    feature_of_part: NDArray[np.intp]
    attributes: dict[str, Sequence[Any]] = field(default_factory=dict)
    crs: str = ""
    """`EPSG:N` or WKT, as the file states it. Blank where it states none."""
    z: NDArray[np.float64] | None = None
    """The height of each vertex, in a layer that has heights."""
    is_hole: NDArray[np.bool_] | None = None
    """Which rings of polygons are holes."""
    remarks: list[Remark] = field(default_factory=list)


@dataclass
class GeoFile:
    """`settings` is the rest of the case, in a file that Portata wrote."""

    layers: list[Layer]
    settings: dict[str, Any] | None = None
    remarks: list[Remark] = field(default_factory=list)
    tables: list[Layer] = field(default_factory=list)
    """Layers none of whose features has a geometry, as points with no parts."""
