"""A station that is a pumped reach of a network: what it takes from the reach, and what it gives back."""

import math
from dataclasses import dataclass

from hydro_site.cases.calculation import Calculation
from hydro_site.cases.registry import Json
from sewer.services.lifts import arriving_ls, static_lift_m
from sewer.station.forms import LEAST_FLOW_LS
from sewer.station.services.wet_well import LOW_INFLOW_SHARE

__all__ = [
    "Agreement",
    "agreement",
    "fields_of",
    "has_only_rain",
    "lift_of",
    "low_inflow_ls",
    "pumped_reaches",
    "with_pumps",
]

ROUNDING_LS = 0.005
BORE_TOLERANCE = 0.02
LEAST_LENGTH_M = 1


def pumped_reaches(result: Json) -> list[Json]:
    """Those at which some flow arrives."""
    return [row for row in result["reaches"] if row.get("type") == "pumped" and arriving_ls(row) >= LEAST_FLOW_LS]


def has_only_rain(row: Json) -> bool:
    """Of a reach or an outfall."""
    return bool(row.get("storm_flow_ls")) and not row["mean_flow_ls"]


def low_inflow_ls(row: Json, dry_weather_ls: float, peak_ls: float) -> float:
    """Where nothing arrives in dry weather, it is the share of the peak that a station assumes by itself."""
    low = LOW_INFLOW_SHARE * peak_ls if has_only_rain(row) else dry_weather_ls
    return min(max(round(low, 2), LEAST_FLOW_LS), peak_ls)


def fields_of(reach: Json, network_input: Json) -> Json:
    """The station's fields that the reach fixes. Off season, the whole mean flow falls with the population."""
    peak = round(arriving_ls(reach), 2)
    low = reach["mean_flow_ls"] * min(network_input.get("off_season_percent", 100), 100) / 100
    return {
        "inflow_ls": peak,
        "low_inflow_ls": low_inflow_ls(reach, low, peak),
        "main_length_m": max(round(reach["length_m"], 2), LEAST_LENGTH_M),
    }


def lift_of(reach: Json, result: Json) -> float | None:
    lift = static_lift_m(reach, {node["id"]: node for node in result["nodes"]})
    return None if lift is None else round(lift, 2)


@dataclass(frozen=True)
class Agreement:
    """The pumps' flow and the main's bore, as the station has them and as the network does."""

    station_ls: float
    network_ls: float
    station_bore_mm: float
    network_bore_mm: float | None
    is_placed: bool

    @property
    def overloads(self) -> bool:
        """The reaches downstream were checked for less than they would receive."""
        return self.station_ls > self.network_ls + ROUNDING_LS

    @property
    def falls_short(self) -> bool:
        return 0 < self.station_ls < self.network_ls - 3 * ROUNDING_LS

    @property
    def bores_differ(self) -> bool:
        return abs((self.network_bore_mm or self.station_bore_mm) / self.station_bore_mm - 1) > BORE_TOLERANCE


def agreement(reach: Json, station: Json) -> Agreement:
    """`station` is a result. Its flow is that of all the duty pumps, or the one typed for the main if greater."""
    flow = max(station.get("capacity_ls", 0), station["main_flow_ls"])
    return Agreement(
        flow, reach["design_flow_ls"], station["main_bore_mm"], reach["inner_diameter_mm"], bool(reach.get("placed"))
    )


def with_pumps(network: Calculation, reach: Json, found: Agreement) -> Json:
    """The network's input with the station's flow on the reach, and its bore if the reach has none.

    A station that the sizing placed has no row until the sizing is applied, so then it is.
    """
    data = network.calculator.changes["apply-sizing"](network) if reach.get("placed") else network.input
    given: Json = {"pumped_flow_ls": math.ceil(round(100 * found.station_ls, 6)) / 100}
    if found.network_bore_mm is None:
        given["inner_diameter_mm"] = round(found.station_bore_mm, 1)
    return data | {"reaches": [row | given if _is_row_of(reach, row) else row for row in data["reaches"]]}


def _is_row_of(reach: Json, row: Json) -> bool:
    if row.get("id"):
        return bool(row["id"] == reach["id"])
    return (row.get("type"), row["from"], row["to"]) == ("pumped", reach["from"], reach["to"])
