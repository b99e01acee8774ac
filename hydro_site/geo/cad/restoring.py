"""The tables of a plan that Portata wrote. Where the drawing was edited since, the drawing wins, with a doubt."""

from collections import Counter
from typing import Any

import numpy as np

from hydro_site.geo.cad import words
from hydro_site.geo.cad.carrying import fingerprint
from hydro_site.geo.cad.entities import Contents, Shape
from hydro_site.geo.model import Remark

__all__ = ["restore"]


def _is_same(first: Any, second: Any) -> bool:
    return bool(np.allclose(first, second, rtol=1e-13, atol=1e-8))


def _doubt(code: str, shape: Shape, **details: Any) -> None:
    x, y = shape.xyz[0, :2].round(6).tolist()
    shape.remarks.append(Remark(code, {"name": shape.facts.get("id", ""), "x": x, "y": y, **details}, is_doubt=True))


def restore(contents: Contents, record: dict[str, Any]) -> list[Remark]:
    """Move each carried shape to a layer named as its table, with its cells, and drop the plan's own labels."""
    remarks = _edited_labels(contents)
    _gather_rings(contents)
    own = [(shape, shape.carried) for shape in contents.shapes if shape.carried and "table" in shape.carried]
    designed = [(shape, shape.carried) for shape in contents.shapes if shape.carried and "table" not in shape.carried]
    if any(not _is_intact(shape, carried) or shape.layer != carried["layer"] for shape, carried in designed):
        remarks.append(Remark("dxf_design_edited", is_doubt=True))
    own.sort(key=lambda pair: (not _is_intact(*pair), pair[1]["row"]))
    seen: set[tuple[str, int]] = set()
    for shape, carried in own:
        key = carried["table"], carried["row"]
        _restore_cells(shape, carried, record["layers"], is_copy=key in seen)
        seen.add(key)
    added = [shape for shape in contents.shapes if shape.carried is None]
    for shape in added:
        if (layer := record["layers"].get(shape.layer)) and layer["kind"] == shape.kind:
            shape.layer, shape.facts, shape.carried = layer["table"], layer["cells"] | shape.facts, {}
            _doubt("dxf_added", shape)
    others = [shape for shape in added if shape.carried is None]
    if foreign := sorted({shape.layer for shape in others if shape.layer == "0" or words.is_network(shape.layer)}):
        remarks.append(Remark("dxf_other_layers", {"layers": ", ".join(foreign)}, is_doubt=True))
    own.sort(key=lambda pair: pair[1]["row"])
    contents.shapes = [shape for shape, _carried in own] + added
    _release_ends(contents.shapes)
    found = Counter(table for table, _row in seen)
    for table, count in record["counts"].items():
        if found[table] < count:
            remarks.append(Remark("dxf_deleted", {"table": table, "count": count - found[table]}, is_doubt=True))
    return remarks


def _gather_rings(contents: Contents) -> None:
    """A polygon's further rings follow its first, end to end. One whose first is gone is a line like any other."""
    firsts: dict[int, Shape] = {}
    for shape in contents.shapes:
        if shape.carried and shape.carried.get("is_area"):
            shape.kind = "polygons"
            firsts.setdefault(shape.carried["row"], shape)
    rings = [(shape, shape.carried) for shape in contents.shapes if shape.carried and "ring" in shape.carried]
    gathered: dict[tuple[int, int], int] = {}
    for shape, carried in sorted(rings, key=lambda pair: pair[1]["ring"]):
        shape.carried = None
        if (first := firsts.get(carried["of"])) and (key := (carried["of"], carried["ring"])) not in gathered:
            first.xyz, gathered[key] = np.concatenate([first.xyz, shape.xyz]), id(shape)
    gone = set(gathered.values())
    contents.shapes = [shape for shape in contents.shapes if id(shape) not in gone]


def _is_intact(shape: Shape, carried: dict[str, Any]) -> bool:
    return _is_same(fingerprint(shape.xyz[:, :2]), carried["shape"])


def _restore_cells(shape: Shape, carried: dict[str, Any], layers: dict[str, Any], *, is_copy: bool) -> None:
    drawn, shape.facts = shape.facts, dict(carried["cells"])
    for tag, label in carried.get("labels", {}).items():
        if drawn.get(tag, label) != label:
            _doubt("dxf_label_edited", shape, old=label, text=drawn[tag])
    if is_copy or not _is_intact(shape, carried):
        _doubt("dxf_copied" if is_copy else "dxf_moved" if shape.kind == "points" else "dxf_reshaped", shape)
        stale = {"length_m", "id"} if is_copy else {"length_m"}
        shape.facts = {name: cell for name, cell in shape.facts.items() if name not in stale}
    if shape.kind == "lines" and shape.layer.lower() != carried["layer"].lower():
        layer = layers.get(shape.layer)
        if layer and layer["table"] == carried["table"] and layer["cells"]:
            shape.facts |= layer["cells"]
            _doubt("dxf_resized", shape, layer=shape.layer)
        else:
            _doubt("dxf_layer_changed", shape, layer=shape.layer)
    shape.layer = carried["table"]


def _release_ends(shapes: list[Shape]) -> None:
    """An end keeps its node's name only while it lies on that node. Any other is joined by its place."""
    nodes = {shape.facts.get("id"): shape.xyz[0, :2] for shape in shapes if shape.layer == "nodes"}
    for shape in shapes:
        for end, vertex in (("from", 0), ("to", -1)):
            name = shape.facts.get(end) if shape.carried else None
            if name is not None and not (name in nodes and _is_same(nodes[name], shape.xyz[vertex, :2])):
                del shape.facts[end]
                _doubt("dxf_end_released", shape, node=name)


def _edited_labels(contents: Contents) -> list[Remark]:
    remarks = [
        Remark("dxf_label_edited", {"old": text.carried["text"], "text": text.text}, is_doubt=True)
        for text in contents.texts
        if text.carried is not None and text.carried["text"] != text.text
    ]
    contents.texts = [text for text in contents.texts if text.carried is None]
    remarks += [
        Remark("dxf_label_added", {"text": text.text}, is_doubt=True)
        for text in contents.texts
        if words.pipe_facts(text.text) or words.node_facts(text.text)
    ]
    return remarks
