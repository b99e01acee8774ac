"""The reducer's diameter, by the annex of the Friuli Venezia Giulia document, and the sizes that are sold."""

import math
from dataclasses import dataclass

import numpy as np

from hydro_site.hydraulics.catalogues import threaded_steel
from hydro_site.hydraulics.friction import GRAVITY

MM_PER_INCH = 25.4
TABLE_RATIOS = tuple(tenths / 10 for tenths in range(1, 11))
TABLE_OUTLETS_IN = tuple(quarters / 4 for quarters in range(2, 17))


@dataclass(frozen=True)
class WellPipe:
    bore_mm: float
    length_m: float
    strickler: float
    kinetic_coefficient: float = 1.0


def reducer_diameter_in(outlet_in: float, flow_ratio: float) -> float:
    """Diameter that cuts a free jet to a share of its flow: d_n = d_v·√(Q_n/Q_v) (equation 4)."""
    return outlet_in * math.sqrt(flow_ratio)


def beta(pipe: WellPipe, outlet_in: float, reducer_in: float) -> float:
    """β = ⁴√(N(d_n)/N(d_v)), with N(x) = G·T·x⁴·d⁴ + 12·x⁴ − 16·x²·d² + 16·d⁴, T = g·π² and G as in the annex."""
    d = pipe.bore_mm / 1000
    t = GRAVITY * math.pi**2
    friction = 16 * pipe.length_m / (pipe.strickler**2 * d**4 * math.pi**2 * (d / 4) ** (4 / 3))
    g = friction - 8 * pipe.kinetic_coefficient / (d**4 * t)

    def n(size_in: float) -> float:
        x = size_in * MM_PER_INCH / 1000
        return g * t * x**4 * d**4 + 12 * x**4 - 16 * x**2 * d**2 + 16 * d**4

    return (n(reducer_in) / n(outlet_in)) ** 0.25


def balanced_diameter_in(pipe: WellPipe, outlet_in: float, flow_ratio: float) -> float:
    """Solve d_n = d_v·β(d_n)·√(Q_n/Q_v) (equation 3), for a ratio below 1.

    Bisection, because repeated substitution barely moves in a long, narrow well.
    """
    low, high = 0.0, outlet_in
    for _ in range(60):
        trial = (low + high) / 2
        if trial < beta(pipe, outlet_in, trial) * reducer_diameter_in(outlet_in, flow_ratio):
            low = trial
        else:
            high = trial
    return (low + high) / 2


def sold_sizes_in() -> list[float]:
    return [size.nominal for size in threaded_steel()]


def size_to_fit_in(diameter_in: float, outlet_in: float) -> float | None:
    """The nearest sold size, the larger on a tie; None where that would be no reduction."""
    nearest = min(reversed(sold_sizes_in()), key=lambda size: abs(size - diameter_in))
    return nearest if nearest < outlet_in and diameter_in < outlet_in else None


def real_bore_mm(nominal_in: float) -> float:
    """Bore of threaded steel pipe. A size that is not sold takes its neighbours' ratio of bore to nominal size."""
    ratios = [size.bore_mm / size.nominal for size in threaded_steel()]
    return nominal_in * float(np.interp(nominal_in, sold_sizes_in(), ratios))


def jet_velocity_ms(flow_ls: float, outlet_in: float) -> float:
    return flow_ls / 1000 / (math.pi / 4 * (outlet_in * MM_PER_INCH / 1000) ** 2)


def froude_number(flow_ls: float, outlet_in: float) -> float:
    """v/√(g·d) of the outlet, if it ran full."""
    return jet_velocity_ms(flow_ls, outlet_in) / math.sqrt(GRAVITY * outlet_in * MM_PER_INCH / 1000)
