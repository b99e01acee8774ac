"""Polygons as the rows of a table of catchments: the outline of each, and the line that it drains to."""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hydro_site.cases.geography import pieces
from hydro_site.cases.geography.attributes import Cells, field_of, read_attributes
from hydro_site.cases.geography.network import Network
from hydro_site.cases.geography.pieces import listing
from hydro_site.cases.registry import Calculator
from hydro_site.geo import outlines, systems, vertices
from hydro_site.geo.model import Layer, Lines, Remark
from hydro_site.intake.fields import quoted
from hydro_site.intake.tables.columns import cell_text
from hydro_site.intake.tables.names import name_key
from hydro_site.intake.tables.notes import ChoicesField

__all__ = ["Drains", "closed_parts", "drains_of", "read_areas", "typed_drains"]

_NODE = re.compile(
    r"((id|cod\w*)[ _]?)?(out(let)?([ _]?node)?|nod[oe]|pozz(etto)?|manhole|junction|recapito|scarico|immissione)"
    r"([ _]?(id|di|rec\w*|imm\w*|scar\w*))*",
    re.IGNORECASE,
)
_COEFFICIENT = re.compile(
    r"(?<![a-z])(?:[φϕΦψΨ]|phi|fi|psi|c|coeff?\w{0,8}\.?) ?[=:] ?([01](?:[.,]\d+)?)(?![\d%])", re.IGNORECASE
)
# A line that runs inside for less than this share of the longest only grazes the polygon.
_GRAZING = 0.1
_SAME_AREA, _SAME_UNIT = 0.01, 3.0


@dataclass(frozen=True)
class Drains:
    """The lines that a polygon may drain to. A course is NaN where a node has no place."""

    ids: Sequence[str]
    starts: Sequence[str]
    ends: Sequence[str]
    courses: Lines


def drains_of(network: Network, table: str) -> Drains:
    ids, starts, ends = (network.tables[table].columns[name].tolist() for name in ("id", "from", "to"))
    return Drains(ids, starts, ends, network.courses)


def typed_drains(calculator: Calculator, table: str, values: Mapping[str, Any]) -> Drains:
    """Of the network that the case has already."""
    tables = calculator.form(dict(values)).tables
    nodes, rows = (list(draft.rows()) if (draft := tables[name].draft) else [] for name in ("nodes", table))
    places = {
        node.get("id"): (node["x"], node["y"])
        for node in nodes
        if all(isinstance(node.get(axis), int | float) for axis in "xy")
    }
    starts, ends = ([str(row.get(end) or "") for row in rows] for end in ("from", "to"))
    first, last = (
        np.array([places.get(name, (np.nan, np.nan)) for name in side], float).reshape(-1, 2) for side in (starts, ends)
    )
    ids = [str(row.get("id") or f"{start} - {end}") for row, start, end in zip(rows, starts, ends, strict=True)]
    bends = vertices.parse_all([row.get("vertices") for row in rows])
    return Drains(ids, starts, ends, vertices.courses(first, bends, last))


def closed_parts(layer: Layer) -> NDArray[np.bool_]:
    xy, offsets = layer.parts.xy, layer.parts.offsets
    is_closed = np.diff(offsets) > 3
    if layer.kind == "lines":
        is_closed[is_closed] = abs(xy[offsets[:-1][is_closed]] - xy[offsets[1:][is_closed] - 1]).max(axis=1) < 1e-8
    return is_closed


def _outlines(layer: Layer) -> list[str]:
    found: list[list[Any]] = [[] for _feature in range(layer.count)]
    for part in np.flatnonzero(closed_parts(layer)).tolist():
        found[layer.feature_of_part[part]] += outlines.rings(layer.parts[part])
    return [outlines.format(rings) for rings in found]


def _nested(layer: Layer) -> NDArray[np.bool_]:
    """The features with an outer ring inside another."""
    found, parts = np.zeros(layer.count, bool), defaultdict(list)
    if layer.is_hole is not None:
        for part in np.flatnonzero(closed_parts(layer)).tolist():
            parts[layer.feature_of_part[part]].append(part)
        for feature, own in parts.items():
            if len(own) > 1 and (~layer.is_hole[own]).sum() > 1:
                found[feature] = outlines.has_part_as_hole([layer.parts[part] for part in own], layer.is_hole[own])
    return found


def _prepared(
    layer: Layer, area_m2: NDArray[np.float64], match: Any, told: set[str], remarks: list[Remark]
) -> tuple[Layer, list[str]]:
    """The layer without its attribute that names a node, and those names. Areas that are plainly m² become ha."""
    attributes, nodes = dict(layer.attributes), [""] * layer.count
    for header, cells in layer.attributes.items():
        if name_key(header) in told:
            continue
        if _NODE.fullmatch(header) and not any(nodes):
            nodes = [cell_text(cell) for cell in cells]
            if not match(header):  # One such as `recapito` may name a line too.
                del attributes[header]
        elif (found := match(header)) and found.column.name == "area_ha" and header != "area_ha":
            if not all(cell == "" or isinstance(cell, int | float) for cell in cells):
                continue
            ratios = (np.array([cell or np.nan for cell in cells], float) / np.maximum(area_m2, 1e-9))[area_m2 > 0]
            ratios = ratios[ratios > 0]
            if len(ratios) and 1 / _SAME_UNIT < np.median(ratios) < _SAME_UNIT:
                del attributes[header]
                if (abs(ratios - 1) > _SAME_AREA).any() or not (area_m2 > 0).all():
                    attributes["area_ha"] = [cell / 10_000 if cell else "" for cell in cells]
                    remarks.append(Remark("areas_in_metres", {"header": quoted(header)}))
    return replace(layer, attributes=attributes), nodes


def _label(rows: Cells, drawn: outlines.Outlines, texts: Sequence[Layer]) -> list[Remark]:
    """A blank coefficient is taken from a drawing's text such as `φ=0,7` that lies in that polygon alone."""
    import shapely

    labels = [
        (layer.parts[part][0], float(found[1].replace(",", ".")))
        for layer in texts
        for part, feature in enumerate(layer.feature_of_part.tolist())
        if (found := _COEFFICIENT.search(str(layer.attributes["text"][feature])[:200]))
    ]
    if not labels or rows.is_faulty("runoff_coefficient"):
        return []
    spots = shapely.points(drawn.plane.to_metres(np.array([xy for xy, _value in labels])))
    label, row = shapely.STRtree(drawn.shapes).query(spots, "within")
    said: dict[int, set[float]] = defaultdict(set)
    is_alone = np.bincount(label, minlength=len(labels))[label] == 1
    for at, inside in zip(label[is_alone].tolist(), row[is_alone].tolist(), strict=True):
        said[inside].add(labels[at][1])
    values = rows.numbers("runoff_coefficient")
    taken = [at for at, found in said.items() if len(found) == 1 and np.isnan(values[at])]
    values[taken] = [min(said[at]) for at in taken]
    rows.columns["runoff_coefficient"] = values
    return listing("areas_labelled", rows.columns["id"][sorted(taken)], is_doubt=False)


def _named(drains: Drains, reaches: Sequence[str], nodes: Sequence[str]) -> list[list[int]]:
    """The lines that the attributes of each row may mean. A line that was split is meant from its head."""
    by_id, leaving, split = {name: [at] for at, name in enumerate(drains.ids)}, defaultdict(list), defaultdict(list)
    for at, (name, start) in enumerate(zip(drains.ids, drains.starts, strict=True)):
        leaving[start].append(at)
        if (parted := name.rpartition("."))[2].isdigit():
            split[parted[0]].append(at)
    for name, parts in split.items():
        inner = {drains.ends[at] for at in parts}
        by_id.setdefault(name, [at for at in parts if drains.starts[at] not in inner])
    for known in (by_id, leaving):
        known.pop("", None)
    return [
        list(dict.fromkeys([*by_id.get(reach, ()), *leaving.get(node, ())]))
        or leaving.get(reach)
        or by_id.get(node, [])
        for reach, node in zip(reaches, nodes, strict=True)
    ]


def _drain(rows: Cells, nodes: Sequence[str], drawn: outlines.Outlines, drains: Drains) -> list[Remark]:
    import shapely

    courses = Lines(drawn.plane.to_metres(drains.courses.xy), drains.courses.offsets)
    lines = np.full(len(courses), None, object)
    for at in np.flatnonzero(np.isfinite(vertices.lengths(courses))).tolist():
        lines[at] = shapely.linestrings(courses[at])
    tree, reaches = shapely.STRtree(lines), rows.texts("reach")
    how: dict[str, list[str]] = defaultdict(list)
    for row, meant in enumerate(_named(drains, reaches.tolist(), nodes)):
        shape, code = drawn.shapes[row], "areas_divided" if len(meant) > 1 else ""
        if not meant and not shape.is_empty:
            near = np.sort(tree.query(shape, "intersects"))
            inside = shapely.length(shapely.intersection(lines[near], shape)).round(3)
            if inside.any():
                meant = [int(near[inside.argmax()])]
                code = "areas_longest" if (inside > _GRAZING * inside.max()).sum() > 1 else "areas_inside"
            else:
                meant, code = np.sort(tree.query_nearest(shape)).tolist(), "areas_nearest"
            code = "areas_misnamed" if reaches[row] or nodes[row] else code
        if meant:
            reaches[row] = drains.ids[meant[0]]
            how[code].append(f"{rows.columns['id'][row]} → {reaches[row]}")
    rows.put("reach", reaches)
    return [each for code, ids in how.items() if code for each in listing(code, ids, is_doubt=code != "areas_inside")]


def _undrawn(name: str, rows: Sequence[Mapping[str, Any]]) -> Layer:
    headers = dict.fromkeys(header for row in rows for header in row)
    attributes: dict[str, Sequence[Any]] = {each: [row.get(each, "") for row in rows] for each in headers}
    return Layer(name, "polygons", len(rows), Lines.of([]), np.empty(0, np.intp), attributes)


def read_areas(
    calculator: Calculator,
    layers: Sequence[Layer],
    drains: Drains,
    values: Mapping[str, Any],
    *,
    texts: Sequence[Layer] = (),
    exported: Sequence[Any] = (),
) -> tuple[Cells, list[Remark]]:
    """`layers` and `texts` are in the case's system. Raises `GeoError`.

    `exported` is the table as an export's settings hold it: the rows without an outline, and None for each other.
    """
    assert calculator.geography
    name, crs, remarks = str(calculator.geography.areas), layers[0].crs, list[Remark]()
    undrawn = [row for row in exported if isinstance(row, Mapping)]
    layers = [*layers, *([_undrawn(name, undrawn)] if undrawn else [])]
    cells = [text for layer in layers for text in _outlines(layer)]
    around = np.vstack([drains.courses.xy, *(layer.parts.xy for layer in layers)])
    drawn = outlines.measure(cells, crs, systems.plane(crs, around))
    told = set(map(name_key, (ChoicesField("").to_python(values.get("columns")) or {}).get(name, {})))
    areas = np.split(drawn.area_m2, np.cumsum([layer.count for layer in layers])[:-1])
    match = field_of(calculator, name).layout.match
    prepared = [_prepared(layer, area, match, told, remarks) for layer, area in zip(layers, areas, strict=True)]
    rows = read_attributes(calculator, name, [layer for layer, _nodes in prepared], values)
    if "reach" in rows.origins and (source := rows.origins["reach"]).is_doubt:
        # A column that was only guessed to name the line gives way to the geometry.
        rows.others[source.header] = (replace(source, column=None), rows.columns.pop("reach"))
    ids = rows.texts("id")
    rows.columns["id"] = ids if exported else pieces.distinct(pieces.with_names(ids, "B"))
    rows.put("vertices", np.array(cells, object))
    remarks += _drain(rows, [node for _layer, nodes in prepared for node in nodes], drawn, drains)
    remarks += _label(rows, drawn, texts)
    remarks += listing("areas_nested", rows.columns["id"][np.concatenate([*map(_nested, layers)])])

    is_open = np.concatenate([np.full(layer.count, layer.kind == "lines") for layer in layers]) & np.isnan(
        drawn.area_m2
    )
    remarks += [Remark("areas_open", {"count": int(is_open.sum())}, is_doubt=True)] if is_open.any() else []
    order = np.flatnonzero(~is_open)
    if len(order) == len(exported):
        order[np.argsort([isinstance(row, Mapping) for row in exported], kind="stable")] = order.copy()
    return rows.take(order), remarks
