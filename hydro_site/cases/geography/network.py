"""Join the layers of a network, and write its tables."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hydro_site.cases.geography import pieces, points
from hydro_site.cases.geography.attributes import Cells, read_attributes
from hydro_site.cases.geography.options import DRAWN, Options
from hydro_site.cases.geography.pieces import listing
from hydro_site.cases.mapped import MAX_SURVEY
from hydro_site.cases.registry import Calculator, Json
from hydro_site.geo import systems, topology, vertices
from hydro_site.geo.model import Coordinates, GeoError, Layer, Lines, Remark
from hydro_site.geo.terrain import Terrain
from hydro_site.geo.topology.model import Flags, Indices
from hydro_site.intake.fields import quoted

__all__ = ["Network", "build"]

_DOUBTS = ("join_near_miss", "join_separate")
# What an exported case had already, and was calculated with.
_AS_EXPORTED = (*_DOUBTS, "join_duplicate_kept")
_OUTFALL_REACH_M = 50


@dataclass
class Network:
    """`xy` has a row for each node, and `courses` a line for each pipe, both in the case's system."""

    tables: dict[str, Cells]
    xy: Coordinates
    courses: Lines
    plane: systems.Plane
    remarks: list[Remark]
    survey: list[Json] = field(default_factory=list)
    outfalls: Sequence[int] = ()
    """The nodes at which a sewer ends."""


def _together(layers: Sequence[Layer]) -> tuple[Lines, Indices]:
    """The parts of all these layers, each with its feature counted through them."""
    counts = np.concatenate([[0], *(np.diff(layer.parts.offsets) for layer in layers)])
    firsts = np.cumsum([0, *(layer.count for layer in layers)])
    features = [layer.feature_of_part + first for layer, first in zip(layers, firsts, strict=False)]
    xy = np.concatenate([np.empty((0, 2)), *(layer.parts.xy for layer in layers)])
    return Lines(xy, np.cumsum(counts).astype(np.intp)), np.concatenate([np.empty(0, np.intp), *features])


def _places(layers: Sequence[Layer]) -> Coordinates:
    """One for each feature, NaN where it has none."""
    parts, feature = _together(layers)
    xy, drawn = np.full((sum(layer.count for layer in layers), 2), np.nan), np.flatnonzero(np.diff(parts.offsets))[::-1]
    xy[feature[drawn]] = parts.xy[parts.offsets[drawn]]
    return xy


def _as_exported(layers: Sequence[Layer]) -> Flags:
    """Which features are as long as the export drew them. A DXF has doubts of its own for a redrawn one."""
    found = []
    for layer in layers:
        now = np.bincount(layer.feature_of_part, topology.lengths(layer.parts), layer.count)
        before = [cell if isinstance(cell, int | float) else np.nan for cell in layer.attributes.get(DRAWN, now)]
        found.append(np.isclose(now, before, rtol=0.01, atol=0))
    return np.concatenate(found)


def _subset(lines: Lines, rows: Indices, trim: int = 0) -> Lines:
    """These lines, less `trim` vertices at each end."""
    counts = np.maximum(np.diff(lines.offsets)[rows] - 2 * trim, 0)
    offsets = np.append(0, np.cumsum(counts))
    return Lines(
        lines.xy[np.repeat(lines.offsets[rows] + trim - offsets[:-1], counts) + np.arange(offsets[-1])], offsets
    )


def _end_names(tables: Sequence[Cells], feature: Indices) -> list[NDArray[Any]]:
    """Of each part. Ends that were only guessed from a column's values give way to the geometry."""
    is_outer = (np.diff(feature, prepend=-1) != 0, np.diff(feature, append=-1) != 0)
    for cells in tables:
        if any(cells.origins[name].is_doubt for name in ("from", "to") if name in cells.origins):
            for name in cells.origins.keys() & {"from", "to"}:
                source = cells.origins.pop(name)
                cells.others[source.header] = (replace(source, column=None), cells.columns.pop(name))
    names = (np.concatenate([cells.texts(name) for cells in tables])[feature] for name in ("from", "to"))
    return [np.where(is_end, each, "") for each, is_end in zip(names, is_outer, strict=True)]


def _lost(features: Cells, ids: NDArray[Any], kept: Indices, twins: Indices) -> list[Remark]:
    """The lines that are gone and took something with them: a load, or values unlike those of their twin."""
    is_gone = np.bincount(kept, minlength=features.length) == 0
    twins = twins[(twins < features.length).all(axis=1)]
    differs = np.zeros(len(twins), bool)
    for name in features.columns.keys() - {"id", "from", "to", "length_m"}:
        first, second = features.columns[name][twins.T]
        differs |= (first != second) & (first == first) & (first != "")
    drains = np.any([features.numbers(name) > 0 for name in pieces.AREAS], axis=0)
    return [
        *listing("load_dropped", ids[is_gone & (points.holds_load(features) | drains)]),
        *listing("twin_differs", ids[np.unique(twins[differs, 0])]),
    ]


def _outfall(network: Network, text: str) -> int:
    names = network.tables["nodes"].columns["id"]
    if len(found := np.flatnonzero(names == text)):
        return int(found[0])
    if place := re.fullmatch(r"(-?\d{1,9}(?:\.\d+)?)[ ,]+(-?\d{1,9}(?:\.\d+)?)", text):
        at = network.plane.to_metres(np.array([place.groups()], float))
        gaps = np.nan_to_num(np.hypot(*(network.plane.to_metres(network.xy) - at).T), nan=np.inf)
        if gaps.min() <= _OUTFALL_REACH_M:
            return int(gaps.argmin())
    raise GeoError("outfall_unknown", outfall=quoted(text), distance=_OUTFALL_REACH_M)


def _run_downhill(
    network: Network, rows: Cells, ends: Indices, is_named: Flags, options: Options, ground: NDArray[np.float64]
) -> None:
    """A reach that names both its nodes keeps its direction, unless an outfall is picked."""
    nodes, (start, end) = network.tables["nodes"], ends
    picked = [_outfall(network, text) for text in options.outfalls]
    is_turned = np.zeros(rows.length, bool)
    if picked or not is_named.all():
        floors = nodes.numbers("invert_m")
        own = (rows.numbers("invert_from_m"), rows.numbers("invert_to_m"))
        first, last = (np.where(np.isnan(level), floors[at], level) for level, at in zip(own, ends, strict=True))
        # A force main may climb.
        kind = next(column for column in rows.table.columns if column.name == "type")
        is_pumped = {cell: kind.clean([cell])[0] == ["pumped"] for cell in set(rows.texts("type"))}
        climbs = np.array([is_pumped[cell] for cell in rows.texts("type")]) | (rows.numbers("pumped_flow_ls") > 0)
        first[climbs] = np.nan
        if not picked:
            first[is_named], last[is_named] = 1, 0
        length = rows.numbers("length_m")
        found = topology.run_downhill(
            start, end, length, nodes.length, inverts=(first, last), outfalls=picked, ground=ground
        )
        is_turned = found.is_turned
        network.remarks += found.remarks(rows.columns["id"].tolist())
        network.remarks += listing("slope_turned", rows.columns["id"][is_turned & (rows.numbers("slope_permille") > 0)])
        pieces.turn(rows, is_turned)
        network.courses = pieces.reversed_where(network.courses, is_turned)
    network.outfalls = np.setdiff1d(np.where(is_turned, start, end), np.where(is_turned, end, start)).tolist()


def _survey(
    joined: topology.Joined, node_ids: NDArray[Any], line_ids: NDArray[Any], plane: systems.Plane
) -> list[Json]:
    """Near misses and separate pieces come first, since the list is bounded."""
    misses, repairs, third = joined.near_misses, joined.repairs, MAX_SURVEY // 3
    finds: list[tuple[str, Any, list[str], float]] = [
        ("near_miss", misses.xy[at], [node_ids[misses.node[at]], line_ids[line]], misses.distance_m[at])
        for at, line in enumerate(joined.pieces.line[misses.piece[:third]])
    ]
    for node in np.unique(joined.nodes.part, return_index=True)[1][1:third]:
        finds.append(("piece", joined.nodes.xy[node], [node_ids[node]], 0))
    for at in np.flatnonzero(np.isfinite(repairs.xy).all(axis=1))[: MAX_SURVEY - len(finds)]:
        ids = [line_ids[line] for line in (repairs.line[at], repairs.other_line[at]) if line >= 0]
        finds.append((str(repairs.code[at]), repairs.xy[at], ids, repairs.distance_m[at]))
    places = plane.from_metres(np.array([find[1] for find in finds]).reshape(-1, 2)).tolist()
    return [
        {"kind": kind, "x": x, "y": y, "ids": ids} | ({"distance_m": round(float(gap), 3)} if gap else {})
        for (kind, _xy, ids, gap), (x, y) in zip(finds, places, strict=True)
    ]


def build(
    calculator: Calculator,
    layers: Mapping[str, Sequence[Layer]],
    crs: str,
    options: Options,
    values: Mapping[str, Any],
    terrain: Terrain | None = None,
    *,
    is_export: bool = False,
) -> Network:
    """`layers` are by table, and `values` the rest of the case. Raises `GeoError`."""
    geography = calculator.geography
    assert geography
    if options.outfalls and not geography.runs_downhill:
        raise GeoError("outfall_idle")
    read = {name: read_attributes(calculator, name, layers.get(name, ()), values) for name in {"nodes", *layers}}
    drawn = [name for name in (geography.lines, *geography.links) if name in layers]
    lines, feature = _together([layer for name in drawn for layer in layers[name]])
    plane, spots = systems.plane(crs, lines.xy), _places(layers.get("nodes", ()))
    lines, spots_m = Lines(plane.to_metres(lines.xy), lines.offsets), plane.to_metres(spots)
    starts, ends = _end_names([read[name] for name in drawn], feature)
    is_named = (starts != "") & (ends != "")
    is_own = is_export and bool(is_named.all())
    names = {"end_names": (starts.tolist(), ends.tolist())} if (starts != "").any() or (ends != "").any() else {}
    joined = topology.join(lines, spots_m, options.snap_m, point_names=read["nodes"].texts("id").tolist(), **names)  # type: ignore[arg-type]
    cut, count = joined.pieces, read[geography.lines].length
    owner = feature[cut.line]
    if not len(pipes := np.flatnonzero(owner < count)):
        raise GeoError("lines_empty")

    nodes, row_of, point, remarks = points.node_rows(read["nodes"], joined, keeps_all=is_own)
    xy, xy_m = np.vstack([spots, [np.nan, np.nan]])[point], np.vstack([spots_m, [np.nan, np.nan]])[point]
    # A node that is at its point keeps the point's own figures.
    moved = ~(np.abs(xy_m[row_of] - joined.nodes.xy).max(axis=1) < 1e-6)
    xy[row_of[moved]] = plane.from_metres(joined.nodes.xy[moved]).round(9 if systems.is_degrees(crs) else 4)
    nodes.put("x", xy[:, 0])
    nodes.put("y", xy[:, 1])
    node_ids = nodes.columns["id"][row_of]

    given = np.concatenate([read[name].texts("id") for name in drawn])
    ids = given if is_own else pieces.with_names(given, "T")
    for remark in topology.remarks(joined, ids[feature].tolist()):
        if remark.code != "join_unattached" and not (is_own and remark.code in _AS_EXPORTED):
            remarks.append(replace(remark, is_doubt=remark.is_doubt or remark.code in _DOUBTS))
    whole = np.bincount(feature, np.nan_to_num(topology.lengths(lines)), len(ids)).astype(float)
    shares = pieces.Shares(owner[pipes], cut.length_m[pipes], whole[owner[pipes]])
    as_exported = _as_exported(layers[geography.lines]) if is_own else np.zeros(count, bool)
    rows, said = pieces.divide(read[geography.lines], shares, ids, as_exported=as_exported)
    twins = feature[joined.duplicates[~is_named[joined.duplicates[:, 0]]]]
    remarks += [*said, *_lost(read[geography.lines], ids[:count], owner[pipes], twins)]
    remarks += listing("taken_apart", ids[np.bincount(feature, minlength=len(ids)) > 1], is_doubt=False)
    remarks += listing("not_drawn", ids[np.bincount(feature, minlength=len(ids)) == 0])

    tables, first = {"nodes": nodes}, 0
    for name in drawn:
        last = first + read[name].length
        own = np.flatnonzero((owner >= first) & (owner < last))
        broken = np.flatnonzero(np.bincount(owner, minlength=last)[first:last] != 1)
        if name != geography.lines and len(broken):
            raise GeoError("link_broken", name=quoted(ids[first + broken[0]]))
        table = tables[name] = rows if name == geography.lines else read[name].take(owner[own] - first)
        table.columns["id"] = pieces.distinct(ids[owner[own]])
        table.put("from", node_ids[cut.start[own]])
        table.put("to", node_ids[cut.end[own]])
        first = last

    courses = _subset(cut.vertices, pipes)
    network = Network(tables, xy, Lines(plane.from_metres(courses.xy), courses.offsets), plane, remarks)
    network.survey = [] if is_own else _survey(joined, node_ids, ids[feature], plane)
    if geography.runs_downhill:
        ground = nodes.numbers(geography.ground)
        ground = np.where(np.isnan(ground), terrain.levels(xy, crs), ground) if terrain else ground
        joints = row_of[np.array([cut.start[pipes], cut.end[pipes]])]
        _run_downhill(network, rows, joints, is_named[cut.line[pipes]], options, ground)
        pieces.keep_at_head(rows, shares.feature)
    rows.put("vertices", np.array(vertices.format_all(_subset(network.courses, np.arange(len(pipes)), 1)), object))
    if geography.users and geography.users in layers:
        users = tables[geography.users] = read[geography.users]
        network.remarks += points.place_users(users, plane.to_metres(_places(layers[geography.users])), rows, courses)
    if high := [layer.name for found in layers.values() for layer in found if layer.z is not None and layer.z.any()]:
        network.remarks += listing("heights_unused", high, is_doubt=False)
    return network
