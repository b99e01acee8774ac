"""The input of a case with its design written in."""

from collections.abc import Mapping
from typing import Any

from sewer.services.courses import vertices_of
from sewer.services.placing import INTERPOLATED, piece_of
from sewer.services.profiles import by_gravity

SIZING_FIELDS = ("design_bores_mm", "design_from_catalogue", "place_manholes", "place_stations")


def apply_design(data: Mapping[str, Any], result: Mapping[str, Any]) -> dict[str, Any]:
    """Every reach gets its bore and its levels, so that the case checks the same network and designs nothing.

    A designed slope is kept as its two inverts, which is how it is built and how the user will want to edit it.
    The manholes and stations that were placed become rows like any other.
    """
    pieces: dict[int, list[Mapping[str, Any]]] = {}
    for place, designed in enumerate(result["reaches"], 1):
        pieces.setdefault(designed.get("input_row", place), []).append(designed)
    nodes = {node["id"]: node for node in result["nodes"]}
    reaches, added = [], []
    bends = iter(vertices_of(data, result))
    for whole, parts in zip(data["reaches"], pieces.values(), strict=True):
        for designed in parts:
            row, last = dict(whole), designed is parts[-1]
            if len(parts) > 1:
                first, station = designed is parts[0], not by_gravity(designed)
                row = piece_of(whole, designed["length_m"], first=first, last=last, station=station)
                row |= {name: designed[name] for name in ("id", "from", "to")}
            row.pop("vertices", None)
            if cell := next(bends):
                row["vertices"] = cell
            if not last:
                node = nodes[designed["to"]]
                added.append({name: node[name] for name in ("id", *INTERPOLATED) if node[name] is not None})
            reaches.append(row | _chosen(row, designed))
    applied = {name: value for name, value in data.items() if name not in SIZING_FIELDS} | {"reaches": reaches}
    if data.get("catchments"):
        names = (row.get("id") or f"{row['from']}-{row['to']}" for row in data["reaches"])
        firsts = {name: parts[0]["id"] for name, parts in zip(names, pieces.values(), strict=True)}
        applied["catchments"] = [
            row | {"reach": firsts[row["reach"]]} if row.get("reach") in firsts else row for row in data["catchments"]
        ]
    return applied | {"nodes": [*data.get("nodes", ()), *added]} if added else applied


def _chosen(row: Mapping[str, Any], designed: Mapping[str, Any]) -> dict[str, float]:
    cells: dict[str, float] = {}
    if designed["bore_designed"]:
        sizes = {name: designed[name] for name in ("inner_diameter_mm", "nominal_diameter_mm")}
        cells |= {name: size for name, size in sizes.items() if size is not None}
    if by_gravity(designed) and designed["invert_from_m"] is not None:
        ends = ["invert_from_m"] if "slope_permille" in row else ["invert_from_m", "invert_to_m"]
        cells |= {name: round(designed[name], 9) for name in ends}
    return cells
