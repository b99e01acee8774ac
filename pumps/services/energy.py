"""Power, consumption and the creditable saving (PU-01, section 4)."""

from dataclasses import dataclass
from typing import Any

from pumps.services.case import PumpCase

MEASURE = "PU-01"
MEASURE_VERSION = "1.0 (11.2024)"
REDUCTION_FACTOR = 0.75
LONG_LIFE_FROM_KW = 20


@dataclass(frozen=True)
class Motor:
    """A motor at its rated power. `ie_class` is None where the efficiency was typed."""

    power_kw: float
    efficiency_pct: float
    ie_class: str | None


@dataclass(frozen=True)
class Duty:
    """A pump, its motor and any drive at one operating point."""

    flow_m3h: float
    pressure_kpa: float
    pump_efficiency_pct: float
    motor: Motor
    drive_efficiency_pct: float = 100.0

    @property
    def load_factor_pct(self) -> float:
        """τ = P_h/(η_P·P_m)."""
        shaft_kw = hydraulic_power_kw(self.flow_m3h, self.pressure_kpa) / (self.pump_efficiency_pct / 100)
        return 100 * shaft_kw / self.motor.power_kw

    @property
    def electric_power_kw(self) -> float:
        """Ė = P_h/(η_P·η_M·η_CF)."""
        overall = self.pump_efficiency_pct / 100 * self.motor.efficiency_pct / 100 * self.drive_efficiency_pct / 100
        return hydraulic_power_kw(self.flow_m3h, self.pressure_kpa) / overall


def hydraulic_power_kw(flow_m3h: float, pressure_kpa: float) -> float:
    """P_h = Δp·Q/3600 (4.2.1). Section 4.2.2 leaves out the 3600."""
    return pressure_kpa * flow_m3h / 3600


def lifetime_years(motor_power_kw: float) -> int:
    """The standard duration of the effect, N_s (assumption i)."""
    return 25 if motor_power_kw >= LONG_LIFE_FROM_KW else 15


def creditable_mwh(old_kwh_year: float, new_kwh_year: float, years: int) -> float:
    """ΔE_eco = (E_old − E_new)·f_eco·N_s/1000 (4.1)."""
    return (old_kwh_year - new_kwh_year) * REDUCTION_FACTOR * years / 1000


def consumption(case: PumpCase, old_kwh_year: float, new: Duty, years: int) -> dict[str, Any]:
    """The result's figures for the system after the works."""
    new_kwh_year = new.electric_power_kw * case.yearly_hours
    per_unit = creditable_mwh(old_kwh_year, new_kwh_year, years)
    return {
        "new_pump_efficiency_pct": new.pump_efficiency_pct,
        "drive_efficiency_pct": new.drive_efficiency_pct,
        "new_load_factor_pct": new.load_factor_pct,
        "new_power_kw": new.electric_power_kw,
        "new_energy_kwh_year": new_kwh_year,
        "saving_mwh_per_unit": per_unit,
        "saving_mwh": per_unit * case.units,
    }


def economics(saving_kwh_year: float, price_per_kwh: float | None, investment: float | None) -> dict[str, Any]:
    """The yearly saving in money and the simple payback. Neither is part of the measure, nor cut by its factor."""
    money = None if price_per_kwh is None else saving_kwh_year * price_per_kwh
    payback = investment / money if investment is not None and money is not None and money > 0 else None
    return {"cost_saving_per_year": money, "payback_years": payback}
