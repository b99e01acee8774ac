"""The storm that needs the most storage. Rain is uniform and reaches the basin at once; flows are in l/s."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from hydro_site.hydraulics.friction import GRAVITY
from sewer.services.rain import RainCurve

__all__ = ["LONGEST_H", "Catchment", "Storm", "bore_mm", "constant_outflow", "orifice_flow_ls", "through_orifice"]

M3_PER_HA_MM, M3_H_PER_LS = 10, 3.6
SHORTEST_H, LONGEST_H = 1e-6, 1e4
"""The search for the worst storm stops at these."""


@dataclass(frozen=True)
class Storm:
    duration_h: float
    volume_m3: float


@dataclass(frozen=True)
class Catchment:
    """`steady_ls` arrives whether it rains or not."""

    rain: RainCurve
    effective_area_ha: float
    steady_ls: float = 0

    def runoff_m3(self, hours: Any) -> Any:
        return M3_PER_HA_MM * self.effective_area_ha * self.rain.depth_mm(hours)

    def inflow_ls(self, hours: Any) -> Any:
        """While a storm of this duration lasts."""
        return self.runoff_m3(hours) / (M3_H_PER_LS * hours) + self.steady_ls


def constant_outflow(catchment: Catchment, outflow_ls: float) -> Storm:
    """Inflow less outflow is concave on each side of one hour, so each side peaks where it is level, or at an end."""
    rain, net_m3_h = catchment.rain, M3_H_PER_LS * (outflow_ls - catchment.steady_ls)
    ratio = float(catchment.runoff_m3(1.0)) / net_m3_h
    durations = [1.0]
    for n, shortest, longest in ((rain.n_short, SHORTEST_H, 1.0), (rain.n, 1.0, LONGEST_H)):
        durations += [shortest, longest]
        if 0 < n < 1 and math.log(shortest) < (power := math.log(n * ratio) / (1 - n)) < math.log(longest):
            durations.append(math.exp(power))
    storms = (Storm(hours, max(float(catchment.runoff_m3(hours)) - net_m3_h * hours, 0)) for hours in durations)
    return max(storms, key=lambda storm: storm.volume_m3)


def through_orifice(catchment: Catchment, full_flow_ls: float) -> Storm:
    """The basin with vertical walls that the worst storm just fills, when its outflow goes as the root of its depth.

    With u the outflow over the full flow Q, the volume held is W·u², and 2·W·u·du/dt = inflow − Q·u has a closed form.
    """
    rest = 1 - catchment.steady_ls / full_flow_ls
    low, high = SHORTEST_H, LONGEST_H
    for _ in range(3):
        hours = np.unique(np.append(np.geomspace(low, high, 400), np.clip(1.0, low, high)))
        ratio = catchment.inflow_ls(hours) / full_flow_ls
        fills = ratio > 1
        # The difference below loses its digits when the outflow is negligible, and then the basin holds all the rain.
        safe = np.where(fills & (ratio < 1e6), ratio, 2)
        routed = M3_H_PER_LS * full_flow_ls * hours / (2 * (safe * np.log1p(rest / (safe - 1)) - rest))
        whole = catchment.runoff_m3(hours) / (rest * (2 - rest))
        volumes = np.where(fills, np.where(ratio < 1e6, routed, whole), 0)
        best = int(volumes.argmax())
        low, high = hours[max(best - 1, 0)], hours[min(best + 1, len(hours) - 1)]
    return Storm(float(hours[best]), float(volumes[best]))


def orifice_flow_ls(diameter_mm: float, head_m: float, coefficient: float) -> float:
    return 1000 * coefficient * math.pi / 4 * (diameter_mm / 1000) ** 2 * math.sqrt(2 * GRAVITY * head_m)


def bore_mm(flow_ls: float, head_m: float, coefficient: float) -> float:
    return math.sqrt(flow_ls / orifice_flow_ls(1, head_m, coefficient))
