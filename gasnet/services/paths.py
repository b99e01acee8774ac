"""Routes from the supplies: the forest that reaches every node, and the path to the worst point."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from gasnet.services.inputs import Floats, Indices
from gasnet.services.model import Model
from gasnet.services.network import Network
from gasnet.services.readings import Readings
from gasnet.services.solver import State


@dataclass(frozen=True)
class Forest:
    """Each node's parent and the link from it, −1 at a supply. Links count the pipes first, then the regulators."""

    parent: Indices
    link: Indices
    distance: Floats


def shortest_forest(network: Network, forwards: Floats, backwards: Floats, regulators: Floats) -> Forest:
    """The cheapest way from a fixed pressure to each node, given positive weights for each way through a link."""
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import dijkstra

    size, pipes = network.node_count, np.arange(len(network.start))
    tails = np.concatenate([network.start, network.end, network.inlet])
    heads = np.concatenate([network.end, network.start, network.outlet])
    links = np.concatenate([pipes, pipes, len(pipes) + np.arange(len(network.inlet))])
    weights = np.concatenate([forwards, backwards, regulators])
    # Built by rows, because the other constructors would add up the weights of parallel pipes.
    order = np.argsort(tails, kind="stable")
    rows = np.concatenate([[0], np.bincount(tails, minlength=size).cumsum()])
    graph = csr_array((weights[order], heads[order].astype(np.int32), rows.astype(np.int32)), (size, size))
    distance, parent, _ = dijkstra(graph, indices=network.sources, return_predecessors=True, min_only=True)
    taken = np.flatnonzero((parent[heads] == tails) & (distance[tails] + weights <= distance[heads]))
    link = np.full(size, -1)
    link[heads[taken]] = links[taken]
    return Forest(np.maximum(parent, -1).astype(np.intp), link, distance)


def flow_forest(network: Network, state: State) -> Forest:
    """The routes that follow the largest flows."""

    def weight(flow_sm3h: Floats) -> Floats:
        return 1 / (np.maximum(flow_sm3h, 0) + 1e-4)

    return shortest_forest(
        network, weight(state.flow_sm3h), weight(-state.flow_sm3h), weight(state.regulator_flow_sm3h)
    )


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
    forest, nodes = flow_forest(network, state), [node]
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
