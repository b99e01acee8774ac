"""What a pumped reach asks of its station, from the rows of a result."""

from collections.abc import Mapping
from typing import Any

__all__ = ["WELL_BELOW_INLET_M", "arriving_ls", "static_lift_m"]

Row = Mapping[str, Any]
WELL_BELOW_INLET_M = 1.0
"""How far below its lowest inlet a well is taken to be drawn down, where its node has no water level."""


def arriving_ls(reach: Row) -> float:
    """In the storm, where it rains."""
    return float(reach.get("entering_flow_ls") or reach["own_flow_ls"] + reach["upstream_flow_ls"])


def static_lift_m(reach: Row, nodes: Mapping[str, Row]) -> float | None:
    """From the well's water to the highest of the delivery's invert and water, or else its ground. None if unknown."""
    well, delivery = nodes[reach["from"]], nodes[reach["to"]]
    inlets = [level for level in (well["invert_m"], reach["invert_from_m"]) if level is not None]
    low = well["water_level_m"]
    if low is None and inlets:
        low = min(inlets) - WELL_BELOW_INLET_M
    levels = reach["invert_to_m"], delivery["invert_m"], delivery["water_level_m"]
    high = max((level for level in levels if level is not None), default=delivery["ground_m"])
    return None if low is None or high is None else max(float(high - low), 0.0)
