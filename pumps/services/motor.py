"""Efficiency of motors and of variable-speed drives, in percent."""

import math
from functools import cache

from hydro_site.hydraulics.catalogues import read_table

CLASSES = ("IE1", "IE2", "IE3", "IE4")
MIN_POWER_KW = 0.12
MAX_POWER_KW = 75
SMALL_UP_TO_KW = 0.55
LARGE_FROM_KW = 0.75
_FIRST_YEARS = ((2016, "IE4"), (2008, "IE3"), (1999, "IE2"))


def class_of_year(year: int) -> str:
    """PU-01, table 1. It lists 2008 and 2016 in two classes each: the higher one is taken, which claims less."""
    return next((name for first, name in _FIRST_YEARS if year >= first), "IE1")


@cache
def _polynomials(ie_class: str, poles: int) -> list[tuple[float, ...]]:
    found = [
        r
        for r in read_table("pumps", "motor_interpolation.csv")
        if (r["ie_class"], int(r["poles"])) == (ie_class, poles)
    ]
    return [tuple(float(row[key]) for key in "abcd") for row in sorted(found, key=lambda row: float(row["p_min_kw"]))]


def coefficients(ie_class: str, poles: int, power_kw: float) -> tuple[float, ...] | None:
    """a, b, c and d of `efficiency_pct`; None between 0.55 and 0.75 kW, where neither polynomial applies."""
    small, large = _polynomials(ie_class, poles)
    return small if power_kw <= SMALL_UP_TO_KW else large if power_kw >= LARGE_FROM_KW else None


def efficiency_pct(ie_class: str, poles: int, power_kw: float) -> float:
    """η = a·L³ + b·L² + c·L + d with L = log₁₀(P/kW), linear from 0.55 to 0.75 kW (Regulation (EU) 2019/1781)."""
    if polynomial := coefficients(ie_class, poles, power_kw):
        a, b, c, d = polynomial
        log = math.log10(power_kw)
        return a * log**3 + b * log**2 + c * log + d
    low, high = (efficiency_pct(ie_class, poles, edge) for edge in (SMALL_UP_TO_KW, LARGE_FROM_KW))
    return low + (high - low) * (power_kw - SMALL_UP_TO_KW) / (LARGE_FROM_KW - SMALL_UP_TO_KW)


def working(ie_class: str, poles: int, power_kw: float) -> dict[str, object]:
    """The figures that `efficiency_pct` works from: a polynomial, or the two ends of the straight stretch."""
    if polynomial := coefficients(ie_class, poles, power_kw):
        return {**dict(zip("abcd", polynomial, strict=True)), "log_power": math.log10(power_kw)}
    return {
        "low_pct": efficiency_pct(ie_class, poles, SMALL_UP_TO_KW),
        "high_pct": efficiency_pct(ie_class, poles, LARGE_FROM_KW),
    }


def drive_efficiency_pct(motor_power_kw: float) -> float:
    """η_CF = 0.79 + 0.22·(1 − 1/log₁₀(40·P)), P the motor's rated power in kW (PU-01, 4.2.2)."""
    return 100 * (0.79 + 0.22 * (1 - 1 / math.log10(40 * motor_power_kw)))
