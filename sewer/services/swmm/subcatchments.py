"""A model's subcatchments as areas and runoff coefficients of reaches, and the rain curve of our own export."""

import math
from collections import defaultdict
from dataclasses import dataclass
from typing import Any

import numpy as np

from hydro_site.geo import vertices
from sewer.services.rain import RainCurve
from sewer.services.swmm.directions import by_node
from sewer.services.swmm.hyetograph import MAX_HOURS, chicago, width_m_ha
from sewer.services.swmm.links import Link
from sewer.services.swmm.model import CURVE_FIELDS, OF_REACH, SOAKS_MM_H, TAG, TO_REACH, Model, by_name, tidy
from sewer.services.swmm.syntax import Line, fold, keyword

__all__ = ["IMPERVIOUS", "PERVIOUS", "TRIAL_MM_H", "Subcatchments"]

IMPERVIOUS, PERVIOUS = 1.0, 0.3
"""The runoff coefficients of a subcatchment's two parts."""
TRIAL_MM_H = 50
"""The rain, for an hour, by which splits, pumps and soils are judged before the case has a curve."""
ACRE_HA = 0.40468564224
_SOILS = ("HORTON", "MODIFIED_HORTON", "GREEN_AMPT", "MODIFIED_GREEN_AMPT", "CURVE_NUMBER")


@dataclass(frozen=True)
class _Area:
    """`node` is the key of the node that it drains to in the end. `tag` is that of an export, if it still holds."""

    line: Line
    node: str | None
    hectares: float
    coefficient: float
    tag: str


def _nodes_reached(model: Model, lines: dict[str, Line]) -> dict[str, str | None]:
    """By subcatchment, the node at the end of its chain of outlets: None if the chain is a circle."""
    reached: dict[str, str | None] = {}
    for key in lines:
        chain, end = [], None
        while key not in reached:
            chain.append(key)
            reached[key], line = None, lines[key]
            if (key := fold(line.word(2))) in model.nodes or key not in lines:
                end = model.node(line, 2).key
                break
            model.remarks["chained_areas"].append(line.words[0])
        else:
            end = reached[key]
        reached |= dict.fromkeys(chain, end)
    return reached


def _soaked_mm(model: Model, name: str, usual: str) -> float:
    """About what a subcatchment's pervious ground takes of the trial rain."""
    mm = 1 if model.metres == 1 else 25.4
    for line in model.lines("INFILTRATION", name)[-1:]:
        soil = keyword(line.words[-1], _SOILS) or usual
        first = max(line.number(1), 0)
        if soil == "CURVE_NUMBER":
            room = 25_400 / min(max(first, 10), 99) - 254
            return TRIAL_MM_H * room / (TRIAL_MM_H + room)
        second, third = max(line.number(2), 0), max(line.number(3), 1e-9)
        if "HORTON" in soil:
            return mm * (second - (first - second) * math.expm1(-third) / third)
        return mm * (second + math.sqrt(2 * first * second * third))
    return 0


class Subcatchments:
    def __init__(self, model: Model) -> None:
        self.model, lines = model, by_name(model.sections["SUBCATCHMENTS"])
        self._tags = {fold(line.text(1)): line.text(2) for line in model.lines("TAGS", "Subcatch")}
        option = model.last_option("INFILTRATION")
        self._soil = (option and keyword(option.text(1), _SOILS)) or _SOILS[0]
        areas = [self._area(lines[key], node) for key, node in _nodes_reached(model, lines).items()]
        self.areas = sorted((area for area in areas if area.hectares), key=lambda area: area.line.row)

    def _area(self, line: Line, node: str | None) -> _Area:
        """In an export the pervious part gives nothing, so its imperviousness is its coefficient."""
        model, name = self.model, line.words[0]
        if line.number(3) < 0 or line.number(4) < 0:
            raise line.refuse("swmm_area")
        hectares, sealed = line.number(3) * (1 if model.metres == 1 else ACRE_HA), min(line.number(4) / 100, 1)
        soaked, tag = _soaked_mm(model, name, self._soil), self._tags.get(line.key, "")
        if tag.startswith((OF_REACH, TO_REACH)) and soaked >= SOAKS_MM_H and model.metres == 1:
            return _Area(line, node, hectares, sealed, tag)
        model.remarks["subcatchments"].append(name)
        if sealed < 1 and soaked < (1 - PERVIOUS) * TRIAL_MM_H:
            model.remarks["tight_soils"].append(name)
        return _Area(line, node, hectares, sealed * IMPERVIOUS + (1 - sealed) * PERVIOUS, "")

    def trial_inflows(self) -> dict[str, float]:
        """By node, in l/s."""
        inflows: dict[str, float] = defaultdict(float)
        for area in self.areas:
            if area.node is not None:
                inflows[area.node] += area.hectares * area.coefficient * TRIAL_MM_H / 0.36
        return inflows

    def _takers(self, area: _Area, exits: list[Link]) -> list[tuple[Link, float]]:
        """The links that take an area, each with its part."""
        name, meant = area.line.words[0], fold(area.tag.partition("=")[2])
        if not exits:
            self.model.remarks["lost_areas"].append(name)
        if own := [link for link in exits if len(exits) == 1 or fold(link.name) == meant]:
            return [(own[0], 1)]
        if exits:
            self.model.remarks["shared_areas"].append(name)
        return [(link, link.part) for link in exits if link.part > 1e-9] or [(link, 1 / len(exits)) for link in exits]

    def place(self, links: list[Link]) -> list[dict[str, Any]]:
        """The rows of `catchments`, once the links are routed. What was a reach's own area goes back in its cells."""
        leaving, rows, names = by_node(links, "start"), [], {area.line.words[0] for area in self.areas}
        for area in self.areas:
            name = area.line.words[0]
            takers = self._takers(area, [] if area.node is None else leaving[area.node])
            corners = [(line.number(1), line.number(2)) for line in self.model.lines("POLYGONS", name)]
            for link, part in takers:
                cells = {"area_ha": tidy(area.hectares * part), "runoff_coefficient": tidy(area.coefficient)}
                if area.tag == OF_REACH + link.name and "area_ha" not in link.cells and not corners:
                    link.cells |= cells
                    continue
                label = name if len(takers) == 1 else f"{name} ({link.name})"
                while label != name and label in names:
                    label += "'"
                names.add(label)
                outline = len(takers) == 1 and len(set(corners)) > 2
                drawn = {"vertices": vertices.format(np.array(corners))} if outline else {}
                rows.append(dict[str, Any](id=label, reach=link.name) | cells | drawn)
        for line in self.model.sections["OUTFALLS"] if self.areas else ():
            after = 4 if keyword(line.text(2), ("FREE", "NORMAL")) else 5
            if line.text(after) not in ("", "*"):
                self.model.remarks["returned_outfalls"].append(line.words[0])
        return rows

    def _is_storm_of(self, gauge: str, curve: RainCurve) -> int:
        """The minutes of a gauge's rain if it is still the storm that an export made of the curve, or else 0."""
        lines = self.model.lines("RAINGAGES", gauge)
        if len(lines) != 1 or len(lines[0].words) < 6 or self.model.metres != 1:
            return 0
        form, interval, _snow, source, series = map(fold, lines[0].words[1:6])
        if (form, source) != ("INTENSITY", "TIMESERIES") or interval.lstrip("0") not in (":01", ":01:00"):
            return 0
        rain = self.model.series(series)
        is_same = 0 < len(rain) <= 60 * MAX_HOURS and np.allclose(rain, chicago(curve, len(rain)), rtol=1e-3, atol=1e-3)
        return len(rain) if is_same else 0

    def rain(self) -> dict[str, float]:
        """The fields that an export wrote in its gauge's tag, unless the model's rain has been changed since."""
        tagged = [line for line in self.model.lines("TAGS", "Gage") if line.text(2).startswith(TAG)]
        if not tagged or not self.areas:
            return {}
        gauge, cells = tagged[-1].words[1], self.model.cells_of(tagged[-1])
        a, n, n_short, entry = (cells.get(name, -1) for name in CURVE_FIELDS[:4])
        curve, minutes = RainCurve(a, n, n_short), 0
        if 0 < a < 1e4 and 0 < n <= 1 and 0 < n_short <= 1 and entry >= 0:
            minutes = self._is_storm_of(gauge, curve)
        if not minutes or any(fold(area.line.word(1)) != fold(gauge) for area in self.areas):
            self.model.remarks["changed_rain"].append(gauge)
            return {}
        width = width_m_ha(curve, minutes, entry)
        for area in self.areas:
            if area.tag and area.line.number(5, 0) > 1.01 * width * area.hectares * area.coefficient + 0.01:
                self.model.remarks["quick_areas"].append(area.line.words[0])
        return {name: cells[name] for name in CURVE_FIELDS if name in cells}
