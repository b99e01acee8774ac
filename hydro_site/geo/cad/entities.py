"""A drawing's model space as plain shapes and texts in world coordinates, with its blocks opened."""

import math
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from ezdxf import bbox, path
from ezdxf.math import Vec3
from numpy.typing import NDArray

from hydro_site.geo.cad import words
from hydro_site.geo.cad.carrying import carried_by
from hydro_site.geo.model import GeoError, LayerKind, Remark

__all__ = ["MAX_DEPTH", "MAX_ENTITIES", "MAX_VERTICES", "Contents", "Shape", "Text"]

MAX_ENTITIES = 150_000
MAX_VERTICES = 3_000_000
MAX_DEPTH = 16
SYMBOL_M, NAMED_SYMBOL_M = 5, 30
"""A circle or a block up to this wide is a node. A block with a node's attributes may be wider."""
_SAG = 2e-5
"""How far a chord may lie from its curve, as a share of the curve's extent."""
_LETTER_WIDTH = 0.75
_CURVES = {"LINE", "LWPOLYLINE", "POLYLINE", "ARC", "CIRCLE", "ELLIPSE", "SPLINE"}
_DECORATION = {"HATCH", "SOLID", "DIMENSION", "ATTDEF", "WIPEOUT", "VIEWPORT", "LEADER", "XLINE", "RAY"}


@dataclass(eq=False)
class Shape:
    layer: str
    kind: LayerKind
    xyz: NDArray[np.float64]
    facts: words.Facts = field(default_factory=dict)
    carried: dict[str, Any] | None = None
    remarks: list[Remark] = field(default_factory=list)
    width: float = 0
    """Of a node's symbol."""


@dataclass
class Text:
    """`middle` runs through the middle of the letters, from the first to the last."""

    layer: str
    text: str
    middle: NDArray[np.float64]
    height: float
    anchor: NDArray[np.float64]
    carried: dict[str, Any] | None = None


def _vertices(entity: Any) -> NDArray[np.float64]:
    if entity.dxftype() == "LINE":
        return np.array([entity.dxf.start.xyz, entity.dxf.end.xyz])
    outline = path.make_path(entity)
    points = outline.control_vertices()
    if outline.has_curves and (extent := float(np.ptp([point.xyz for point in points], axis=0).max())) > 1e-9:
        if not math.isfinite(extent):
            return np.empty((0, 3))
        curve = entity if entity.dxftype() in ("SPLINE", "ARC", "CIRCLE", "ELLIPSE") else outline
        points = list(curve.flattening(extent * _SAG))
    return np.array([point.xyz for point in points]).reshape(-1, 3)


def _text(entity: Any, layer: str) -> Text:
    if entity.dxftype() == "MTEXT":
        text, height, anchor = entity.plain_text(), entity.dxf.char_height, entity.dxf.insert
        along = entity.get_text_direction().normalize()
        row, column = divmod(entity.dxf.attachment_point - 1, 3)
        right, up = 0.5 - column / 2, (row - 1) / 2 * (1 + 1.67 * text.count("\n"))
    else:
        text, height, ocs = entity.plain_text(), entity.dxf.height, entity.ocs()
        _align, first, second = entity.get_placement()
        anchor = ocs.to_wcs(first if second is None else first.lerp(second))
        along = ocs.to_wcs(Vec3.from_deg_angle(entity.dxf.rotation))
        right, up = {0: 0.5, 2: -0.5}.get(entity.dxf.halign, 0), {2: 0, 3: -0.5}.get(entity.dxf.valign, 0.5)
    width = _LETTER_WIDTH * height * max(map(len, text.split("\n")))
    centre = anchor + along * (right * width) + along.orthogonal() * (up * height)
    middle = np.array([(centre + along * (side * width)).xyz[:2] for side in (-0.5, 0.5)])
    return Text(layer, text.strip(), middle, abs(height), np.array(anchor.xyz), carried_by(entity))


class Contents:
    """Everything is in the drawing's own units, of `unit_m` metres each."""

    def __init__(self, document: Any, unit_m: float) -> None:
        self.shapes: list[Shape] = []
        self.texts: list[Text] = []
        self.hidden: set[str] = set()
        self.hatched: set[str] = set()
        self.unread: Counter[str] = Counter()
        self._unit_m = unit_m
        self._names = {layer.dxf.name.lower(): layer.dxf.name for layer in document.layers}
        self._frozen = {layer.dxf.name for layer in document.layers if layer.is_frozen()}
        self._off = self._frozen | {layer.dxf.name for layer in document.layers if layer.is_off()}
        self._blocks: dict[str, tuple[int, float]] = {}
        self._entities = self._vertices = 0
        self._walk(document.modelspace(), "0")

    def _count(self, entities: int) -> None:
        self._entities += entities
        if self._entities > MAX_ENTITIES:
            raise GeoError("dxf_too_many_entities", limit=MAX_ENTITIES)

    def _measure(self, block: Any, depth: int = 0) -> tuple[int, float]:
        """A block's entities at any depth, counted before any is opened, and its extent."""
        if depth > MAX_DEPTH:
            raise GeoError("dxf_blocks_too_deep", name=block.name, limit=MAX_DEPTH)
        if block.name not in self._blocks:
            inner = [(each.mcount, each.block()) for each in block.query("INSERT")]
            count = len(block) + sum(n * (1 + self._measure(b, depth + 1)[0]) for n, b in inner if b is not None)
            if count > MAX_ENTITIES:
                raise GeoError("dxf_too_many_entities", limit=MAX_ENTITIES)
            drawn = (e for e in block if e.dxftype() in _CURVES | {"POINT"} or _is_defined_insert(e))
            box = bbox.extents(drawn, fast=True)
            self._blocks[block.name] = count, max(box.size.xyz[:2]) if box.has_data else 0
        return self._blocks[block.name]

    def _walk(self, entities: Iterable[Any], parent_layer: str) -> None:
        for entity in entities:
            self._count(1)
            kind = entity.dxftype()
            if kind in _DECORATION:
                self.hatched.update([entity.dxf.layer] if kind == "HATCH" else [])
                continue
            if not entity.dxf.is_supported("layer"):
                self.unread[kind] += 1
                continue
            layer = self._names.setdefault(entity.dxf.layer.lower(), entity.dxf.layer)
            layer = parent_layer if layer == "0" else layer
            carried = carried_by(entity)
            if carried is None and layer in (self._frozen if kind == "INSERT" else self._off):
                self.hidden.add(layer)
            elif entity.dxf.invisible:
                continue
            elif kind == "INSERT":
                self._count(entity.mcount - 1)
                for each in entity.multi_insert() if entity.mcount > 1 else [entity]:
                    self._insert(each, layer, carried)
            elif kind in ("TEXT", "MTEXT"):
                self._keep_text(_text(entity, layer))
            elif kind == "POINT":
                self._keep(Shape(layer, "points", np.array([entity.dxf.location.xyz]), carried=carried))
            elif kind == "CIRCLE" and 2 * entity.dxf.radius * self._unit_m <= SYMBOL_M:
                centre = entity.ocs().to_wcs(entity.dxf.center)
                self._keep(Shape(layer, "points", np.array([centre.xyz]), width=2 * entity.dxf.radius))
            elif kind in _CURVES and not (kind == "POLYLINE" and (entity.is_polygon_mesh or entity.is_poly_face_mesh)):
                self._keep(Shape(layer, "lines", _vertices(entity), carried=carried))
            else:
                self.unread[kind] += 1

    def _keep_text(self, text: Text) -> None:
        if text.text and np.isfinite(text.middle).all():
            self.texts.append(text)

    def _keep(self, shape: Shape) -> None:
        self._vertices += len(shape.xyz)
        if self._vertices > MAX_VERTICES:
            raise GeoError("dxf_too_many_vertices", limit=MAX_VERTICES)
        if not (np.abs(shape.xyz) < 1e15).all():
            raise GeoError("dxf_bad_coordinate", layer=shape.layer)
        if len(shape.xyz) > (shape.kind == "lines"):
            self.shapes.append(shape)

    def _insert(self, insert: Any, layer: str, carried: dict[str, Any] | None) -> None:
        block = insert.block()
        if block is None or block.block_record.is_xref:
            self.unread[f"XREF {insert.dxf.name}"] += 1
            return
        width = self._measure(block)[1] * max(abs(insert.dxf.xscale), abs(insert.dxf.yscale))
        filled = [each for each in insert.attribs if each.plain_text().strip()]
        known, others = words.attribute_facts({each.dxf.tag: each.plain_text().strip() for each in filled})
        at = np.array([insert.ocs().to_wcs(insert.dxf.insert).xyz])
        if carried is not None:
            labels = {each.dxf.tag: each.plain_text().strip() for each in insert.attribs}
            self._keep(Shape(layer, "points", at, labels, carried, width=width))
        elif width * self._unit_m > (NAMED_SYMBOL_M if known else SYMBOL_M):
            self._walk(insert.virtual_entities(skipped_entity_callback=self._skip), layer)
            for each in filled:
                self._keep_text(_text(each, layer))
        elif layer in self._off:
            self.hidden.add(layer)
        elif not known and (label := _pipe_label(others)) and not words.is_manhole(f"{layer} {block.name}"):
            first = _text(filled[0], layer)
            self._keep_text(Text(layer, label, first.middle, first.height, first.anchor))
        else:
            self._keep(Shape(layer, "points", at, others | known, width=width))

    def _skip(self, entity: Any, _reason: str) -> None:
        self.unread[entity.dxftype()] += 1


def _is_defined_insert(entity: Any) -> bool:
    return entity.dxftype() == "INSERT" and entity.block() is not None


def _pipe_label(attributes: words.Facts) -> str:
    """A block's attributes as one label, if they speak of a pipe."""
    label = " ".join(f"{tag}={text}" if text[0].isdigit() else text for tag, text in attributes.items())
    return label if words.pipe_facts(label) else ""
