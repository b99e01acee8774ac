"""A DXF drawing as layers of lines, points and texts."""

import io
import struct
from collections import defaultdict
from typing import Any

import numpy as np
from ezdxf import recover
from ezdxf.document import Drawing
from ezdxf.lldxf.const import DXFError
from ezdxf.lldxf.tagger import binary_tags_loader

from hydro_site.geo.cad import words
from hydro_site.geo.cad.carrying import record_of
from hydro_site.geo.cad.entities import Contents, Shape
from hydro_site.geo.cad.labelling import apply_labels, bounded
from hydro_site.geo.cad.placing import Placement, in_metres
from hydro_site.geo.cad.restoring import restore
from hydro_site.geo.model import GeoError, GeoFile, Layer, LayerKind, Lines, Remark
from hydro_site.geo.outlines import is_catchment

__all__ = ["read_dxf"]

_MALFORMED = (
    DXFError,
    ValueError,
    TypeError,
    LookupError,
    AttributeError,
    ArithmeticError,
    RecursionError,
    StopIteration,
    AssertionError,
    struct.error,
)


def read_dxf(data: bytes) -> GeoFile:
    """A layer for each CAD layer and kind, in metres, or in the unit of the system that the drawing names.

    Texts are layers of points with the one attribute `text`. A plan that Portata wrote gives its tables back.
    """
    if data[:4] == b"AC10":
        raise GeoError("dxf_is_dwg")
    try:
        return _read(data)
    except _MALFORMED as error:
        raise GeoError("dxf_damaged") from error


def _open(data: bytes) -> tuple[Any, list[Remark]]:
    if data.startswith(b"AutoCAD Binary DXF"):
        return Drawing.load(binary_tags_loader(data)), []
    if not data.rstrip(b"\x00\x1a \t\r\n").endswith(b"EOF"):
        raise GeoError("dxf_damaged")
    document, auditor = recover.read(io.BytesIO(data.removeprefix(b"\xef\xbb\xbf")))
    lost = len(auditor.errors) + sum(fix.message.startswith("Deleted") for fix in auditor.fixes)
    return document, [Remark("dxf_repaired", {"count": lost}, is_doubt=True)] if lost else []


def _read(data: bytes) -> GeoFile:
    document, remarks = _open(data)
    if (record := record_of(document)) is not None:
        contents, placement = Contents(document, record["unit_m"]), Placement()
        placement.crs = str(record["crs"])
        remarks += restore(contents, record)
    else:
        contents, unit_m, of_units = in_metres(document)
        placement = Placement(document.modelspace().get_geodata(), unit_m)
        contents.shapes = _without_repeated_points(contents.shapes)
        if any(shape.carried for shape in contents.shapes):
            remarks.append(Remark("dxf_record_lost", is_doubt=True))
        for shape in contents.shapes:
            shape.carried = None
        _find_outlines(contents.shapes)
        remarks += [*of_units, *placement.remarks, *apply_labels(contents.shapes, contents.texts)]
        remarks += _layers_without_pipes(contents.shapes)
    if contents.hidden:
        is_doubt = any(words.is_network(layer) or is_catchment(layer) for layer in contents.hidden)
        remarks.append(Remark("dxf_hidden_layers", {"layers": ", ".join(sorted(contents.hidden))}, is_doubt))
    for layer in contents.hatched - {shape.layer for shape in contents.shapes}:
        contents.unread.update([f"HATCH {layer}"] if is_catchment(layer) else [])
    if contents.unread:
        kinds = ", ".join(f"{kind} ({count})" for kind, count in contents.unread.most_common(10))
        remarks.append(Remark("dxf_unread", {"kinds": kinds}, is_doubt=True))
    if not (contents.shapes or contents.texts):
        raise GeoError("dxf_empty")
    return GeoFile(_layers(contents, placement), record and record["settings"], remarks)


def _layers_without_pipes(shapes: list[Shape]) -> list[Remark]:
    """A short pipe inside a block is taken for a node's symbol."""
    piped = {shape.layer for shape in shapes if shape.kind == "lines"}
    return [
        Remark("dxf_layer_without_pipes", {"layer": layer}, is_doubt=True)
        for layer in sorted({shape.layer for shape in shapes} - piped)
        if words.layer_facts(layer).keys() & {words.SIZE, words.BORE}
        and not (words.is_manhole(layer) or layer.endswith(" (nodes)"))
    ]


def _without_repeated_points(shapes: list[Shape]) -> list[Shape]:
    """A manhole drawn as two circles and a point is one node."""

    def place(shape: Shape) -> tuple[Any, ...]:
        return shape.layer, *shape.xyz[0, :2].round(3).tolist()

    seen = {place(shape) for shape in shapes if shape.kind == "points" and shape.facts}
    kept = []
    for shape in shapes:
        if shape.kind == "points" and not shape.facts:
            if place(shape) in seen:
                continue
            seen.add(place(shape))
        kept.append(shape)
    return kept


def _find_outlines(shapes: list[Shape]) -> None:
    """A layer of closed lines only, such as buildings, holds polygons, unless it is named as a network."""
    lines = [shape for shape in shapes if shape.kind == "lines"]
    with_open = {line.layer for line in lines if len(line.xyz) < 4 or np.abs(line.xyz[0] - line.xyz[-1]).max() > 1e-6}
    for line in lines:
        if (
            line.layer not in with_open
            and line.layer != "0"
            and (is_catchment(line.layer) or not words.is_network(line.layer))
        ):
            line.kind = "polygons"


def _layers(contents: Contents, placement: Placement) -> list[Layer]:
    groups: dict[tuple[str, LayerKind], list[Shape]] = defaultdict(list)
    for shape in contents.shapes:
        groups[shape.layer, shape.kind].append(shape)
    taken = {name for name, _kind in groups}
    for text in contents.texts:
        name = f"{text.layer} (text)" if text.layer in taken else text.layer
        groups[name, "points"].append(Shape(name, "points", text.anchor[None], {"text": text.text}))
    return [_layer(name, kind, shapes, placement) for (name, kind), shapes in groups.items()]


def _layer(name: str, kind: LayerKind, shapes: list[Shape], placement: Placement) -> Layer:
    xyz = np.concatenate([shape.xyz for shape in shapes])
    offsets = np.cumsum([0, *(len(shape.xyz) for shape in shapes)], dtype=np.intp)
    headers = dict.fromkeys(header for shape in shapes for header in shape.facts)
    remarks = bounded(list({id(remark): remark for shape in shapes for remark in shape.remarks}.values()))
    if kind == "lines" and shapes[0].carried is None and (facts := words.layer_facts(name)):
        is_unclear = words.UNCLEAR in facts
        remarks.insert(0, Remark("dxf_layer_unclear" if is_unclear else "dxf_layer_used", {"layer": name}, is_unclear))
    return Layer(
        name,
        kind,
        len(shapes),
        Lines(placement(xyz[:, :2]), offsets),
        np.arange(len(shapes), dtype=np.intp),
        {header: [shape.facts.get(header, "") for shape in shapes] for header in headers},
        crs=placement.crs,
        z=xyz[:, 2] if xyz[:, 2].any() else None,
        is_hole=np.zeros(len(shapes), bool) if kind == "polygons" else None,
        remarks=remarks,
    )
