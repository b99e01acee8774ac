"""From the tables of a case to a network that can be solved, or to a refusal that says why not."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from gasnet.services import materials
from gasnet.services.faults import Faults, note
from gasnet.services.gas import ZERO_CELSIUS_K, Gas
from gasnet.services.inputs import Connections, Floats, GasCase, Mask, Nodes, Regulators, filled, given
from gasnet.services.network import Network
from gasnet.services.prices import PriceList, read_prices
from gasnet.services.service import Whole, in_service, rows_of
from gasnet.services.spurs import Spurs, find_spurs
from gasnet.services.spurs import simultaneity_for as simultaneity_for
from gasnet.services.spurs import simultaneity_table as simultaneity_table
from gasnet.services.tiers import SpeciesLimits, Tiers, find_tiers, read_overrides
from hydro_site.findings import Problem

MJ_PER_KWH = 3.6


@dataclass(frozen=True)
class Model:
    """A network with the names, users, limits and prices that the solver has no use for.

    It holds only what is in service. `whole` has the rest too, and is None if nothing is closed or disused.
    """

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
    spurs: Spurs | None = None
    whole: Whole | None = None

    def ids(self, element: str) -> Sequence[str]:
        return {"node": self.case.nodes.id, "pipe": self.case.pipes.id, "regulator": self.regulator_ids}[element]

    def name(self, element: str, index: int) -> str:
        return self.ids(element)[index]

    def row(self, element: str, index: int) -> int:
        """The element's row in the user's table, from 1."""
        return int(np.flatnonzero(self.whole.serving[element])[index] if self.whole else index) + 1

    def as_built(self) -> "Model":
        """With the closed and disused elements put back, for names and quantities. A disused node's tier is −1."""
        if (whole := self.whole) is None:
            return self
        chosen = whole.with_materials(self.materials)
        return replace(
            self,
            case=whole.case,
            network=replace(whole.network, bore_mm=chosen.bore_mm, roughness_mm=chosen.roughness_mm),
            regulator_ids=whole.case.regulators.id if whole.case.regulators else [],
            materials=chosen,
            tiers=replace(self.tiers, of_node=whole.widened("node", self.tiers.of_node, -1)),
            whole=None,
        )


def build(case: GasCase) -> Model:
    network, node_users, pipe_users, simultaneity, chosen, prices, overrides = _read(case)
    if whole := in_service(case, network, chosen, node_users, pipe_users):
        nodes, pipes = whole.serving["node"], whole.serving["pipe"]
        case, network, chosen = whole.serving_case(), network.part(nodes, pipes), rows_of(chosen, pipes)
        node_users, pipe_users = node_users[nodes], pipe_users[pipes]

    tiers, regulators = find_tiers(network, overrides, case.min_pressure_percent), case.regulators
    if regulators:
        rated = {"min_inlet_mbar": regulators.min_inlet_pressure_mbar, "max_flow_sm3h": regulators.max_flow_sm3h}
        typed: dict[str, Any] = {name: column for name, column in rated.items() if given(column) is not None}
        tiers = replace(tiers, bounds=replace(tiers.bounds, **typed))
    spurs = None
    if case.simultaneity is None:
        spurs = find_spurs(network, node_users, pipe_users, case.demand_per_user_sm3h, simultaneity)
    ids = case.nodes.id
    notes = note("zero_pressure_not_fixed", ids, filled(case.nodes.fixed_pressure_mbar, len(ids)) == 0)
    notes += note("elevation_blank", ids, blank_elevations(case.nodes))
    if not (network.demand_sm3h.any() or network.spread_sm3h.any()):
        notes += note("no_demand", ids)
    notes += chosen.notes + note("limits_unused", [str(number) for number in overrides if number not in tiers.species])
    names = regulators.id if regulators else []
    return Model(
        case,
        network,
        names,
        node_users,
        pipe_users,
        simultaneity,
        chosen,
        prices,
        tiers,
        overrides,
        notes,
        spurs,
        whole,
    )


def _read(case: GasCase) -> tuple[Network, Floats, Floats, float, materials.Materials, PriceList, SpeciesLimits]:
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
    fixed_mbar, one_way = _supplies(nodes, faults)
    faults.rows(
        "regulator_outlet_fixed",
        "regulators",
        "to",
        (fixed_mbar[outlet] > 0) & (outlet >= 0),
        lambda row: {"id": regulators.id[row], "node": regulators.end[row]},
    )
    if case.spare_capacity_node and case.spare_capacity_node not in node_rows:
        faults.add("unknown_spare_node", "spare_capacity_node", node=case.spare_capacity_node)
    overrides, prices = read_overrides(case.limits, faults), read_prices(case.prices, faults)
    faults.refuse()

    node_users, pipe_users = filled(nodes.users, node_count, 0), filled(pipes.users, pipe_count, 0)
    pipe_users += np.bincount(served, filled(connections.users, connection_count, 0), pipe_count)
    simultaneity = case.simultaneity
    if simultaneity is None:
        simultaneity = simultaneity_for(node_users.sum() + pipe_users.sum())
    per_user_sm3h = case.demand_per_user_sm3h * simultaneity
    demand = filled(nodes.demand_sm3h, node_count, 0) + node_users * per_user_sm3h
    demand += filled(nodes.power_kw, node_count, 0) * (MJ_PER_KWH / case.net_calorific_value_mj_sm3)
    spread = filled(pipes.distributed_demand_sm3h_m, pipe_count, 0) * pipes.length_m + pipe_users * per_user_sm3h
    spread += filled(pipes.demand_sm3h, pipe_count, 0)
    spread += np.bincount(served, filled(connections.demand_sm3h, connection_count, 0), pipe_count)
    network = Network(
        Gas(case.molar_mass_kg_kmol, case.viscosity_cp, case.compressibility, case.temperature_c + ZERO_CELSIUS_K),
        elevation_m=filled(nodes.elevation_m, node_count, 0),
        fixed_mbar=fixed_mbar,
        demand_sm3h=demand,
        start=start,
        end=end,
        length_m=np.asarray(pipes.length_m, dtype=float),
        bore_mm=chosen.bore_mm,
        roughness_mm=chosen.roughness_mm,
        spread_sm3h=np.where(np.abs(spread) > 1e-12, spread, 0),
        inlet=inlet,
        outlet=outlet,
        set_mbar=np.asarray(regulators.outlet_pressure_mbar, dtype=float),
        equivalent_length_m=given(pipes.equivalent_length_m),
        loss_coefficient=given(pipes.loss_coefficient),
        one_way=one_way,
    )
    return network, node_users, pipe_users, simultaneity, chosen, prices, overrides


def _supplies(nodes: Nodes, faults: Faults) -> tuple[Floats, Mask | None]:
    """The fixed pressures, NaN elsewhere, and which of them take no gas back."""
    typed, one_way = filled(nodes.fixed_pressure_mbar, len(nodes.id)), None
    fixed = typed > 0
    if not fixed.any():
        faults.add("no_supply", "nodes")
    faults.rows("not_positive", "nodes", "fixed_pressure_mbar", typed < 0, lambda row: {"id": nodes.id[row]})
    if nodes.supply is not None and any(nodes.supply):
        kinds = np.array(nodes.supply)
        unheld = (kinds != "") & ~fixed
        faults.rows("supply_without_pressure", "nodes", "supply", unheld, lambda row: {"id": nodes.id[row]})
        one_way = kinds == "one_way" if "one_way" in nodes.supply else None
    return np.where(fixed, typed, np.nan), one_way


def blank_elevations(nodes: Nodes) -> Mask:
    """The nodes with no elevation, where others have one."""
    elevation = filled(nodes.elevation_m, len(nodes.id))
    return np.isnan(elevation) & (np.abs(elevation) > 0).any()


def suspects(model: Model) -> list[Problem]:
    """What may be the real cause of a lack of pressure: a node left at 0 m among others at 100 m loses 5 mbar."""
    from gasnet.services.doubts import likely_causes

    return likely_causes(model)
