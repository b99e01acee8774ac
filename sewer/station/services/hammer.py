"""Water hammer in closed form, and the main's profile.

Heads and elevations are in metres above the level in the wet well; pressures are in metres of water, gauge.
"""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hydro_site.findings import Check
from hydro_site.hydraulics.friction import GRAVITY
from sewer.station.services.force_main import DENSITY
from sewer.station.services.inputs import Station

Array = NDArray[np.float64]

SOUND_SPEED = 1420.0
WATER_MODULUS_MPA = 2e8 * GRAVITY / 1e6
"""The source report's 2·10⁸ kgf/m²."""
ATMOSPHERE = 101_325.0
VAPOUR_PRESSURE = 1_705.0
"""Of water at 15 °C."""
USUAL_SUBMERGENCE_M = 3.0
"""How far below the level in a well of unknown depth the main can plausibly start."""


def head_of(pressure: float) -> float:
    """h = p/(ρ·g), in m from Pa."""
    return pressure / (DENSITY * GRAVITY)


VAPOUR_HEAD = head_of(VAPOUR_PRESSURE - ATMOSPHERE)


def wave_speed(diameter_mm: float, wall_mm: float, modulus_mpa: float) -> float:
    """c = C/√(1 + (ε/E)·(D/s)), in m/s."""
    return SOUND_SPEED / math.sqrt(1 + WATER_MODULUS_MPA / modulus_mpa * diameter_mm / wall_mm)


def allievi_surge(wave_speed_ms: float, velocity_ms: float) -> float:
    """Δh = c·v/g, in m: the flow stops before the wave is back."""
    return wave_speed_ms * velocity_ms / GRAVITY


def mendiluce(length_m: float, velocity_ms: float, head_m: float) -> dict[str, float]:
    """Mendiluce's stopping time T = C + K·L·v/(g·H), with K by the length and C by the slope H/L."""
    c = float(np.interp(head_m / length_m, (0.2, 0.4), (1, 0)))
    k = {500.0: 1.75, 1500.0: 1.25}.get(length_m, 2.0 if length_m < 500 else 1.5 if length_m < 1500 else 1.0)
    return {"c_s": c, "k": k, "stop_time_s": c + k * length_m * velocity_ms / (GRAVITY * head_m)}


def profile(station: Station) -> tuple[Array, Array]:
    """Chainages and elevations of the main's vertices. Without a profile it rises evenly by the static head."""
    if not station.main_profile:
        return np.array([0.0, station.main_length_m]), np.array([0.0, station.static_head_m])
    chainage, elevation = np.array([(point.chainage_m, point.elevation_m) for point in station.main_profile], float).T
    delivery = elevation[-1] if station.delivery_elevation_m is None else station.delivery_elevation_m
    return chainage / chainage[-1] * station.main_length_m, elevation - delivery + station.static_head_m


def surge(station: Station, design: dict[str, Any]) -> dict[str, Any]:
    """Allievi's surge on the highest working pressure, and taken from the pressure at the pump."""
    diameter = station.main_outer_diameter_mm if station.wave_speed_diameter == "outer" else station.main_bore_mm
    speed = wave_speed(diameter, station.main_wall_mm, station.main_elastic_modulus_mpa)
    rise = allievi_surge(speed, design["velocity_ms"])
    chainage, elevation = profile(station)
    loss = design["friction_loss_m"] + design["local_loss_m"]
    head = station.static_head_m + loss * (1 - chainage / station.main_length_m)
    pressure = head - elevation
    at_pump = design["total_head_m"] - float(elevation[0])
    working = max(design["total_head_m"], at_pump, float(pressure.max()))
    return {
        "sound_speed_ms": SOUND_SPEED,
        "water_modulus_mpa": WATER_MODULUS_MPA,
        "wave_diameter_mm": diameter,
        "wave_speed_ms": speed,
        "round_trip_s": 2 * station.main_length_m / speed,
        "surge_m": rise,
        "working_pressure_m": working,
        "start_pressure_m": at_pump,
        "max_pressure_m": working + rise,
        "min_pressure_m": at_pump - rise,
        "main_min_pressure_m": station.static_head_m - float(elevation.max()) - rise,
        "pressure_class_m": head_of(station.main_pressure_class_bar * 1e5),
        "vapour_head_m": VAPOUR_HEAD,
        "mendiluce": mendiluce(station.main_length_m, design["velocity_ms"], design["total_head_m"]),
        "profile": {"chainage_m": chainage.tolist(), "elevation_m": elevation.tolist(), "head_m": head.tolist()},
    }


def checks(station: Station, result: dict[str, Any]) -> list[Check]:
    highest, rating = result["max_pressure_m"], result["pressure_class_m"]
    lowest, along = result["min_pressure_m"], result["main_min_pressure_m"]
    found = [
        Check("pressure_class", "fail" if highest > rating else "pass", None, highest, rating),
        Check("downsurge", "warn" if lowest <= VAPOUR_HEAD else "pass", None, lowest, VAPOUR_HEAD),
    ]
    # A pass at the pump says nothing of the higher ground that the wave runs on to. A simulated trip covers that.
    if along <= VAPOUR_HEAD < lowest and station.stop_time_s is None:
        found.append(Check("main_downsurge", "warn", None, along, VAPOUR_HEAD))
    if station.max_surge_bar:
        rise, allowed = result["surge_m"], head_of(station.max_surge_bar * 1e5)
        found.append(Check("max_surge", "fail" if rise > allowed else "pass", None, rise, allowed))
    if station.main_profile:
        line = result["profile"]
        top = int(np.argmax(line["elevation_m"]))
        at_rest = station.static_head_m - line["elevation_m"][top]
        where = {"chainage_m": line["chainage_m"][top]}
        found.append(Check("high_point", "warn" if at_rest < -1e-9 else "pass", None, at_rest, 0, details=where))
        if (depth := -line["elevation_m"][0]) > (allowed := station.well_depth_m or USUAL_SUBMERGENCE_M):
            found.append(Check("profile_rise", "warn", None, depth, allowed))
    return found
