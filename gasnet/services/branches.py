"""A network as its core and the branches that hang on it, whose flows follow from their demand alone."""

from dataclasses import dataclass, replace

import numpy as np

from gasnet.services.inputs import Floats, Indices, Mask
from gasnet.services.network import Network
from gasnet.services.pipe_law import PipeLaw


def law_of(network: Network, pipes: Indices) -> PipeLaw:
    """The law of these pipes alone, in a time that does not depend on the network's size. A pipe may repeat."""
    names = "start", "end", "length_m", "bore_mm", "roughness_mm", "spread_sm3h"
    columns = {name: getattr(network, name) for name in (*names, "equivalent_length_m", "loss_coefficient")}
    chosen = replace(network, **{name: each[pipes] for name, each in columns.items() if each is not None})
    vars(chosen)["column"] = network.column
    return PipeLaw(chosen)


@dataclass(frozen=True)
class Cut:
    """The branches with one of their pipes shut: each node's potential below its root's, and each pipe's flow.

    Both are NaN in what is cut off. The flows of the core's pipes mean nothing.
    """

    drop: Floats
    flow_sm3h: Floats


class Branches:
    """The core has the loops, supplies and regulators, and the pipes between them. It bears its branches' demand.

    `root` is the node of the core on which each node hangs, by its number in the core. The branches' `pipes` are in
    depth-first order, so all that lies beyond the one at `place` is at `place : last[place]`, and so are the `nodes`
    that they lead to. `carried_sm3h` is what enters each.
    """

    def __init__(self, network: Network) -> None:
        self.network = network
        leaves, parent, feeder = _strip(network)
        size, load = [1] * network.node_count, network.load_sm3h.tolist()
        for node in leaves:
            size[parent[node]] += size[node]
            load[parent[node]] += load[node]
        self.core_nodes: Mask = np.array(feeder) < 0
        root, place, vacant = (np.cumsum(self.core_nodes) - 1).tolist(), [0] * len(size), [0] * len(size)
        taken = 0
        for node in np.flatnonzero(self.core_nodes).tolist():
            vacant[node], taken = taken, taken + size[node] - 1
        for node in reversed(leaves):
            above = parent[node]
            root[node], place[node], vacant[node] = root[above], vacant[above], vacant[above] + 1
            vacant[above] += size[node]

        self.root, beyond = np.array(root), np.array(load, dtype=float)
        self.nodes = np.array(sorted(leaves, key=place.__getitem__), dtype=np.intp)
        self.pipes = np.array(feeder)[self.nodes]
        self.last = np.arange(len(leaves)) + np.array(size)[self.nodes]
        self.carried_sm3h = beyond[self.nodes] + network.spread_sm3h[self.pipes] / 2
        self.core_pipes: Mask = self.core_nodes[network.start] & self.core_nodes[network.end]
        core = network.part(self.core_nodes, self.core_pipes)
        hanging = self.core_nodes[np.array(parent)[self.nodes]]
        borne = core.total(self.root[self.nodes[hanging]], self.carried_sm3h[hanging])
        self.core = replace(core, demand_sm3h=core.demand_sm3h + borne)

        self._outwards = np.where(network.end[self.pipes] == self.nodes, 1.0, -1.0)
        flow = np.zeros(len(network.start))
        flow[self.pipes] = self._outwards * beyond[self.nodes]
        self._loss = law_of(network, self.pipes).loss(flow[self.pipes])[0]
        self.uncut = Cut(self._drops(np.arange(len(leaves)), self._loss), flow)

    def cuts(self, places: Indices) -> list[Cut]:
        """Each of these pipes shut in turn. Only the pipes on the way to it change their flow."""
        which, way = np.nonzero((np.arange(len(self.pipes)) < places[:, None]) & (places[:, None] < self.last))
        flows = self.uncut.flow_sm3h[self.pipes[way]] - self._outwards[way] * self.carried_sm3h[places[which]]
        added = law_of(self.network, self.pipes[way]).loss(flows)[0] - self._loss[way]
        bounds, found = np.searchsorted(which, np.arange(len(places) + 1)).tolist(), []
        for number, place in enumerate(places.tolist()):
            own, lost = slice(*bounds[number : number + 2]), slice(place, self.last[place])
            drop, flow = self.uncut.drop + self._drops(way[own], added[own]), self.uncut.flow_sm3h.copy()
            flow[self.pipes[way[own]]] = flows[own]
            drop[self.nodes[lost]] = flow[self.pipes[lost]] = np.nan
            found.append(Cut(drop, flow))
        return found

    def _drops(self, places: Indices, loss: Floats) -> Floats:
        """For each node, the sum of those of these losses that lie on the way to it."""
        loss = loss * self._outwards[places]
        steps = np.zeros(len(self.pipes) + 1)
        steps[places] = loss
        np.subtract.at(steps, self.last[places], loss)
        drop = np.zeros(self.network.node_count)
        drop[self.nodes] = steps[:-1].cumsum()
        return drop


def _strip(network: Network) -> tuple[list[int], list[int], list[int]]:
    """The branches' nodes from the tips inwards; and for every node its parent and the pipe from it, or −1."""
    count, ends = network.node_count, np.concatenate([network.start, network.end])
    links = np.bincount(ends, minlength=count)
    links[np.concatenate([network.sources, network.inlet, network.outlet])] += 2
    # Once a node has one pipe left, the sum of its pipes' numbers is that pipe's.
    sums = network.total(ends, np.tile(np.arange(len(network.start), dtype=float), 2)).astype(np.intp).tolist()
    both, left = (network.start + network.end).tolist(), links.tolist()
    leaves, parent, feeder = np.flatnonzero(links == 1).tolist(), [-1] * count, [-1] * count
    for node in leaves:
        pipe = feeder[node] = sums[node]
        above = parent[node] = both[pipe] - node
        sums[above] -= pipe
        left[above] -= 1
        if left[above] == 1:
            leaves.append(above)
    return leaves, parent, feeder
