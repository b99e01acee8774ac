"""Flotation of the empty station, with its top and the groundwater at ground level. Soil friction is left out."""

import math
from typing import Any

from hydro_site.findings import Check
from hydro_site.hydraulics.friction import GRAVITY
from sewer.station.services.force_main import DENSITY
from sewer.station.services.inputs import Station

WATER_WEIGHT_KN_M3 = DENSITY * GRAVITY / 1000
# Partial factors of the UPL limit state, NTC 2018.
UNFAVOURABLE_G1 = 1.1
FAVOURABLE_G1 = 0.9
FAVOURABLE_G2 = 0.8
ROUNDING = 1e-9


def footprint_m2(station: Station, wall_m: float) -> float:
    """Rectangular chambers stand side by side and share their dividing walls; round ones stand apart."""
    if station.chamber_diameter_m:
        return station.chambers * math.pi / 4 * (station.chamber_diameter_m + 2 * wall_m) ** 2
    assert station.chamber_length_m and station.chamber_width_m
    return (station.chambers * (station.chamber_length_m + wall_m) + wall_m) * (station.chamber_width_m + 2 * wall_m)


def balance(station: Station, area_m2: float) -> dict[str, Any]:
    """U = γ_w·V against the weights: F = (G₁ + G₂)/U, and 1.1·U ≤ 0.9·G₁ + 0.8·G₂ (NTC 2018, UPL).

    The ballast meets both. It is given as a weight that displaces no water, and as more concrete under the base,
    which adds to U as well.
    """
    assert station.wall_thickness_m and station.base_thickness_m and station.well_depth_m
    footprint = footprint_m2(station, station.wall_thickness_m)
    height = station.well_depth_m + station.base_thickness_m
    displaced = footprint * height
    solid = displaced - area_m2 * (station.well_depth_m - station.cover_thickness_m)
    concrete, least = station.concrete_weight_kn_m3, station.min_uplift_factor
    structure = station.structure_weight_kn or concrete * solid
    structural, equipment = structure + station.ballast_kn, station.equipment_weight_kn
    uplift = WATER_WEIGHT_KN_M3 * displaced
    action, resistance = UNFAVOURABLE_G1 * uplift, FAVOURABLE_G1 * structural + FAVOURABLE_G2 * equipment
    # Each check: the weight it lacks, and what a cubic metre of submerged concrete makes up.
    shortfalls = [
        (least * uplift - structural - equipment, concrete - least * WATER_WEIGHT_KN_M3),
        ((action - resistance) / FAVOURABLE_G1, concrete - UNFAVOURABLE_G1 / FAVOURABLE_G1 * WATER_WEIGHT_KN_M3),
    ]
    lacking = [(weight, gain) for weight, gain in shortfalls if weight > ROUNDING]
    can_help = all(gain > ROUNDING for _, gain in lacking)
    volume = max((weight / gain for weight, gain in lacking), default=0.0) if can_help else None
    return {
        "footprint_m2": footprint,
        "height_m": height,
        "displaced_volume_m3": displaced,
        "structure_volume_m3": solid,
        "water_weight_kn_m3": WATER_WEIGHT_KN_M3,
        "uplift_kn": uplift,
        "structure_weight_kn": structure,
        "structural_weight_kn": structural,
        "factor": (structural + equipment) / uplift,
        "partial_factors": {"uplift": UNFAVOURABLE_G1, "structural": FAVOURABLE_G1, "equipment": FAVOURABLE_G2},
        "design_action_kn": action,
        "design_resistance_kn": resistance,
        "ballast_needed_kn": max((weight for weight, _ in lacking), default=0.0),
        "ballast_concrete_m3": volume,
        "ballast_thickness_m": None if volume is None else volume / footprint,
    }


def checks(station: Station, uplift: dict[str, Any]) -> list[Check]:
    factor, least = uplift["factor"], station.min_uplift_factor
    action, resistance = uplift["design_action_kn"], uplift["design_resistance_kn"]
    return [
        Check("uplift_factor", "fail" if factor < least - ROUNDING else "pass", None, factor, least),
        Check("uplift_ntc", "fail" if action > resistance + ROUNDING else "pass", None, action, resistance),
    ]
