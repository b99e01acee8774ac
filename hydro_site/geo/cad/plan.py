"""A network's plan as DXF. Each element carries its row, so that `restoring` can give the tables back."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import cycle
from typing import Any

import numpy as np

from hydro_site.geo.cad.carrying import carry, carry_record, fingerprint
from hydro_site.geo.cad.writing import Corner, Draft, row_place
from hydro_site.geo.model import Coordinates

__all__ = ["Area", "Element", "Plan", "write_dxf"]

_SIZE_COLOURS = (5, 94, 200, 134, 34, 150, 64, 214, 174, 114)
_STATUS_COLOURS = {"fail": 1, "warn": 30}
_GREY, _PALE_BLUE = 8, 151
_CORNERS = ((1, 1), (1, -1), (-1, 1), (-1, -1))
_NODE, _TAGS = "PORTATA_NODE", ("ID", "DATA1", "DATA2")


@dataclass
class Element:
    """A node has one vertex. `labels` are its name and values; a line has one above and one below."""

    xy: Coordinates
    layer: str
    labels: Sequence[str] = ()
    status: str = "pass"
    table: str = ""
    """Blank for an element that the calculation made, which is drawn but not read again."""
    cells: Mapping[str, Any] = field(default_factory=dict)
    size: Mapping[str, Any] = field(default_factory=dict)
    """The cells that its layer stands for."""
    has_arrow: bool = False


@dataclass
class Area:
    """A polygon. Its rings are closed, and each is drawn as a polyline of its own."""

    rings: Sequence[Coordinates]
    layer: str
    table: str
    cells: Mapping[str, Any]
    label: str
    label_at: Coordinates


@dataclass
class Plan:
    elements: Sequence[Element]
    settings: Mapping[str, Any] | None
    crs: str
    unit_m: float
    """The unit of `crs` in metres, or 0 for degrees."""
    heading: Sequence[str]
    label_layer: str
    heading_layer: str
    statuses: Mapping[str, str]
    """The word for each status that is marked, which also names its layer."""
    areas: Sequence[Area] = ()


def write_dxf(plan: Plan) -> bytes:
    return _Writer(plan).write()


def _steps(xy: Coordinates) -> Any:
    return np.hypot(*np.diff(xy, axis=0).T)


class _Writer:
    def __init__(self, plan: Plan) -> None:
        self._plan, self._draft = plan, Draft(plan.unit_m)
        lengths = [length for each in plan.elements if each.labels and (length := _steps(each.xy).sum())]
        self._height = float(np.median(lengths)) / 32 if lengths else 1.0
        self._colours = cycle(_SIZE_COLOURS)
        self._names: dict[str, str] = {}
        self._layers: dict[str, dict[str, Any]] = {}
        self._counts: dict[str, int] = {}
        self._leaving: dict[tuple[float, ...], list[float]] = {}
        for xy in (element.xy for element in plan.elements if len(element.xy) > 1):
            for end, (east, north) in ((xy[0], xy[1] - xy[0]), (xy[-1], xy[-2] - xy[-1])):
                self._leaving.setdefault(tuple(end), []).append(math.atan2(north, east))

    def write(self) -> bytes:
        plan = self._plan
        record = {"crs": plan.crs, "unit_m": plan.unit_m or 1e5, "settings": plan.settings}
        self._draft.define_symbol(_NODE, _TAGS)
        for area in plan.areas:
            self._area(area)
        for element in plan.elements:
            (self._node if len(element.xy) == 1 else self._line)(element)
        self._heading()
        carry_record(self._draft.document, record | {"layers": self._layers, "counts": self._counts})
        return self._draft.to_bytes()

    def _layer(self, element: Element) -> str:
        if element.layer not in self._names:
            is_pipe = len(element.xy) > 1 and bool(element.labels)
            look = (next(self._colours), 0.5) if is_pipe else (7 if element.labels else _GREY, 0.25)
            self._names[element.layer] = self._draft.layer(element.layer, *look)
        return self._names[element.layer]

    def _carry(self, entity: Any, element: Element, **more: Any) -> None:
        layer = entity.dxf.layer
        data = {"shape": fingerprint(element.xy), "layer": layer, **more}
        if table := element.table:
            self._counts[table] = row = self._counts.get(table, 0) + 1
            data |= {"table": table, "row": row, "cells": dict(element.cells)}
            kind = "points" if len(element.xy) == 1 else "lines"
            known = self._layers.setdefault(layer, {"table": table, "kind": kind, "cells": dict(element.size)})
            if known["cells"] != element.size:
                known["cells"] = {}
        carry(entity, data)

    def _text(self, text: str, at: Coordinates, height: float, layer: str, **placing: Any) -> None:
        if text.strip():
            entity = self._draft.text(text, at, height, layer, **placing)
            carry(entity, {"text": entity.plain_text().strip()})

    def _status(self, element: Element, at: Coordinates, height: float, **placing: Any) -> None:
        if word := self._plan.statuses.get(element.status):
            layer = self._draft.layer(word.upper(), _STATUS_COLOURS.get(element.status, _GREY))
            self._text(word, at, height, layer, **placing)

    def _free_corner(self, at: Coordinates) -> Corner:
        """The one farthest from the lines that leave a node."""
        angles = self._leaving.get(tuple(at), [0.0])
        return min(_CORNERS, key=lambda to: round(max(math.cos(a - math.atan2(to[1], 1.5 * to[0])) for a in angles), 1))

    def _node(self, element: Element) -> None:
        attributes = dict(zip(_TAGS, element.labels, strict=False))
        corner = self._free_corner(element.xy[0])
        insert = self._draft.symbol(_NODE, element.xy, self._height, self._layer(element), attributes, corner)
        self._carry(insert, element, labels={each.dxf.tag: each.plain_text().strip() for each in insert.attribs})
        beyond = element.xy[0] + np.array(row_place(len(attributes), corner)) * self._height
        self._status(element, beyond, self._height, align="LEFT" if corner[0] > 0 else "RIGHT")

    def _line(self, element: Element) -> None:
        layer = self._layer(element)
        self._carry(self._draft.line(element.xy, layer), element)
        if not element.labels:
            return
        steps = _steps(element.xy)
        reached = np.cumsum(steps)
        at = int(np.searchsorted(reached, reached[-1] / 2))
        along = (element.xy[at + 1] - element.xy[at]) / steps[at] if steps[at] else np.array([1.0, 0.0])
        middle = element.xy[at : at + 2].mean(axis=0)
        height = max(min(self._height, reached[-1] / (1.2 * max(map(len, element.labels)) + 1)), self._height / 3)
        if element.has_arrow and steps[at]:
            side = np.array([-along[1], along[0]]) * 0.35
            head = middle + height * np.array([-along / 2 + side, along / 2, -along / 2 - side])
            carry(self._draft.line(head, layer), {})
        along = -along if (along[0], along[1]) < (0, 0) else along
        up = np.array([-along[1], along[0]]) * height
        placing = {"angle": math.degrees(math.atan2(along[1], along[0])), "align": "MIDDLE_CENTER"}
        for text, offset in zip(element.labels, (1.1, -1.1), strict=False):
            self._text(text, middle + offset * up, height, self._draft.layer(self._plan.label_layer), **placing)
        self._status(element, middle + 2.6 * up, height, **placing)

    def _area(self, area: Area) -> None:
        layer = self._draft.layer(area.layer, _PALE_BLUE, 0.13)
        whole = Element(np.concatenate(area.rings), layer, table=area.table, cells=area.cells)
        first, *others = (self._draft.line(ring[:-1], layer, closed=True) for ring in area.rings)
        self._carry(first, whole, is_area=True)
        for number, entity in enumerate(others):
            carry(entity, {"ring": number, "of": self._counts[area.table]})
        self._text(area.label, area.label_at, self._height, layer, align="MIDDLE_CENTER")

    def _heading(self) -> None:
        xy = np.concatenate([element.xy for element in self._plan.elements])
        xy = np.concatenate([xy, *(ring for area in self._plan.areas for ring in area.rings)])
        height = max(1.5 * self._height, float(np.ptp(xy, axis=0).max()) / 90)
        layer = self._draft.layer(self._plan.heading_layer)
        for row, text in enumerate(reversed(self._plan.heading)):
            self._text(text, np.array([xy[:, 0].min(), xy[:, 1].max() + (6 + 1.8 * row) * height]), height, layer)
