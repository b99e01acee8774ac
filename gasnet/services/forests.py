"""The routes by which every node is reached from a supply."""

from dataclasses import dataclass

import numpy as np

from gasnet.services.inputs import Floats, Indices
from gasnet.services.network import Network


@dataclass(frozen=True)
class Forest:
    """Each node's parent and the link from it, −1 at a supply. Links count the pipes first, then the regulators."""

    parent: Indices
    link: Indices
    distance: Floats


def shortest_forest(
    network: Network, forwards: Floats, backwards: Floats, regulators: Floats, roots: Indices | None = None
) -> Forest:
    """The cheapest way to each node from the roots, or from any fixed pressure, given each way's positive weight."""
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
    roots = network.sources if roots is None else roots
    distance, parent, _ = dijkstra(graph, indices=roots, return_predecessors=True, min_only=True)
    taken = np.flatnonzero((parent[heads] == tails) & (distance[tails] + weights <= distance[heads]))
    link = np.full(size, -1)
    link[heads[taken]] = links[taken]
    return Forest(np.maximum(parent, -1).astype(np.intp), link, distance)
