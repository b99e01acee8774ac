"""Named natural gases, and their blends with hydrogen."""

import math
from dataclasses import dataclass
from functools import cache

from hydro_site.hydraulics.catalogues import read_table

__all__ = ["METHANE", "Mixture", "mixture"]

HYDROGEN_SUMMATION_FACTOR = -0.01


@dataclass(frozen=True)
class Mixture:
    """At 15 °C and one atmosphere. The compressibility falls as the pressure rises, so this one overstates losses."""

    molar_mass_kg_kmol: float
    viscosity_cp: float
    compressibility: float
    net_calorific_value_mj_sm3: float


METHANE = Mixture(16.042, 0.0109, 0.998, 34.02)
"""The figures of the Verona report, which gives no calorific value."""


@cache
def _table() -> dict[str, Mixture]:
    columns = ("molar_mass_kg_kmol", "viscosity_cp", "z_1_atm", "net_mj_sm3")
    return {row["gas"]: Mixture(*(float(row[name]) for name in columns)) for row in read_table("gasnet", "gases.csv")}


def mixture(gas: str, hydrogen_percent: float = 0) -> Mixture:
    """The viscosity of a blend is by Wilke's rule, and its compressibility by summation factors, as in ISO 6976.

    >>> round(mixture("algerian", 20).molar_mass_kg_kmol, 2)
    15.03
    """
    if not hydrogen_percent:
        return METHANE if gas == "methane" else _table()[gas]
    base, hydrogen, share = _table()[gas], _table()["hydrogen"], hydrogen_percent / 100
    parts = ((1 - share, base), (share, hydrogen))

    def interaction(one: Mixture, other: Mixture) -> float:
        masses = one.molar_mass_kg_kmol / other.molar_mass_kg_kmol
        return (1 + math.sqrt(one.viscosity_cp / other.viscosity_cp) / masses**0.25) ** 2 / math.sqrt(8 * (1 + masses))

    summation = (1 - share) * math.sqrt(1 - base.compressibility) + share * HYDROGEN_SUMMATION_FACTOR
    return Mixture(
        round(sum(x * part.molar_mass_kg_kmol for x, part in parts), 3),
        round(
            sum(x * one.viscosity_cp / sum(y * interaction(one, other) for y, other in parts) for x, one in parts), 5
        ),
        round(1 - summation**2, 5),
        round(sum(x * part.net_calorific_value_mj_sm3 for x, part in parts), 2),
    )
