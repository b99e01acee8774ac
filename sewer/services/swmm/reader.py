"""A sewer case from a SWMM model: its links as reaches, its nodes, their inflows at the peak, and its areas."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from hydro_site.geo import vertices
from sewer.services.swmm.boundaries import outfall_stages, peak_inflows
from sewer.services.swmm.directions import by_node, orient
from sewer.services.swmm.links import Link, read_links
from sewer.services.swmm.model import TAGGED, Model, tidy
from sewer.services.swmm.routing import route
from sewer.services.swmm.subcatchments import Subcatchments
from sewer.services.swmm.syntax import Line, keyword

__all__ = ["Imported", "read_swmm"]

# The place of the maximum depth in a node's line; a divider's depends on its type.
_DEPTH = {"JUNCTIONS": 2, "STORAGE": 2}
_DIVIDER_DEPTH = {"OVERFLOW": 4, "CUTOFF": 5, "TABULAR": 5, "WEIR": 7}


@dataclass(frozen=True)
class Imported:
    """`case` holds the tables of a sewer case. `left_out` names, by kind, all that was left out, changed or guessed."""

    case: dict[str, Any]
    left_out: dict[str, list[str]]


def _reach(model: Model, link: Link) -> dict[str, Any]:
    row: dict[str, Any] = {"id": link.name, "from": model.nodes[link.start].words[0]}
    row |= {"to": model.nodes[link.end].words[0], "length_m": tidy(link.length)}
    if link.type != "gravity":
        row["type"] = link.type
    if link.strickler:
        row |= {"strickler": tidy(link.strickler), **(link.shape.cells() if link.shape else {})}
    else:
        row |= {name: link.tagged[name] for name in TAGGED if name in link.tagged}
    for column, level, node in (
        ("invert_from_m", link.level_from, link.start),
        ("invert_to_m", link.level_to, link.end),
    ):
        if level > model.invert(node):
            row[column] = tidy(level)
    if bends := [(line.number(1), line.number(2)) for line in model.lines("VERTICES", link.name)]:
        row["vertices"] = vertices.format(np.array(bends[::-1] if link.is_turned else bends))
    return row | link.cells


def _depth(line: Line) -> float:
    if line.section == "DIVIDERS":
        place = _DIVIDER_DEPTH.get(keyword(line.word(3), _DIVIDER_DEPTH) or "")
    else:
        place = _DEPTH.get(line.section)
    return line.number(place, 0) if place else 0


def _well_level(exits: list[Link]) -> float | None:
    """The level at which the last of the pumps that are needed starts, or reaches its flow."""
    running = [(link, link.pump) for link in exits if link.pump and link.cells.get("share_percent", 100) > 0]
    depths = ((link, max(pump.start_depth, link.well_depth)) for link, pump in running)
    return max((link.level_from + depth for link, depth in depths if depth), default=None)


def _nodes(
    model: Model, links: list[Link], inflows: Mapping[str, float], stages: Mapping[str, float]
) -> list[dict[str, Any]]:
    leaving, ends, rows = by_node(links, "start"), {link.end for link in links}, []
    fed = {link.end for link in links if link.type == "gravity"}
    for key, line in model.nodes.items():
        name, exits = line.words[0], leaving[key]
        if not exits and key not in ends:
            model.remarks["loose_inflows" if key in inflows else "loose_nodes"].append(name)
            continue
        if not exits and line.section != "OUTFALLS":
            model.remarks["new_outfalls"].append(name)
        cells = {
            "invert_m": model.invert(key),
            "ground_m": model.invert(key) + _depth(line) * model.metres if _depth(line) > 0 else None,
            "inflow_ls": inflows.get(key),
            "water_level_m": stages.get(key, _well_level(exits) if key in fed else None),
            "loss_coefficient": max((link.loss for link in exits if link.loss > 0), default=None),
        }
        row = {"id": name} | {column: tidy(value) for column, value in cells.items() if value is not None}
        for place in model.lines("COORDINATES", name)[-1:]:
            row |= {"x": place.number(1), "y": place.number(2)}
        rows.append(row)
    return rows


def read_swmm(text: str) -> Imported:
    """Raises `Refused` for a file that SWMM could not read either."""
    model = Model(text)
    links = orient(model, read_links(model))
    inflows, stages = peak_inflows(model), outfall_stages(model)
    areas = Subcatchments(model)
    wet = inflows | {node: flow + inflows.get(node, 0) for node, flow in areas.trial_inflows().items()}
    route(model, links, wet, stages)
    if areas.areas:
        by_trial = [link for link in links if not link.tagged and link.cells]
        model.remarks["trial_rain"] += [link.name for link in by_trial]
    catchments = areas.place(links)
    case: dict[str, Any] = {"reaches": [_reach(model, link) for link in links]}
    case |= {"nodes": _nodes(model, links, inflows, stages)} | ({"catchments": catchments} if catchments else {})
    case |= areas.rain()
    model.list_the_rest()
    return Imported(case, {kind: list(dict.fromkeys(names)) for kind, names in model.remarks.items() if names})
