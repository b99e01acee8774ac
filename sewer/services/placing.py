"""Manholes and lift stations that the sizing adds, by cutting the reaches of the input into pieces.

A new node is named by its chainage, as `P4+37`. A station is a short pumped piece, whose well is the node it leaves.
"""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from hydro_site.findings import Problem, Progress, Refused
from hydro_site.geo.terrain import Terrain
from hydro_site.networks.columns import Columns, Floats, Indices, Mask, Rows, plain
from sewer.services.case import SewerCase
from sewer.services.courses import Courses
from sewer.services.laying import Duty, Layer
from sewer.services.levels import read_levels
from sewer.services.network import NODE_COLUMNS, Network, Pipes, read_network
from sewer.services.sizing import search

__all__ = ["INTERPOLATED", "Layout", "lay_out", "piece_of"]

STATION_LENGTH_M, LEAST_PIECE_M = 5.0, 10.0
MOST_PLACED, MOST_ROUNDS = 50_000, 6
INTERPOLATED = ("ground_m", "x", "y")
_BY_LENGTH: tuple[str, ...] = ("residents", "future_residents", "equivalent_inhabitants", "inflow_ls")
_BY_LENGTH += ("area_ha", "impervious_area_ha", "semipervious_area_ha", "pervious_area_ha")
_AT_THE_HEAD = ("share_percent", "onward_flow_ls", "onward_dilution", "invert_from_m")
_OF_THE_PIPE = (
    *("inner_diameter_mm", "nominal_diameter_mm", "shape", "width_m", "height_m", "side_slope", "material"),
    *("slope_permille", "invert_from_m", "invert_to_m"),
)
_CHANGED = {"id", "from", "to", "length_m", "type", "vertices", *_BY_LENGTH, *_AT_THE_HEAD, *_OF_THE_PIPE}


class Piece(NamedTuple):
    """A part of the input's reach `row`, between two distances from its head."""

    row: int
    start: float
    end: float
    is_station: bool = False


@dataclass(frozen=True)
class Layout:
    """A case as it is designed. For each reach: its row in the input, and whether it is or leaves something placed."""

    case: SewerCase
    network: Network
    bores: Floats
    source: Indices
    placed: Mask

    @classmethod
    def as_given(cls, case: SewerCase) -> "Layout":
        network, bores = read_network(case, case.reaches)
        return cls(case, network, bores, np.arange(len(bores)), np.zeros(len(bores), dtype=bool))


@dataclass(frozen=True)
class _Pieces:
    """The `Columns` of the pieces: what cutting changes, and for the rest the cells of their reaches."""

    whole: Columns
    source: Indices
    changed: Rows

    def numbers(self, name: str) -> Floats:
        return self.changed.numbers(name) if name in _CHANGED else self.whole.numbers(name)[self.source]

    def values(self, name: str) -> list[Any]:
        if name in _CHANGED:
            return self.changed.values(name)
        return list(map(self.whole.values(name).__getitem__, self.source.tolist()))


@dataclass(frozen=True)
class _Catchments:
    """The `Columns` of the catchments. That of a cut reach drains to its first piece, so that every piece holds it."""

    whole: Columns
    first_pieces: Mapping[str, str]

    def numbers(self, name: str) -> Floats:
        return self.whole.numbers(name)

    def values(self, name: str) -> list[Any]:
        cells = self.whole.values(name)
        return [self.first_pieces.get(cell, cell) for cell in cells] if name == "reach" else cells


def piece_of(row: Mapping[str, Any], length_m: float, *, first: bool, last: bool, station: bool) -> dict[str, Any]:
    """The cells that a piece takes from its reach. People, flow and areas are shared by length."""
    dropped = {*_AT_THE_HEAD * (not first), *["invert_to_m"] * (not last), *_OF_THE_PIPE * station}
    cells = {name: cell for name, cell in row.items() if cell is not None and name not in dropped}
    cells |= {name: cells[name] * length_m / row["length_m"] for name in _BY_LENGTH if name in cells}
    return cells | {"length_m": length_m} | ({"type": "pumped"} if station else {})


def lay_out(whole: Layout, flow_ls: Callable[[Layout], Floats | Duty], progress: Progress) -> Layout:
    """Place what the case asks for. `flow_ls` gives the design flow of each reach of a layout, or its duty."""
    case, network = whole.case, whole.network
    given = read_levels(case.reaches, network, whole.bores)[0]
    pieces, layout = [Piece(row, 0.0, length) for row, length in enumerate(network.length.tolist())], whole
    if case.place_manholes and case.manhole_spacing_m:
        parts = np.ceil(network.length / case.manhole_spacing_m - 1e-9) * network.by_gravity
        pieces = _divided(pieces, {row: int(parts[row]) for row in np.flatnonzero(parts > 1).tolist()})
        layout = _built(whole, given, pieces)
    is_designed = (np.isnan([given.bore_mm, given.slope_permille]) & network.by_gravity).any()
    # A station shortens its reach a little, and so moves the levels below it: hence another round.
    for _ in range(MOST_ROUNDS if case.place_stations and is_designed else 0):
        rows = layout.case.reaches
        levels = read_levels(rows, layout.network, layout.bores)[0]
        duty = flow_ls(layout)
        flow, cleansing = duty if isinstance(duty, Duty) else (duty, duty)
        layer = Layer(case, layout.network, levels, flow, rows.numbers("invert_to_m"), cleansing)
        found = search(layout.network, layer, progress, may_lift=True)
        most = layout.network.length // LEAST_PIECE_M
        if too_long := {at: min(count, int(most[at])) for at, count in found.too_long.items() if most[at] > 1}:
            pieces = _divided(pieces, too_long)
        elif found.stations:
            pieces = _with_stations(pieces, set(found.stations))
        else:
            break
        layout = _built(whole, given, pieces)
    return layout


def _divided(pieces: list[Piece], parts: Mapping[int, int]) -> list[Piece]:
    """Into even parts, to the centimetre."""
    if sum(parts.values()) - len(parts) > MOST_PLACED:
        raise Refused(Problem("too_many_placed", "reaches", None, None, {"most": MOST_PLACED}))
    divided = []
    for at, piece in enumerate(pieces):
        count = parts.get(at, 1)
        step = (piece.end - piece.start) / count
        cuts = [math.ceil(100 * (piece.start + step * part) - 1e-6) / 100 for part in range(1, count)]
        ends = zip([piece.start, *cuts], [*cuts, piece.end], strict=True)
        divided += [piece._replace(start=start, end=end) for start, end in ends]
    return divided


def _with_stations(pieces: list[Piece], stations: set[int]) -> list[Piece]:
    placed = []
    for at, piece in enumerate(pieces):
        if at in stations and piece.end - piece.start >= 0.02:
            cut = piece.start + min(STATION_LENGTH_M, (piece.end - piece.start) / 2)
            placed += [piece._replace(end=cut, is_station=True), piece._replace(start=cut)]
        else:
            placed.append(piece)
    return placed


def _unique(name: str, taken: set[str]) -> str:
    name = free = name[:90]
    copy = 1
    while free in taken:
        copy += 1
        free = f"{name}/{copy}"
    taken.add(free)
    return free


def _as_rows(table: Columns, names: list[str]) -> list[dict[str, Any]]:
    return [dict(zip(names, cells, strict=True)) for cells in zip(*map(table.values, names), strict=True)]


def _built(whole: Layout, given: Pipes, pieces: list[Piece]) -> Layout:
    """A pipe whose inverts are given is straight in profile, and so is the ground unless the case has a terrain."""
    case, network = whole.case, whole.network
    if len(pieces) == len(network.ids):
        return whole
    reaches, nodes = _as_rows(case.reaches, list(_CHANGED)), _as_rows(case.nodes, ["id", *NODE_COLUMNS])
    node_names, reach_names = set(network.tree.number), set(network.ids)
    ends = {name: network.at_ends(name) for name in INTERPOLATED}
    heads, feet = (np.column_stack(pair) for pair in zip(ends["x"], ends["y"], strict=True))
    courses, terrain = Courses(case.crs, heads), Terrain.from_json(case.terrain) if case.terrain else None
    rows: list[dict[str, Any]] = []
    for at, start, end, is_station in pieces:
        row, length = reaches[at], float(network.length[at])
        first, last = start == 0, end == length
        if first and last:
            rows.append(row | {"id": network.ids[at]})
            continue
        cells = piece_of(row, round(end - start, 9), first=first, last=last, station=is_station)
        inverts = given.invert_from[at] - given.slope_permille[at] * np.array([start, end]) / 1000
        place = None
        if row["vertices"] or case.crs or terrain:
            cells["vertices"], place = courses.piece(heads[at], row["vertices"], feet[at], start / length, end / length)
        if not first:
            cells |= {"from": rows[-1]["to"], "invert_from_m": plain(inverts[0])}
        if not last:
            cells |= {"to": _unique(f"{row['from'][:80]}+{end:.0f}", node_names), "invert_to_m": plain(inverts[1])}
            between = {name: head[at] + (foot[at] - head[at]) * end / length for name, (head, foot) in ends.items()}
            between = {name: round(value, 3) for name, value in between.items()}
            if place is not None:
                between |= {"x": place[0], "y": place[1]}
            if terrain:
                # The terrain gives the shape between the two ends, whose own levels may have been typed.
                top, here, bottom = terrain.levels(np.array([heads[at], place, feet[at]]), case.crs or "")
                relief = np.nan_to_num(here - top - (bottom - top) * end / length)
                between["ground_m"] = round(between["ground_m"] + relief, 3)
            nodes.append({"id": cells["to"]} | {name: plain(value) for name, value in between.items()})
        is_by_nodes = network.ids[at].replace(" ", "") == f"{row['from']}-{row['to']}".replace(" ", "")
        name = f"{cells['from']}-{cells['to']}" if is_by_nodes else f"{network.ids[at][:80]}+{start:.0f}"
        rows.append(cells | {"id": _unique(name, reach_names)})
    source = np.array([piece.row for piece in pieces])
    case = replace(case, reaches=_Pieces(case.reaches, source, Rows(rows)), nodes=Rows(nodes))
    firsts = {network.ids[piece.row]: row["id"] for piece, row in zip(pieces, rows, strict=True) if piece.start == 0}
    case = replace(case, catchments=_Catchments(case.catchments, firsts))
    placed = np.array([piece.is_station or piece.start > 0 for piece in pieces])
    return Layout(case, *read_network(case, case.reaches), source, placed)
