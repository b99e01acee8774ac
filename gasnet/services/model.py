"""From the tables of a case to a network that can be solved, or to a refusal that says why not."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np

from gasnet.services import materials
from gasnet.services.faults import Faults, note
from gasnet.services.gas import ZERO_CELSIUS_K, Gas
from gasnet.services.inputs import Connections, Floats, GasCase, Mask, Nodes, Regulators, filled
from gasnet.services.network import Network
from gasnet.services.prices import PriceList, read_prices
from gasnet.services.tiers import SpeciesLimits, Tiers, find_tiers, read_overrides
from hydro_site.findings import Problem
from hydro_site.hydraulics.catalogues import read_table


@dataclass(frozen=True)
class Model:
    """A network with the names, users, limits and prices that the solver has no use for."""

    case: GasCase
    network: Network
    regulator_ids: Sequence[str]
    node_users: Floats
    pipe_users: Floats
    simultaneity: float
    materials: materials.Materials
    prices: PriceList
    tiers: Tiers
    overrides: SpeciesLimits
    notes: list[dict[str, Any]]

    def name(self, element: str, index: int) -> str:
        return {"node": self.case.nodes.id, "pipe": self.case.pipes.id, "regulator": self.regulator_ids}[element][index]


@cache
def simultaneity_table() -> tuple[tuple[int, float], ...]:
    return tuple((int(row["users"]), float(row["factor"])) for row in read_table("gasnet", "simultaneity.csv"))


def simultaneity_for(users: float) -> float:
    """The Verona report's factor for a number of households, interpolated linearly; 0.640 above 1,000."""
    counts, factors = zip(*simultaneity_table(), strict=True)
    return float(np.interp(users, counts, factors))


def build(case: GasCase) -> Model:
    nodes, pipes, faults = case.nodes, case.pipes, Faults()
    connections = case.connections or Connections([], [])
    regulators = case.regulators or Regulators([], [], [], np.empty(0))
    node_count, pipe_count, connection_count = len(nodes.id), len(pipes.id), len(connections.id)
    for field, count in (("nodes", node_count), ("pipes", pipe_count)):
        if not count:
            faults.add("empty_table", field)
    faults.refuse()

    node_rows = dict(zip(nodes.id, range(node_count), strict=True))
    if len(node_rows) < node_count or "" in node_rows:
        faults.unique("nodes", nodes.id)
    start, end = faults.links("pipes", pipes.id, pipes.start, pipes.end, node_rows)
    faults.positive("pipes", "length_m", pipes.id, pipes.length_m)
    chosen = materials.resolve(case, faults)
    faults.unique("connections", connections.id)
    pipe_rows = dict(zip(pipes.id, range(pipe_count), strict=True)) if connection_count else {}
    served = faults.look_up("connections", "pipe", connections.id, connections.pipe, "pipe", pipe_rows)
    inlet, outlet = faults.links("regulators", regulators.id, regulators.start, regulators.end, node_rows)
    faults.positive("regulators", "outlet_pressure_mbar", regulators.id, regulators.outlet_pressure_mbar)
    typed_pressure = filled(nodes.fixed_pressure_mbar, node_count)
    fixed = typed_pressure > 0
    if not fixed.any():
        faults.add("no_supply", "nodes")
    negative = typed_pressure < 0
    faults.rows("not_positive", "nodes", "fixed_pressure_mbar", negative, lambda row: {"id": nodes.id[row]})
    faults.rows(
        "regulator_outlet_fixed",
        "regulators",
        "to",
        fixed[outlet] & (outlet >= 0),
        lambda row: {"id": regulators.id[row], "node": regulators.end[row]},
    )
    if case.spare_capacity_node and case.spare_capacity_node not in node_rows:
        faults.add("unknown_spare_node", "spare_capacity_node", node=case.spare_capacity_node)
    overrides, prices = read_overrides(case.limits, faults), read_prices(case.prices, faults)
    faults.refuse()

    node_users = filled(nodes.users, node_count, 0)
    pipe_users = np.bincount(served, filled(connections.users, connection_count, 0), pipe_count).astype(float)
    simultaneity = case.simultaneity
    if simultaneity is None:
        simultaneity = simultaneity_for(node_users.sum() + pipe_users.sum())
    per_user_sm3h = case.demand_per_user_sm3h * simultaneity
    spread = filled(pipes.distributed_demand_sm3h_m, pipe_count, 0) * pipes.length_m + pipe_users * per_user_sm3h
    spread += filled(pipes.demand_sm3h, pipe_count, 0)
    spread += np.bincount(served, filled(connections.demand_sm3h, connection_count, 0), pipe_count)
    network = Network(
        Gas(case.molar_mass_kg_kmol, case.viscosity_cp, case.compressibility, case.temperature_c + ZERO_CELSIUS_K),
        elevation_m=filled(nodes.elevation_m, node_count, 0),
        fixed_mbar=np.where(fixed, typed_pressure, np.nan),
        demand_sm3h=filled(nodes.demand_sm3h, node_count, 0) + node_users * per_user_sm3h,
        start=start,
        end=end,
        length_m=np.asarray(pipes.length_m, dtype=float),
        bore_mm=chosen.bore_mm,
        roughness_mm=chosen.roughness_mm,
        spread_sm3h=np.where(np.abs(spread) > 1e-12, spread, 0),
        inlet=inlet,
        outlet=outlet,
        set_mbar=np.asarray(regulators.outlet_pressure_mbar, dtype=float),
    )
    _refuse_unfed(network, nodes.id)

    tiers = find_tiers(network, overrides)
    notes = note("zero_pressure_not_fixed", nodes.id, typed_pressure == 0)
    notes += note("elevation_blank", nodes.id, _blank_elevations(nodes))
    if not (network.demand_sm3h.any() or network.spread_sm3h.any()):
        notes += note("no_demand", nodes.id)
    notes += chosen.notes + note("limits_unused", [str(number) for number in overrides if number not in tiers.species])
    return Model(
        case, network, regulators.id, node_users, pipe_users, simultaneity, chosen, prices, tiers, overrides, notes
    )


def _blank_elevations(nodes: Nodes) -> Mask:
    """The nodes with no elevation, where others have one."""
    elevation = filled(nodes.elevation_m, len(nodes.id))
    return np.isnan(elevation) & (np.abs(elevation) > 0).any()


def suspects(model: Model) -> list[Problem]:
    """What may be the real cause of a lack of pressure: a node left at 0 m among others at 100 m loses 5 mbar."""
    faults, nodes = Faults(), model.case.nodes
    faults.rows("elevation_suspect", "nodes", "elevation_m", _blank_elevations(nodes), lambda row: {})
    return faults.problems


def _refuse_unfed(network: Network, ids: Sequence[str]) -> None:
    """One problem for each part with no supply, at its first node."""
    unfed = np.flatnonzero(~network.fed())
    if not unfed.size:
        return

    def members(row: int) -> dict[str, Any]:
        part = np.flatnonzero(network.zone == network.zone[row])
        return {"ids": [ids[node] for node in part[:10]], "count": len(part)}

    faults, firsts = Faults(), unfed[np.unique(network.zone[unfed], return_index=True)[1]]
    faults.rows("unfed_part", "nodes", "id", sorted(firsts.tolist()), members)
    faults.refuse()
