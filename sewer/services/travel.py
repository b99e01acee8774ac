"""How fast a storm's flow runs along one reach, in plain floats: the kinematic method asks reach by reach.

A shorter time gives a heavier rain, so wherever the velocity is in doubt the higher one is taken.
"""

import math
from collections.abc import Callable
from functools import cache, partial

import numpy as np

from hydro_site.hydraulics.prisms import Prisms
from hydro_site.hydraulics.sections import Section
from hydro_site.networks.columns import known_or
from sewer.services.network import Network, Pipes
from sewer.services.uniform import Conduits

__all__ = ["Law", "velocity_laws"]

Law = Callable[[float], float]
"""From the flow over the capacity, to the velocity over that of the capacity in the full section."""
_STEPS = 4096
# In a trickle the velocity grows as this power of the flow, so a table even in it is nearly straight.
_POWER = 4 / 13


@cache
def _tabulated(section: Section) -> Law:
    loads = np.linspace(0, 1, _STEPS + 1)[1:] ** (1 / _POWER)
    areas = section.wetted(section.fill_for(loads * section.peak_conveyance))[0]
    table: list[float] = [0.0, *(loads * section.under_pressure[0] / areas).tolist()]
    table.append(brimful := table[-1])

    def law(load: float) -> float:
        if load >= 1:
            return max(load, brimful)
        place: float = load**_POWER * _STEPS
        below = table[step := int(place)]
        return below + (table[step + 1] - below) * (place - step)

    return law


def _in_prism(bottom: float, height: float, load: float) -> float:
    """Newton's method on the logarithms, in which the flow is nearly linear in the fill."""
    if load >= 1:
        return load
    flare, wall, fill = (1 - bottom) / 2, 2 * math.hypot(height, (1 - bottom) / 2), 1.0
    for _ in range(30):
        area, perimeter = (bottom + flare * fill) * fill / (bottom + flare), bottom + wall * fill
        error = math.log(area / load) + 2 / 3 * math.log(area * (bottom + wall) / perimeter)
        if abs(error) < 1e-8:
            break
        rate = 5 / 3 * (bottom + 2 * flare * fill) / (bottom + flare * fill) - 2 / 3 * wall * fill / perimeter
        fill *= math.exp(-error / rate)
    return load / area


def _without_slope(least: float, load: float) -> float:
    return max(load, least)


def velocity_laws(network: Network, pipes: Pipes, fastest_ms: float) -> tuple[list[Law], list[float], list[float]]:
    """For each reach: its law, the flow in l/s of a load of 1, and its time in hours where the law gives 1.

    A surcharged pipe runs full, but no slower than at its capacity. One that is level, uphill or not yet designed runs
    at `fastest_ms`, or full if that is faster. A force main or a structure passes a change of flow on at once.
    """
    size = network.tree.size
    laws = np.full(size, partial(_without_slope, fastest_ms), dtype=object)
    capacity, area = np.full((2, size), np.nan)
    for section, rows in network.by_section:
        conduits = Conduits(section, pipes.bore_mm[rows], pipes.slope_permille[rows], network.strickler[rows])
        capacity[rows] = conduits.scale_ls * section.peak_conveyance
        area[rows] = section.under_pressure[0] * conduits.width**2
        if isinstance(section, Prisms):
            sides = zip(section.bottom.tolist(), section.height.tolist(), strict=True)
            found = np.array([partial(_in_prism, *pair) for pair in sides], dtype=object)
        else:
            found = np.array([_tabulated(section)], dtype=object)
        laws[rows] = np.where(np.isnan(capacity[rows]), laws[rows], found)
    area = known_or(area, 1e9)
    capacity = known_or(capacity, 1000 * area)
    hours = network.by_gravity * network.length * area / (capacity / 1000) / 3600
    return laws.tolist(), capacity.tolist(), hours.tolist()
