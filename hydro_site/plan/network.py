"""A case's input as the plan edits it: every row has an id, and every node a place."""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import count
from typing import Any

import numpy as np

from hydro_site.cases.registry import Calculator, Geography, Json
from hydro_site.geo.model import GeoError
from hydro_site.geo.terrain import Terrain

__all__ = ["Drawn", "drawn", "geography_of", "place_of", "table_names", "with_ground"]

Places = dict[str, list[float]]
SKETCHED_LINE = 50.0
"""The usual length of a line where no node has coordinates."""
_SAME_LEVEL_M = 0.0011


def geography_of(calculator: Calculator) -> Geography:
    assert calculator.geography
    return calculator.geography


def table_names(calculator: Calculator) -> list[str]:
    geography = geography_of(calculator)
    return ["nodes", geography.lines, *geography.links, *filter(None, [geography.users, geography.areas])]


def place_of(node: Json) -> list[float] | None:
    x, y = node.get("x"), node.get("y")
    return [x, y] if type(x) in (int, float) and type(y) in (int, float) and abs(x) + abs(y) < 1e10 else None  # type: ignore[arg-type,list-item]


@dataclass(frozen=True)
class Drawn:
    """`sketched` are the places in `data` that are not the case's own: no length or level comes from them."""

    data: Json
    sketched: Places

    def input(self) -> Json:
        """What is calculated and saved."""
        if not self.sketched:
            return self.data
        nodes = [
            {
                name: cell
                for name, cell in node.items()
                if name not in ("x", "y") or cell not in self.sketched[node["id"]]
            }
            if node["id"] in self.sketched
            else node
            for node in self.data["nodes"]
        ]
        return self.data | {"nodes": nodes}

    def edited(self, data: Json, known: Mapping[str, list[float]]) -> "Drawn":
        """A node drawn among sketched ones is sketched too, unless it takes the place of a surveyed one."""
        if not (self.sketched or known):
            return Drawn(data, {})
        own = {node["id"]: place_of(node) for node in self.data.get("nodes", ()) if node["id"] not in self.sketched}
        surveyed = {tuple(place) for place in own.values() if place}
        sketched = {
            node["id"]: place
            for node in data.get("nodes", ())
            if node["id"] not in own and (place := place_of(node)) and tuple(place) not in surveyed
            if self.sketched or known.get(node["id"]) == place
        }
        return Drawn(data, sketched)


def drawn(calculator: Calculator, given: Json, known: Mapping[str, list[float]]) -> Drawn:
    """`known` are the places that were sketched earlier."""
    geography, data = geography_of(calculator), dict(given)
    for name in table_names(calculator):
        if name in data:
            data[name] = _with_ids(data[name], is_area=name == geography.areas)
    links = [row for name in (geography.lines, *geography.links) for row in data.get(name, ())]
    nodes = data.get("nodes", [])
    if not calculator.form.base_fields["nodes"].required:
        listed = {node["id"] for node in nodes}
        named = dict.fromkeys(row.get(end) for row in links for end in ("from", "to"))
        nodes = [*nodes, *({"id": name} for name in named if isinstance(name, str) and name not in listed)]
    places = [place_of(node) for node in nodes]
    if len(places) > 2 and all(place == places[0] for place in places):
        places = [None] * len(places)  # Columns filled with zeros say nothing about where the nodes are.
    if all(places):
        return Drawn(data, {})
    laid = _laid_out(nodes, [place or known.get(node["id"]) for node, place in zip(nodes, places, strict=True)], links)
    sketched = {node["id"]: at for node, place, at in zip(nodes, places, laid, strict=True) if not place}
    data["nodes"] = [
        node | {name: at for name, at in zip("xy", place, strict=True) if not isinstance(node.get(name), str)}
        if (place := sketched.get(node["id"]))
        else node
        for node in nodes
    ]
    return Drawn(data, sketched)


def _with_ids(rows: list[Json], *, is_area: bool = False) -> list[Json]:
    """A row without a name of its own is called by its ends, as its result is. An area is called by its row."""
    if len(taken := {row.get("id") for row in rows}) == len(rows) and None not in taken:
        return rows
    seen: set[Any] = set()
    named = []
    for number, row in enumerate(rows, 1):
        if (name := row.get("id")) is None or name in seen:
            stem = str(name or (f"#{number}" if is_area else f"{row.get('from', '')} - {row.get('to', '')}"))[:90]
            name = next(each for at in count(1) if (each := f"{stem} ({at})" if at > 1 else stem) not in taken)
            taken.add(name)
        seen.add(name)
        named.append(row | {"id": name})
    return named


def _laid_out(nodes: list[Json], places: list[list[float] | None], links: list[Json]) -> list[list[float]]:
    if all(places):
        return [place for place in places if place]
    from hydro_site.drawing.layout import place

    row_of = {node["id"]: row for row, node in enumerate(nodes)}
    ends = [(row_of.get(link.get("from")), row_of.get(link.get("to"))) for link in links]
    start, end = np.array([pair for pair in ends if None not in pair], np.intp).reshape(-1, 2).T
    given = np.array([complex(*each) if each else np.nan for each in places], complex)
    points = place(given, start, end) * (1 if any(places) else SKETCHED_LINE)
    laid = np.column_stack([points.real, points.imag]).round(7 if any(places) else 2).tolist()
    return [own or found for own, found in zip(places, laid, strict=True)]


def with_ground(calculator: Calculator, before: Json, after: Drawn) -> Drawn:
    """Nodes without a ground level take the terrain's, and so do moved ones whose level was the terrain's."""
    data, column = after.data, geography_of(calculator).ground
    if not data.get("terrain"):
        return after
    old = {node["id"]: node for node in before.get("nodes", ())}
    placed = [node for node in data.get("nodes", ()) if node["id"] not in after.sketched and place_of(node)]
    moved = [
        (node, was)
        for node in placed
        if (was := old.get(node["id"])) and was is not node and place_of(was) not in (None, place_of(node))
        if isinstance(node.get(column), int | float) and node[column] == was.get(column)
    ]
    wanted = [node for node in placed if column not in node]
    if not (wanted or moved):
        return after
    try:
        terrain = Terrain.from_json(data["terrain"])

        def levels(nodes: list[Json]) -> list[float]:
            xy = np.array([place_of(node) for node in nodes], float)
            return terrain.levels(xy, data.get("crs") or "").round(3).tolist() if nodes else []

        earlier = levels([was for _node, was in moved])
        wanted += [n for (n, _was), at in zip(moved, earlier, strict=True) if abs(at - n[column]) < _SAME_LEVEL_M]
        found = {node["id"]: level for node, level in zip(wanted, levels(wanted), strict=True)}
    except (GeoError, ValueError, TypeError, KeyError, AttributeError):
        return after  # The form says what is wrong with the terrain or the system.

    def grounded(node: Json) -> Json:
        rest = {name: cell for name, cell in node.items() if name != column}
        return rest if np.isnan(level := found[node["id"]]) else rest | {column: level}

    nodes = [grounded(node) if node["id"] in found else node for node in data["nodes"]]
    return Drawn(data | {"nodes": nodes}, after.sketched)
