"""The system, pump and efficiency curves of PU-01's annexes I to III. Flows are in m³/h and pressures in kPa."""

import math
from dataclasses import dataclass
from typing import Self

# With this shut-off pressure a pump's pressure and efficiency both reach zero at twice its best flow.
SHUTOFF_RATIO = 4 / 3


@dataclass(frozen=True)
class PressureCurve:
    """Δp = a·Q² + c: a system's curve (annex I) or a pump's (annex II)."""

    a: float
    c: float

    @classmethod
    def through(cls, zero_flow_kpa: float, flow_m3h: float, pressure_kpa: float) -> Self:
        """a = (Δp − Δp₀)/Q² and c = Δp₀."""
        return cls((pressure_kpa - zero_flow_kpa) / flow_m3h**2, zero_flow_kpa)

    def at(self, flow_m3h: float) -> float:
        return self.a * flow_m3h**2 + self.c

    def at_speed(self, ratio: float) -> "PressureCurve":
        """The affinity laws, Q ∝ n and Δp ∝ n², turn a pump's curve into Δp = a·Q² + c·r²."""
        return PressureCurve(self.a, self.c * ratio**2)

    def speed_ratio(self, flow_m3h: float, pressure_kpa: float) -> float:
        """The share of its rated speed at which a pump meets a duty: r = √((Δp − a·Q²)/c)."""
        return math.sqrt((pressure_kpa - self.a * flow_m3h**2) / self.c)

    def crossing_m3h(self, system: "PressureCurve") -> float:
        """The flow at which a pump runs on a system: Q = √((c_p − c_k)/(a_k − a_p))."""
        return math.sqrt((self.c - system.c) / (system.a - self.a))


@dataclass(frozen=True)
class EfficiencyCurve:
    """η = a·Q² + b·Q, in percent (annex III)."""

    a: float
    b: float

    @classmethod
    def peaking_at(cls, flow_m3h: float, efficiency_pct: float) -> Self:
        """a = −η/Q² and b = 2·η/Q. The annex prints b with a minus, which would make every efficiency negative."""
        return cls(-efficiency_pct / flow_m3h**2, 2 * efficiency_pct / flow_m3h)

    def at(self, flow_m3h: float) -> float:
        return self.a * flow_m3h**2 + self.b * flow_m3h

    def at_speed(self, ratio: float) -> "EfficiencyCurve":
        """By the affinity laws a slowed pump has at Q the efficiency that it had at Q/r."""
        return EfficiencyCurve(self.a / ratio**2, self.b / ratio)
