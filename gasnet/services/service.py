"""What is in service: closed pipes, and the disused parts that no supply reaches, are left out of the solution."""

from dataclasses import dataclass, replace
from itertools import compress
from typing import Any, TypeVar

import numpy as np

from gasnet.services.faults import Faults
from gasnet.services.inputs import Floats, GasCase, Mask, filled
from gasnet.services.materials import Materials
from gasnet.services.network import Network

__all__ = ["Whole", "in_service", "rows_of"]

Columns = TypeVar("Columns")
_NOT_BY_ROW = {"design_bores_mm", "design_sizes", "notes"}


def rows_of(table: Columns, kept: Mask) -> Columns:
    """A table held by column, with only the marked rows."""
    columns = {
        name: column[kept] if isinstance(column, np.ndarray) else list(compress(column, kept.tolist()))
        for name, column in vars(table).items()
        if column is not None and name not in _NOT_BY_ROW
    }
    return replace(table, **columns)  # type: ignore[type-var]


@dataclass(frozen=True)
class Whole:
    """The case as it was given. `serving` marks, by kind of element, those that are solved."""

    case: GasCase
    network: Network
    materials: Materials
    closed: Mask
    serving: dict[str, Mask]

    def serving_case(self) -> GasCase:
        case, serving = self.case, self.serving
        return replace(
            case,
            nodes=rows_of(case.nodes, serving["node"]),
            pipes=rows_of(case.pipes, serving["pipe"]),
            regulators=case.regulators and rows_of(case.regulators, serving["regulator"]),
        )

    def widened(self, element: str, values: Any, rest: Any) -> Any:
        """The values of the elements in service, in their places among all, and `rest` in the others'."""
        wide = np.empty(len(self.serving[element]), values.dtype if isinstance(values, np.ndarray) else object)
        wide[:] = rest
        wide[self.serving[element]] = values
        return wide

    def with_materials(self, chosen: Materials) -> Materials:
        """All the pipes, those in service as the sizing left them."""
        given, label = self.materials, chosen.label
        return replace(
            given,
            bore_mm=self.widened("pipe", chosen.bore_mm, given.bore_mm),
            roughness_mm=self.widened("pipe", chosen.roughness_mm, given.roughness_mm),
            size=self.widened("pipe", chosen.size, given.size).tolist(),
            label=label and self.widened("pipe", label, given.label or "").tolist(),
        )


def in_service(
    case: GasCase, network: Network, materials: Materials, node_users: Floats, pipe_users: Floats
) -> Whole | None:
    """None if everything is. Demand that no supply reaches is refused."""
    closed = filled(case.pipes.closed, len(network.start), 0) > 0
    opened = network.part(np.ones(network.node_count, bool), ~closed) if closed.any() else network
    fed = opened.fed()
    if fed.all() and not closed.any():
        return None
    pipes, ids, faults = ~closed & fed[network.start], case.pipes.id, Faults()
    delivers = (network.spread_sm3h != 0) | (pipe_users > 0)
    faults.rows("closed_with_demand", "pipes", "closed", closed & delivers, lambda row: {"id": ids[row]})
    loaded = (network.demand_sm3h != 0) | (node_users > 0)
    loaded[network.start[delivers & ~closed]] = True
    _name_unfed(opened, ~fed & np.isin(opened.zone, opened.zone[loaded]), case, closed, network, faults)
    faults.refuse()
    if not pipes.any():
        faults.add("no_pipe_in_service", "pipes")
    unsized = ~pipes & np.isnan(materials.bore_mm)
    faults.rows("idle_without_bore", "pipes", "size", unsized, lambda row: {"id": ids[row]})
    if case.spare_capacity_node and not fed[list(case.nodes.id).index(case.spare_capacity_node)]:
        faults.add("idle_spare_node", "spare_capacity_node", node=case.spare_capacity_node)
    faults.refuse()
    return Whole(case, network, materials, closed, {"node": fed, "pipe": pipes, "regulator": fed[network.inlet]})


def _name_unfed(opened: Network, unfed: Mask, case: GasCase, closed: Mask, whole: Network, faults: Faults) -> None:
    """One problem for each part with demand and no supply, at its first node, with the closed pipes that touch it."""

    def members(row: int) -> dict[str, Any]:
        inside = opened.zone == opened.zone[row]
        part, shut = np.flatnonzero(inside), np.flatnonzero(closed & (inside[whole.start] != inside[whole.end]))
        found = {"ids": [case.nodes.id[node] for node in part[:10]], "count": len(part)}
        return found | ({"closed": [case.pipes.id[pipe] for pipe in shut[:10]]} if shut.size else {})

    nodes = np.flatnonzero(unfed)
    firsts = nodes[np.unique(opened.zone[nodes], return_index=True)[1]]
    faults.rows("unfed_part", "nodes", "id", sorted(firsts.tolist()), members)
