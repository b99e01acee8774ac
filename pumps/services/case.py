"""The typed input of one pump system. Its attributes are the public field names."""

from dataclasses import dataclass
from typing import Literal

from hydro_site.hydraulics.friction import GRAVITY

Method = Literal["nameplate", "needs_analysis"]
Remedy = Literal["variable_speed", "resize"]

WATER_DENSITY = 998.2
DAYS_PER_YEAR = 365
MAINS_FREQUENCY = 50
BEST_SHARE_OF_MAX_FLOW = 0.75


@dataclass(frozen=True, kw_only=True)
class PumpCase:
    """`units` identical systems of pump and motor. None means that a value was not given."""

    method: Method
    pump_type: str
    poles: int
    motor_power_kw: float
    motor_year: int
    flow_m3h: float
    head_m: float | None = None
    pressure_kpa: float | None = None
    stages: int = 1
    units: int = 1
    hours_per_year: float | None = None
    hours_per_day: float | None = None
    days_per_year: int | None = None
    speed_rpm: float | None = None
    water_density_kg_m3: float = WATER_DENSITY
    old_pump_efficiency_pct: float | None = None

    new_pump_efficiency_pct: float | None = None
    motor: Literal["keep", "replace"] | None = None
    new_motor_class: str | None = None
    new_motor_efficiency_pct: float | None = None
    new_motor_power_kw: float | None = None

    correction: Literal["flow", "pressure"] | None = None
    remedy: Remedy | None = None
    measured_power_kw: float | None = None
    required_flow_m3h: float | None = None
    static_pressure_kpa: float | None = None
    limiter_loss_kpa: float | None = None
    new_pressure_kpa: float | None = None
    shutoff_pressure_kpa: float | None = None
    best_efficiency_flow_m3h: float | None = None
    max_flow_m3h: float | None = None
    new_speed_rpm: float | None = None
    new_shutoff_pressure_kpa: float | None = None
    alternative_pump_efficiency_pct: float | None = None

    electricity_price_per_kwh: float | None = None
    investment: float | None = None

    @property
    def duty_pressure_kpa(self) -> float:
        """Δp, typed or as ρ·g·H."""
        if self.pressure_kpa is not None:
            return self.pressure_kpa
        assert self.head_m is not None
        return self.water_density_kg_m3 * GRAVITY * self.head_m / 1000

    def head_of(self, pressure_kpa: float) -> float:
        """H = Δp/(ρ·g), in metres."""
        return 1000 * pressure_kpa / (self.water_density_kg_m3 * GRAVITY)

    @property
    def yearly_hours(self) -> float:
        if self.hours_per_year is not None:
            return self.hours_per_year
        assert self.hours_per_day is not None
        return self.hours_per_day * (self.days_per_year or DAYS_PER_YEAR)

    @property
    def synchronous_speed_rpm(self) -> float:
        return 60 * MAINS_FREQUENCY / (self.poles / 2)

    @property
    def rated_speed_rpm(self) -> float:
        return self.speed_rpm or self.synchronous_speed_rpm

    @property
    def best_flow_m3h(self) -> float:
        """The old pump's flow at its best efficiency: typed, 75% of its largest flow (annex III), or the duty's."""
        if self.max_flow_m3h is not None:
            return BEST_SHARE_OF_MAX_FLOW * self.max_flow_m3h
        return self.best_efficiency_flow_m3h or self.flow_m3h
