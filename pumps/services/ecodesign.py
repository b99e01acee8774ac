"""A pump's least efficiency and its minimum efficiency index (MEI), by Regulation (EU) 547/2012."""

import math
from dataclasses import dataclass
from functools import cache

from hydro_site.hydraulics.catalogues import read_table
from pumps.services.case import PumpCase

END_SUCTION = ("ESOB", "ESCC", "ESCCi")
MULTISTAGE = ("MS-V", "MSS")
NOMINAL_SPEED_RPM = {2: 2900, 4: 1450}
LOWEST_MEI, LEGAL_MEI, BENCHMARK_MEI = 0.1, 0.4, 0.7
# Far outside its scope the formula falls to nothing and below.
LEAST_USABLE_PCT = 5


@dataclass(frozen=True)
class Rating:
    """The regulation's formula at one duty. `efficiency_pct` is that of MEI 0.4, whose constant is `c`."""

    flow_m3h: float
    head_m: float
    specific_speed: float
    x: float
    y: float
    nominal_speed_rpm: int
    c: float
    c_lowest: float
    efficiency_pct: float

    def mei(self, efficiency_pct: float) -> float:
        """The index of a pump of this efficiency, linear through the regulation's two constants.

        Beyond 0.1 and the benchmark of 0.7 the line says nothing, so the index is held there.
        """
        per_point = (LEGAL_MEI - LOWEST_MEI) / (self.c_lowest - self.c)
        return min(max(LEGAL_MEI + (efficiency_pct - self.efficiency_pct) * per_point, LOWEST_MEI), BENCHMARK_MEI)


@cache
def constant(pump_type: str, poles: int, mei: float = LEGAL_MEI) -> float | None:
    """C, or None for 6 and 8 poles and for multistage pumps at 1450 rpm."""
    wanted = (pump_type, NOMINAL_SPEED_RPM.get(poles), mei)
    for row in read_table("pumps", "pump_mei_constants.csv"):
        if (row["pump_type"], int(row["speed_rpm"]), float(row["mei"])) == wanted:
            return float(row["c"])
    return None


def specific_speed(speed_rpm: float, flow_m3h: float, head_m: float, stages: int) -> float:
    """n_s = n·√Q/(H/i)^¾, in min⁻¹, with Q in m³/s and i stages."""
    return speed_rpm * math.sqrt(flow_m3h / 3600) / (head_m / stages) ** 0.75


def rate(case: PumpCase, flow_m3h: float, pressure_kpa: float) -> Rating | None:
    """η = 88.59·x + 13.46·y − 11.48·x² − 0.85·y² − 0.38·x·y − C with x = ln n_s and y = ln Q, Q in m³/h (annex III).

    None where the regulation has no constant for the case's kind of pump, or the formula no usable value.
    """
    c, c_lowest = (constant(case.pump_type, case.poles, mei) for mei in (LEGAL_MEI, LOWEST_MEI))
    if c is None or c_lowest is None:
        return None
    head_m = case.head_of(pressure_kpa)
    speed = specific_speed(case.rated_speed_rpm, flow_m3h, head_m, case.stages)
    x, y = math.log(speed), math.log(flow_m3h)
    efficiency = 88.59 * x + 13.46 * y - 11.48 * x**2 - 0.85 * y**2 - 0.38 * x * y - c
    if efficiency < LEAST_USABLE_PCT:
        return None
    return Rating(flow_m3h, head_m, speed, x, y, NOMINAL_SPEED_RPM[case.poles], c, c_lowest, efficiency)


def outside_scope(case: PumpCase, rating: Rating) -> list[tuple[str, float, float]]:
    """Each bound of the regulation's scope that the duty breaks, as its name, the value and the bound."""
    lower: dict[str, tuple[float, float]] = {}
    upper: dict[str, tuple[float, float]] = {}
    if case.pump_type in END_SUCTION:
        lower = {"specific_speed": (rating.specific_speed, 6), "flow": (rating.flow_m3h, 6)}
        upper = {
            "specific_speed": (rating.specific_speed, 80),
            "head": (rating.head_m, 90 if rating.nominal_speed_rpm == 1450 else 140),
            "stages": (case.stages, 1),
        }
    else:
        lower = {"stages": (case.stages, 2)}
        if case.pump_type == "MS-V":
            upper = {"flow": (rating.flow_m3h, 100)}
    return [
        *((f"low_{name}", value, bound) for name, (value, bound) in lower.items() if value < bound),
        # A head typed at the bound comes back from kPa with a rounding error.
        *((f"high_{name}", value, bound) for name, (value, bound) in upper.items() if round(value, 9) > bound),
    ]
