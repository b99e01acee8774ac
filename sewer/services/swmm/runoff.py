"""The rain of an export: its design storm, and the reaches' areas as subcatchments."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from hydro_site.geo import vertices
from hydro_site.networks.columns import Rows
from sewer.services.case import SewerCase
from sewer.services.catchments import areas_ha
from sewer.services.rain import RainCurve
from sewer.services.swmm.hyetograph import MAX_HOURS, ROUGHNESS, SLOPE_PERCENT, chicago, width_m_ha
from sewer.services.swmm.model import CURVE_FIELDS, OF_REACH, SOAKS_MM_H, TAG, TO_REACH

__all__ = ["DRY_HOURS", "HEADINGS", "Runoff", "has_runoff"]

Row = Mapping[str, Any]
GAUGE = "Portata_rain"
DRY_HOURS = 1
"""Before the storm, for the dry-weather flow to fill the pipes, and again after it."""
LEAST_HOURS = 2
HEADINGS = {
    "RAINGAGES": "Name, form, interval, snow factor, source",
    "SUBCATCHMENTS": "Name, gauge, outlet, area, % impervious (the runoff coefficient), width, % slope, curb",
    "SUBAREAS": "Name, n impervious and pervious, storage impervious and pervious, % without storage, outlet",
    "INFILTRATION": "The pervious part gives no runoff: name, greatest and least rate, decay, drying time, volume",
}


class _Area(NamedTuple):
    name: str
    reach: Row
    hectares: float
    coefficient: float
    tag: str
    outline: str | None = None


def has_runoff(result: Row) -> bool:
    return any(reach.get("area_ha") for reach in result["reaches"])


def _areas(result: Row, case: Row) -> Iterator[_Area]:
    """A reach's catchments, then the rest of its area. If the sizing has cut it, its first piece has the catchments."""
    table, given = case.get("catchments") or [], defaultdict(list)
    for number, (row, hectares) in enumerate(zip(table, areas_ha(Rows(table), case.get("crs")), strict=True), 1):
        given[row["reach"]].append((row.get("id") or f"S{number}", float(hectares), row))
    is_cut = len(result["reaches"]) != len(case.get("reaches", result["reaches"]))
    for reach in result["reaches"]:
        typed = case["reaches"][reach["input_row"] - 1] if is_cut else reach
        rest, effective = reach["area_ha"], reach["area_ha"] * (reach["runoff_coefficient"] or 0)
        for label, hectares, row in given.pop(typed.get("id") or f"{typed['from']}-{typed['to']}", ()):
            rest, effective = rest - hectares, effective - hectares * row["runoff_coefficient"]
            yield _Area(label, reach, hectares, row["runoff_coefficient"], TO_REACH, row.get("vertices"))
        if rest > 1e-9 * reach["area_ha"]:
            yield _Area(f"S_{reach['id']}", reach, rest, min(max(effective / rest, 0), 1), OF_REACH)


class Runoff:
    """The storm lasts twice the longest time of concentration, in whole hours."""

    def __init__(self, result: Row, case: Row) -> None:
        rain, self.areas = result["rain"], list(_areas(result, case))
        self.curve = RainCurve(rain["a_mm"], rain["n"], rain["n_short"], rain["return_period_years"])
        self.entry_time_min = case.get("entry_time_min") or SewerCase.entry_time_min
        longest = max(reach["concentration_time_min"] or 0 for reach in result["reaches"])
        self.hours = min(max(math.ceil(2 * longest / 60), LEAST_HOURS), MAX_HOURS)

    def options(self) -> list[tuple[str, str]]:
        days, hour = divmod(self.hours + 2 * DRY_HOURS, 24)
        return [
            *[("INFILTRATION", "HORTON"), ("END_DATE", f"01/{1 + days:02}/2000"), ("END_TIME", f"{hour:02}:00:00")],
            *[("REPORT_STEP", "00:01:00"), ("WET_STEP", "00:00:05"), ("DRY_STEP", "00:01:00")],
        ]

    def rows(
        self, nodes: Mapping[str, str], links: Mapping[str, str], new_name: Callable[[str], str]
    ) -> Iterator[tuple[str, Sequence[Any]]]:
        """Each with its section. `new_name` gives a name that no node has, as an outlet may be either."""
        curve, minutes = self.curve, 60 * self.hours
        figures = curve.a_mm, curve.n, curve.n_short, self.entry_time_min, curve.return_period_years
        cells = (f"{name}={value:.12g}" for name, value in zip(CURVE_FIELDS, figures, strict=True) if value is not None)
        yield "RAINGAGES", (GAUGE, "INTENSITY", "0:01", 1, "TIMESERIES", GAUGE)
        yield "TAGS", ("Gage", GAUGE, TAG + ",".join(cells))
        for minute, intensity in enumerate(chicago(curve, minutes).tolist(), 60 * DRY_HOURS):
            yield "TIMESERIES", (GAUGE, f"{minute // 60}:{minute % 60:02}", round(intensity, 4))
        width = width_m_ha(curve, minutes, self.entry_time_min)
        for area in self.areas:
            name, outlet = new_name(area.name), nodes[area.reach["from"]]
            sizes = area.hectares, 100 * area.coefficient, round(width * area.hectares * area.coefficient, 6)
            yield "SUBCATCHMENTS", (name, GAUGE, outlet, *sizes, SLOPE_PERCENT, 0)
            yield "SUBAREAS", (name, ROUGHNESS, 0.1, 0, 0, 100, "OUTLET")
            yield "INFILTRATION", (name, SOAKS_MM_H, SOAKS_MM_H, 4, 7, 0)
            yield "TAGS", ("Subcatch", name, area.tag + links[area.reach["id"]])
            for corner in vertices.parse(area.outline).tolist():
                yield "POLYGONS", (name, *corner)
