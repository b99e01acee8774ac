"""The cheapest bores for given flows along a spanning forest, by dynamic programming from the leaves.

Each node has a front: the least cost of all that lies below it, for each potential that it may be given. A branched
network has only one set of flows, so there the answer is the optimum, as nearly as thinning the fronts allows.
"""

import numpy as np

from gasnet.services.forests import Forest
from gasnet.services.inputs import Floats, Indices
from gasnet.services.pipe_law import PipeLaw
from gasnet.services.sizing.bounds import downward
from gasnet.services.sizing.trials import Trials

FRONT_POINTS = 160
HALF_OCTAVES = np.arange(-16, 17)
UNMET_MBAR2 = 1e30
Front = tuple[Floats, Floats]


def design_forest(trials: Trials, forest: Forest, flow_sm3h: Floats) -> Indices:
    """A pipe outside the forest takes the narrowest bore that keeps its flow within the velocity limit."""
    network, pipe_count, parent, link = trials.network, len(trials.network.start), forest.parent, forest.link.tolist()
    drop, floor, cost = _options(trials, flow_sm3h)
    least, setting = network.potential(trials.bounds.min_mbar), network.potential(network.set_mbar, network.outlet)
    if trials.bounds.min_inlet_mbar is not None:
        np.fmax.at(least, network.inlet, network.potential(trials.bounds.min_inlet_mbar, network.inlet))
    nodes, given = downward(forest), np.zeros(network.node_count)
    given[network.sources] = network.potential(network.fixed_mbar[network.sources], network.sources)
    ceiling = given.copy()
    for node in nodes:
        if (pipe := link[node]) >= pipe_count:
            ceiling[node] = setting[pipe - pipe_count]
            continue
        if network.start[pipe] == node:
            drop[pipe] *= -1
            floor[pipe] += drop[pipe]
        ceiling[node] = ceiling[parent[node]] - drop[pipe].min()

    fronts: dict[int, Front] = {}
    plans: dict[int, tuple[Floats, Indices]] = {}
    for node in reversed(nodes):
        need, spent = fronts.pop(node) if node in fronts else (least[node : node + 1], np.zeros(1))
        pipe, above = link[node], int(parent[node])
        if pipe >= pipe_count:
            need, spent = setting[pipe - pipe_count, None], spent[_affordable(need, ceiling[node]), None]
        else:
            needs = np.maximum(need + drop[pipe, :, None], floor[pipe, :, None]).ravel()
            costs = (spent + cost[pipe, :, None]).ravel()
            kept = _efficient(needs, costs, ceiling[above])
            plans[node] = needs[kept], kept // len(need)
            need, spent = needs[kept], costs[kept]
        fronts[above] = _join(fronts.get(above) or (least[above : above + 1], np.zeros(1)), (need, spent))

    usable = floor <= np.maximum(least, ceiling)[network.start, None]
    choice = np.where(usable.any(axis=1), usable.argmax(axis=1), trials.largest)
    for node in nodes:
        given[node] = ceiling[node]
        if node in plans:
            need, sizes = plans[node]
            size = choice[link[node]] = sizes[_affordable(need, given[parent[node]])]
            given[node] = given[parent[node]] - drop[link[node], size]
    return np.maximum(choice[trials.free], trials.smallest)


def _options(trials: Trials, flow_sm3h: Floats) -> tuple[Floats, Floats, Floats]:
    """By pipe and size: the loss, the least potential at `from` that keeps the pipe within limits, and the cost."""
    network, bounds, start, end = trials.network, trials.bounds, trials.network.start, trials.network.end
    drop, floor, cost = np.zeros((3, len(start), trials.largest + 1))
    cost[trials.free] = trials.costs
    flow_in, flow_out = flow_sm3h + network.spread_sm3h / 2, flow_sm3h - network.spread_sm3h / 2
    two_way = np.flatnonzero((flow_in > 0) & (flow_out < 0))
    for size, bore in enumerate(trials.options_mm.T):
        bores = network.bore_mm.copy()
        bores[trials.free] = bore
        law = PipeLaw(network.with_bores(bores))
        drop[:, size] = law.loss(flow_sm3h)[0]
        # v·p is constant, so the velocity limit is a least pressure: swap the two in the same formula.
        at_start = network.gas.velocity_ms(np.abs(flow_in), bounds.velocity_ms[start], bores) * network.column[start]
        at_end = network.gas.velocity_ms(np.abs(flow_out), bounds.velocity_ms[end], bores) * network.column[end]
        floor[:, size] = np.maximum(at_start**2, at_end**2 + drop[:, size])
        if two_way.size:
            dip = law.drag(flow_sm3h, two_way) * flow_in[two_way] ** 3 / (3 * network.spread_sm3h[two_way])
            lowest = network.potential(bounds.min_mbar[start[two_way]], start[two_way])
            floor[two_way, size] = np.maximum(floor[two_way, size], lowest + dip)
    # A size below the smallest is ruled out by a need that no supply meets.
    floor[trials.free] += UNMET_MBAR2 * (np.arange(trials.largest + 1) < trials.smallest[:, None])
    return drop, floor, cost


def _affordable(need: Floats, potential: float) -> int:
    """The cheapest point of a front that the potential allows, or else the least demanding."""
    return max(int(need.searchsorted(potential * (1 + 1e-14), "right")) - 1, 0)


def _efficient(needs: Floats, costs: Floats, ceiling: float) -> Indices:
    """The points that no other beats in both need and cost, thinned evenly along the front."""
    order = np.flatnonzero(needs <= max(ceiling, needs.min()))
    order = order[needs[order].argsort(kind="stable")]
    lowest = np.minimum.accumulate(costs[order])
    kept = order[np.concatenate([[True], lowest[1:] < lowest[:-1]])]
    if len(kept) <= FRONT_POINTS:
        return kept
    need, cost = needs[kept] - needs[kept[0]], costs[kept[0]] - costs[kept]
    step = ((need / max(need[-1], 1e-9) + cost / cost[-1]) * (FRONT_POINTS / 2)).astype(int)
    is_kept = np.concatenate([[True], step[1:] > step[:-1]])
    # Even thinning pays for a slightly wider pipe at every node, which adds up along a line. The best point at a given
    # price of pressure grows from the best at that price one node below, so keeping those loses nothing.
    middle = np.round(2 * np.log2(cost[-1] / max(need[-1], 1e-9)))
    is_kept[(2 ** ((middle + HALF_OCTAVES[:, None]) / 2) * need - cost).argmin(axis=1)] = True
    return kept[is_kept]


def _join(first: Front, second: Front) -> Front:
    """The front of two branches that are given the same potential."""
    need = np.concatenate([first[0], second[0]])
    need.sort()
    need = need[need.searchsorted(max(first[0][0], second[0][0]), "right") - 1 :]
    cost = first[1][first[0].searchsorted(need, "right") - 1] + second[1][second[0].searchsorted(need, "right") - 1]
    return need, cost
