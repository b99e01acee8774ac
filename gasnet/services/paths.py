"""The routes that the gas takes, and the path to the worst point."""

from typing import Any

import numpy as np

from gasnet.services.forests import Forest, shortest_forest
from gasnet.services.inputs import Floats, Indices
from gasnet.services.model import Model
from gasnet.services.network import Network
from gasnet.services.readings import Readings
from gasnet.services.solver import State, absorbing


def flow_forest(network: Network, state: State, roots: Indices | None = None) -> Forest:
    """The routes that follow the largest flows."""

    def weight(flow_sm3h: Floats) -> Floats:
        return 1 / (np.maximum(flow_sm3h, 0) + 1e-4)

    return shortest_forest(
        network, weight(state.flow_sm3h), weight(-state.flow_sm3h), weight(state.regulator_flow_sm3h), roots
    )


def _forest_reaching(network: Network, state: State, node: int) -> Forest:
    """Rooted at the fixed pressures that supply gas, unless only one that absorbs it leads to the node."""
    network = network.without_supplies(state.shut)
    roots = network.sources[~absorbing(network, state)]
    if roots.size and np.isfinite((forest := flow_forest(network, state, roots)).distance[node]):
        return forest
    return flow_forest(network, state)


def worst_path(model: Model, state: State, readings: Readings) -> list[dict[str, Any]]:
    """From a supply, along the gas, to the point with the least pressure to spare. That may be inside a pipe."""
    network, limit, pressure = model.network, model.tiers.bounds.min_mbar, readings.pressure_mbar
    spare = pressure - limit
    spare_inside = np.fmin(readings.turn_mbar - limit[network.start], np.inf)
    node, pipe = int(spare.argmin()), int(spare_inside.argmin())
    inside = spare_inside[pipe] < spare[node]
    if inside:
        forwards = state.flow_sm3h[pipe] >= 0
        node = int(network.start[pipe] if forwards else network.end[pipe])
    forest, nodes = _forest_reaching(network, state, node), [node]
    while (node := forest.parent.item(node)) >= 0:
        nodes.append(node)
    nodes.reverse()
    links, pipe_count = forest.link[nodes], len(network.start)
    in_pipe = (links >= 0) & (links < pipe_count)
    distance = np.cumsum(np.where(in_pipe, network.length_m[links * in_pipe], 0))
    columns = (links, distance, network.elevation_m[nodes], pressure[nodes], limit[nodes])
    node_ids, pipe_ids, regulator_ids = model.case.nodes.id, model.case.pipes.id, model.regulator_ids
    path = [
        {
            "node": node_ids[node],
            "link": None if link < 0 else pipe_ids[link] if link < pipe_count else regulator_ids[link - pipe_count],
            "link_kind": None if link < 0 else "pipe" if link < pipe_count else "regulator",
            "distance_m": along,
            "elevation_m": elevation,
            "pressure_mbar": gauge,
            "min_pressure_limit_mbar": least,
        }
        for node, link, along, elevation, gauge, least in zip(nodes, *(c.tolist() for c in columns), strict=True)
    ]
    if inside:
        share, ends = readings.turn_share[pipe], network.elevation_m[[network.start[pipe], network.end[pipe]]]
        point = {
            "node": None,
            "link": pipe_ids[pipe],
            "link_kind": "pipe",
            "distance_m": float(distance[-1] + network.length_m[pipe] * (share if forwards else 1 - share)),
            "elevation_m": float(np.interp(share, (0, 1), ends)),
            "pressure_mbar": float(readings.turn_mbar[pipe]),
        }
        path.append(path[-1] | point)
    return path
