"""Pressure tiers, their species and the limits that each is held to."""

from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from gasnet.services.faults import Faults
from gasnet.services.inputs import Floats, GasCase, Indices, Limits, Mask, filled
from gasnet.services.network import Network
from hydro_site.hydraulics.catalogues import read_table

LIMIT_COLUMNS = ("min_pressure_mbar", "max_pressure_mbar", "max_velocity_ms")
LOW_PRESSURE = 7
SpeciesLimits = dict[int, dict[str, float]]


@cache
def default_limits() -> SpeciesLimits:
    """By species, from the 7th to the 1st. The highest pressure is the species' own bound (DM 16 April 2008)."""
    rows = read_table("gasnet", "species.csv")
    return {int(row["species"]): {name: float(row[name]) for name in LIMIT_COLUMNS} for row in rows}


def species_of(pressure_mbar: float) -> int:
    return next(number for number, limits in default_limits().items() if pressure_mbar <= limits["max_pressure_mbar"])


def read_overrides(table: Limits | None, faults: Faults) -> SpeciesLimits:
    if table is None:
        return {}
    overrides: SpeciesLimits = {}
    columns = {name: filled(getattr(table, name), len(table.species)) for name in LIMIT_COLUMNS}
    for row, species in enumerate(table.species.tolist()):
        given = {name: float(values[row]) for name, values in columns.items() if not np.isnan(values[row])}
        code, column = "", "species"
        if np.isnan(species):
            code = "blank_cell"
        elif species not in default_limits():
            code = "unknown_species"
        elif species in overrides:
            code = "duplicate_species"
        else:
            overrides[int(species)] = given
            merged = default_limits()[species] | given
            if merged["min_pressure_mbar"] > merged["max_pressure_mbar"]:
                code, column = "limits_crossed", "min_pressure_mbar"
            elif merged["max_velocity_ms"] <= 0:
                code, column = "not_positive", "max_velocity_ms"
        if code:
            details = {"id" if code == "not_positive" else "species": f"{species:g}"}
            faults.rows(code, "limits", column, [row], lambda _, details=details: details)  # type: ignore[misc]
    return overrides


@dataclass(frozen=True)
class Bounds:
    """The limits at each node; a pipe has those of its nodes. The last two are by regulator, NaN where it has none."""

    min_mbar: Floats
    max_mbar: Floats
    velocity_ms: Floats
    min_inlet_mbar: Floats | None = None
    max_flow_sm3h: Floats | None = None

    def copies(self, count: int) -> "Bounds":
        return replace(self, **{name: np.tile(each, count) for name, each in vars(self).items() if each is not None})

    def part(self, nodes: Mask, regulators: Mask) -> "Bounds":
        rated = (None if each is None else each[regulators] for each in (self.min_inlet_mbar, self.max_flow_sm3h))
        return Bounds(self.min_mbar[nodes], self.max_mbar[nodes], self.velocity_ms[nodes], *rated)


@dataclass(frozen=True)
class Tiers:
    """Parts that only regulators join, from the highest pressure down. All but `of_node` and `bounds` are by tier."""

    of_node: Indices
    supply_node: Indices
    supply_mbar: Floats
    species: list[int]
    limits: list[dict[str, float]]
    bounds: Bounds


def find_tiers(
    network: Network, overrides: SpeciesLimits, min_pressure_percent: float = GasCase.min_pressure_percent
) -> Tiers:
    """A tier's species is that of the highest pressure at which it is supplied."""
    supplies, pressure = network.supplies
    order = np.argsort(-pressure, kind="stable")
    highest = order[np.sort(np.unique(network.zone[supplies[order]], return_index=True)[1])]
    tier_of_zone = np.argsort(network.zone[supplies[highest]])
    of_node = tier_of_zone[network.zone]
    species = [species_of(value) for value in pressure[highest].tolist()]
    limits = [
        _usual_limits(number, supply_mbar * min_pressure_percent / 100) | overrides.get(number, {})
        for number, supply_mbar in zip(species, pressure[highest].tolist(), strict=True)
    ]
    bounds = Bounds(*(np.array([tier[name] for tier in limits])[of_node] for name in LIMIT_COLUMNS))
    return Tiers(of_node, supplies[highest], pressure[highest], species, limits, bounds)


def _usual_limits(species: int, share_mbar: float) -> dict[str, float]:
    """Near its end, a medium-pressure main loses its pressure very fast: a share of the supply keeps a reserve."""
    limits = default_limits()[species]
    if species == LOW_PRESSURE:
        return limits
    return limits | {"min_pressure_mbar": max(limits["min_pressure_mbar"], round(share_mbar, 6))}
