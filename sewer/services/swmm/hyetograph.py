"""The design storm of an export, and the width at which a SWMM subcatchment answers it in the entry time."""

import math

import numpy as np

from hydro_site.networks.columns import Floats
from sewer.services.rain import RainCurve
from sewer.services.swmm.shapes import solve_rising

__all__ = ["MAX_HOURS", "ROUGHNESS", "SLOPE_PERCENT", "chicago", "width_m_ha"]

MAX_HOURS = 48
PEAK_AT = 0.4
ROUGHNESS = 0.015
SLOPE_PERCENT = 1
_STEP_S = 10
_MM_H = 1 / 3.6e6
# The range of a surface's outflow at a depth of 1 m, as powers of ten of m/s.
_SLOWEST, _FASTEST = -5, 2


def chicago(curve: RainCurve, minutes: int) -> Floats:
    """The intensity of each minute in mm/h. For every k, k minutes about the peak hold the curve's depth for k."""
    blocks = 60 * np.diff(curve.depth_mm(np.arange(1, minutes + 1) / 60), prepend=0)
    is_before = np.diff(np.floor(PEAK_AT * np.arange(minutes) + 0.5), prepend=0) > 0
    return np.concatenate([blocks[is_before][::-1], blocks[~is_before]])


def _peak_mm_h(rain: list[float], outflow: float) -> float:
    """The greatest runoff of SWMM's non-linear reservoir, q = outflow·d^(5/3), by a linearised trapezoidal rule."""
    depth = deepest = 0.0
    for intensity in rain:
        for _step in range(60 // _STEP_S):
            rate = outflow * math.pow(depth, 2 / 3)
            depth = max(depth + _STEP_S * (intensity * _MM_H - rate * depth) / (1 + _STEP_S * rate * 5 / 6), 0)
        deepest = max(deepest, depth)
    return outflow * math.pow(deepest, 5 / 3) / _MM_H


def width_m_ha(curve: RainCurve, minutes: int, entry_time_min: float) -> float:
    """The width, for each impervious hectare, at which runoff peaks at the curve's intensity for the entry time."""
    rain = chicago(curve, minutes).tolist()
    wanted = min(float(curve.intensity_mm_h(max(entry_time_min, 1) / 60)), 0.99 * max(rain))
    power = solve_rising(lambda power: _peak_mm_h(rain, 10**power), wanted, _SLOWEST, _FASTEST)[1]
    return math.pow(10, power) * 10_000 * ROUGHNESS / math.sqrt(SLOPE_PERCENT / 100)
