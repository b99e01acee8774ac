"""The state of the gas, and the potential that drives its flow."""

from dataclasses import dataclass

import numpy as np

from gasnet.services.inputs import Floats
from hydro_site.hydraulics.friction import GRAVITY

GAS_CONSTANT_J_KMOL_K = 8314.462618
AIR_MOLAR_MASS_KG_KMOL = 28.96
STANDARD_PRESSURE_MBAR = 1013.25
STANDARD_TEMPERATURE_K = 288.15
ZERO_CELSIUS_K = 273.15
PA_PER_MBAR = 100.0
SECONDS_PER_HOUR = 3600.0


def air_pressure_mbar(elevation_m: Floats) -> Floats:
    """The standard atmosphere, 1013.25·(1 − 0.0065·h/288.15)^5.255, against which gauge pressures are read."""
    return STANDARD_PRESSURE_MBAR * (1 - 0.0065 * elevation_m / STANDARD_TEMPERATURE_K) ** 5.255


@dataclass(frozen=True)
class Gas:
    molar_mass_kg_kmol: float
    viscosity_cp: float
    compressibility: float
    temperature_k: float

    @property
    def constant(self) -> float:
        """R_G = R/M, in J/(kg·K)."""
        return GAS_CONSTANT_J_KMOL_K / self.molar_mass_kg_kmol

    @property
    def standard_density(self) -> float:
        """ρ_s = p_s/(R_G·T_s), in kg/m³: a standard cubic metre is ideal gas at 15 °C and 1013.25 mbar."""
        return STANDARD_PRESSURE_MBAR * PA_PER_MBAR / (self.constant * STANDARD_TEMPERATURE_K)

    @property
    def pressure_per_density(self) -> float:
        """p/ρ = z·R_G·T, in J/kg."""
        return self.compressibility * self.constant * self.temperature_k

    def column(self, elevation_m: Floats) -> Floats:
        """exp(g·h/(z·R_G·T)): the pressure at sea level over that at h, in gas at rest.

        The potential Φ = (p·column)², in mbar², is thus the same everywhere in gas at rest.
        """
        return np.exp(GRAVITY / self.pressure_per_density * elevation_m)

    def velocity_ms(self, flow_sm3h: Floats, absolute_mbar: Floats, bore_mm: Floats) -> Floats:
        """v = Q·(p_s/p)·(z·T/T_s)/A."""
        expansion = STANDARD_PRESSURE_MBAR * self.compressibility * self.temperature_k / STANDARD_TEMPERATURE_K
        return expansion / SECONDS_PER_HOUR / (np.pi / 4 / 1000**2) * flow_sm3h / (absolute_mbar * bore_mm**2)
