"""The narrowest bore that each pipe could have in any design that passes."""

import numpy as np

from gasnet.services.blocks import find_blocks
from gasnet.services.criteria import SLACK
from gasnet.services.forests import Forest, shortest_forest
from gasnet.services.inputs import Floats, Indices, Mask
from gasnet.services.network import Network
from gasnet.services.tiers import Bounds


def downward(forest: Forest) -> list[int]:
    """The nodes below the supplies, each after its parent."""
    order = np.argsort(forest.distance, kind="stable")
    return order[forest.parent[order] >= 0].tolist()


def forest_flows(network: Network, forest: Forest) -> Floats:
    """The flows if the forest alone carried all the demand."""
    parent, carried = forest.parent.tolist(), network.load_sm3h.tolist()
    for node in reversed(downward(forest)):
        carried[parent[node]] += carried[node]
    below = np.flatnonzero((forest.link >= 0) & (forest.link < len(network.start)))
    pipes, flows = forest.link[below], np.zeros(len(network.start))
    flows[pipes] = np.where(network.end[pipes] == below, 1, -1) * np.array(carried)[below]
    return flows


def smallest_sizes(network: Network, bounds: Bounds, bores_mm: Floats, peak: Network | None = None) -> Indices:
    """A pipe on no loop has the same flow in every design, and any pipe takes in at least half of what it delivers.

    That flow, at the spurs' `peak` if there is one, must keep to the velocity limit at the highest pressure that the
    pipe could see. `bores_mm` is one list for all the pipes, or a row for each.
    """
    ones, loaded = np.ones(len(network.start)), peak or network
    forest = shortest_forest(network, ones, ones, np.ones(len(network.inlet)))
    flow = np.abs(forest_flows(loaded, forest)) * ~_on_loops(network, forest) + np.abs(loaded.spread_sm3h) / 2
    highest = np.full(network.node_count, np.inf)
    if not network.injects:
        highest = np.sqrt(network.highest_potential()) / network.column
    absolute = np.maximum(highest[network.start], highest[network.end])
    velocity = network.gas.velocity_ms(flow[:, None], absolute[:, None], bores_mm)
    too_fast = velocity > bounds.velocity_ms[network.start, None] * (1 + 10 * SLACK)
    return np.minimum(too_fast.sum(axis=1), bores_mm.shape[-1] - 1)


def branch_feeders(network: Network) -> Indices:
    """For each pipe on no loop, the pipe on no loop that feeds it; or −1."""
    blocks, count = find_blocks(network), len(network.start)
    of_pipe = blocks.of_link[:count]
    on_branch = np.flatnonzero(blocks.is_single[of_pipe])
    pipe_of_block, feeder = np.full(len(blocks.head), -1), np.full(count, -1)
    pipe_of_block[of_pipe[on_branch]] = on_branch
    feeder[on_branch] = pipe_of_block[blocks.parent[of_pipe[on_branch]]]
    return feeder


def _on_loops(network: Network, forest: Forest) -> Mask:
    """The pipes on a loop or on a route between two supplies: each link outside the forest closes one of those."""
    start, end = np.append(network.start, network.inlet), np.append(network.end, network.outlet)
    looped = np.ones(len(start), dtype=bool)
    looped[forest.link[forest.link >= 0]] = False
    parent, link, depth = forest.parent.tolist(), forest.link.tolist(), forest.distance.tolist()
    for one, other in zip(start[looped].tolist(), end[looped].tolist(), strict=True):
        while one != other and max(depth[one], depth[other]) > 0:
            if depth[one] < depth[other]:
                one, other = other, one
            looped[link[one]] = True
            one = parent[one]
    return looped[: len(network.start)]
