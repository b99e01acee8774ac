"""The parts of a network that hang on one node: single pipes on no loop, and groups of loops."""

from dataclasses import dataclass

import numpy as np

from gasnet.services.inputs import Floats, Indices, Mask
from gasnet.services.network import Network

__all__ = ["Blocks", "find_blocks"]


@dataclass(frozen=True)
class Blocks:
    """The biconnected components of the network, with every fixed pressure joined to one imaginary root.

    A block is fed only through its `head` node, which belongs to its `parent` block. Both are −1 for a block at the
    root. A block's number is lower than its parent's. Links count the pipes first, then the regulators.
    """

    of_node: Indices
    of_link: Indices
    head: Indices
    parent: Indices

    @property
    def is_single(self) -> Mask:
        """The blocks that are one link, and so the only way to all that lies beyond."""
        return (np.bincount(self.of_link, minlength=len(self.head)) == 1) & (self.head >= 0)

    def beyond(self, by_node: Floats, by_pipe: Floats) -> Floats:
        """For each block, the sum of the values in it and in all that hangs from it."""
        count = len(self.head)
        own = np.bincount(self.of_node, by_node, count) + np.bincount(self.of_link[: len(by_pipe)], by_pipe, count)
        totals = own.tolist()
        for block, parent in enumerate(self.parent.tolist()):
            if parent >= 0:
                totals[parent] += totals[block]
        return np.array(totals, dtype=float)


def find_blocks(network: Network) -> Blocks:
    """Hopcroft and Tarjan's search, without recursion. Every node must be fed."""
    root, sources = network.node_count, network.sources
    start = np.concatenate([network.start, network.inlet, np.full(len(sources), root)])
    end = np.concatenate([network.end, network.outlet, sources])
    tails = np.concatenate([start, end])
    heads = np.concatenate([end, start])[np.argsort(tails, kind="stable")].tolist()
    last = np.bincount(tails, minlength=root + 1).cumsum().tolist()
    at = [0, *last[:-1]]
    found, low, of_node = [0] * (root + 1), [0] * (root + 1), [-1] * (root + 1)
    found[root] = low[root] = count = 1
    path, waiting, block_heads = [root], [], list[int]()
    while path:
        node = path[-1]
        if at[node] < last[node]:
            other = heads[at[node]]
            at[node] += 1
            if found[other]:
                low[node] = min(low[node], found[other])
            else:
                found[other] = low[other] = count = count + 1
                path.append(other)
                waiting.append(other)
            continue
        path.pop()
        if path and low[node] >= found[path[-1]]:
            while of_node[node] < 0:
                of_node[waiting.pop()] = len(block_heads)
            block_heads.append(path[-1])
        elif path:
            low[path[-1]] = min(low[path[-1]], low[node])
    block, order, head = np.array(of_node), np.array(found), np.array(block_heads)
    deeper = np.where(order[start] > order[end], start, end)[: len(start) - len(sources)]
    return Blocks(block[:root], block[deeper], np.where(head == root, -1, head), block[head])
