"""The types of a layer's attributes."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

from hydro_site.geo.model import Coordinates, Layer

__all__ = ["TypedLayer", "polygons_in", "rows_of", "types_of"]


@dataclass
class TypedLayer(Layer):
    """`types` has the JSON type of each attribute, so that a column that is still blank can be filled in a GIS."""

    types: dict[str, str] = field(default_factory=dict)


def _type_of(cells: Sequence[Any]) -> str:
    found = {type(cell) for cell in cells if cell not in ("", None)}
    if found == {bool}:
        return "boolean"
    if found == {int}:
        return "integer"
    return "number" if found and found <= {int, float} else "string"


def types_of(layer: Layer) -> dict[str, str]:
    stated = layer.types if isinstance(layer, TypedLayer) else {}
    return {name: stated.get(name) or _type_of(cells) for name, cells in layer.attributes.items()}


def polygons_in(layer: Layer) -> list[list[list[Coordinates]]]:
    """The parts of each feature: an outer ring, and then its holes."""
    found: list[list[list[Coordinates]]] = [[] for _feature in range(layer.count)]
    for part, feature in enumerate(layer.feature_of_part.tolist()):
        if layer.is_hole is None or not layer.is_hole[part]:
            found[feature].append([])
        found[feature][-1].append(layer.parts[part])
    return found


def rows_of(layer: Layer) -> Iterator[Sequence[Any]]:
    """The cells of each feature, with None for a blank."""
    columns = [[None if cell == "" else cell for cell in cells] for cells in layer.attributes.values()]
    return zip(*columns, strict=True) if columns else iter([()] * layer.count)
