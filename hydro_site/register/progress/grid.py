"""The grid that groups wells on the map. Each level halves the cells, which are square at a latitude of 45°."""

import math
from typing import NamedTuple

__all__ = ["LEVELS", "MICRO", "WORLD", "Box", "cell", "cells_a_degree"]

LEVELS = (5, 7, 9, 11, 13, 15)
"""Those whose totals are kept. Any other coarser than the last is summed from the next that is kept."""
MICRO = 1e6


def cells_a_degree(level: int) -> tuple[float, float]:
    """Of longitude, and of latitude."""
    return 2**level / 360, 2**level / 256


def cell(latitude: float, longitude: float, level: int) -> tuple[int, int]:
    across, up = cells_a_degree(level)
    return math.floor((longitude + 180) * across), math.floor((latitude + 90) * up)


class Box(NamedTuple):
    south: float
    west: float
    north: float
    east: float


WORLD = Box(-90, -180, 90, 180)
