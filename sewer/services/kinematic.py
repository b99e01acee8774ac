"""The kinematic method, in one pass down the network: Q = Σφ·A·i(t), with t the time of concentration.

Storm flows do not add downstream, since each answers to a rain of its own duration. What a pump or a spilling overflow
passes on is the same in a rain of any duration: that part is *steady*, and does add.
"""

import math
from dataclasses import dataclass

import numpy as np

from hydro_site.networks.columns import Floats, known_or
from sewer.services.case import SewerCase
from sewer.services.network import Network, Pipes
from sewer.services.rain import RainCurve
from sewer.services.routing import Splits
from sewer.services.travel import velocity_laws

__all__ = ["LS_PER_HA_MM_H", "Peaks", "storm_peaks"]

LS_PER_HA_MM_H = 10_000 / 3600
TOLERANCE, MOST_STEPS = 1e-5, 50
MOST_OPEN_SPLITS = 16


@dataclass(frozen=True)
class Peaks:
    """For each reach, and then each outfall. Flows are the storm's alone, in l/s.

    `entering` differs from `flow` only at a pump. `part` is the share that a reach takes of the areas at its node.
    `hours` is 0 where no area drains freely. `free_ha` is the Σφ·A that does. `travel_hours` is along the reach.
    """

    flow: Floats
    entering: Floats
    steady: Floats
    hours: Floats
    free_ha: Floats
    travel_hours: Floats
    part: Floats


class _Rejoining:
    """The parts of each divided flow, followed until they meet again: these do add, being of the same rain."""

    def __init__(self) -> None:
        self.at_nodes: dict[int, dict[int, float]] = {}
        self.whole: dict[int, float] = {}

    def divide(self, node: int, flow: float) -> None:
        self.whole[node] = self.at_nodes.setdefault(node, {})[node] = flow

    def pass_on(self, head: int, foot: int, part: float, carried: float) -> float:
        """Returns the greatest of the flows that have come together at the foot."""
        still_open = [pair for pair in self.at_nodes[head].items() if self.whole[pair[0]] > carried * (1 + 1e-12)]
        if not still_open:
            return 0.0
        below = self.at_nodes.setdefault(foot, {})
        for split, flow in still_open[-MOST_OPEN_SPLITS:]:
            below[split] = below.get(split, 0.0) + part * flow
        return max(below.values())


def storm_peaks(
    case: SewerCase, rain: RainCurve, network: Network, pipes: Pipes, splits: Splits, own_ha: Floats, dry: list[Floats]
) -> Peaks:
    """`own_ha` is each reach's φ·A. `dry` holds the foul flows that reach its head, enter it and leave it.

    The loop runs once for each reach of networks of 100,000, so it keeps to local floats and lists.
    """
    tree, entry = network.tree, case.entry_time_min / 60
    scale, short, long = rain.a_mm * LS_PER_HA_MM_H, rain.n_short - 1, rain.n - 1
    at_entry = scale * entry ** (short if entry < 1 else long)
    laws, capacities, unit_hours = velocity_laws(network, pipes, case.max_velocity_ms)
    # At each node: the free area, the steady flow, the longest time and the greatest free flow.
    areas, steadies, times, floors = ([0.0] * len(tree.nodes) for _ in range(4))
    heads, feet, owns, branches = tree.start.tolist(), tree.end.tolist(), own_ha.tolist(), tree.branches
    foul_at_head, foul_in, foul_out = (flows.tolist() for flows in dry)
    lifts, shares = known_or(network.column("pumped_flow_ls"), 0).tolist(), splits.share.tolist()
    limits = np.full(len(tree.nodes), math.inf)
    np.fmin.at(limits, tree.start, splits.onward_ls)
    is_throttle, rejoining = ~np.isnan(splits.onward_ls), _Rejoining()
    divided = rejoining.at_nodes

    def free_flow(node: int) -> float:
        time = times[node]
        return max(floors[node], areas[node] * scale * time ** (short if time < 1 else long)) if time else 0.0

    found: list[tuple[float, ...]] = [()] * tree.size
    for reach in tree.order:
        node, own, part = heads[reach], owns[reach], 1.0
        area, steady, start, floor = areas[node], steadies[node], times[node], floors[node]
        free_part = 1.0
        if node in branches:
            free_part = part = shares[reach]
            passed = 0.0
            if (limit := float(limits[node])) < math.inf:
                floor = free_flow(node)
                storm = steady + floor
                onward = min(storm, max(limit - foul_at_head[reach], 0))
                kept = onward / storm if storm else 1.0
                free_part = part = kept if is_throttle[reach] else part * (1 - kept)
                if is_throttle[reach] and kept < 1:
                    free_part, passed = 0.0, onward
            rejoining.divide(node, floor)
            area, floor = area * free_part, floor * free_part
            steady = steady * free_part + passed

        flow = time = travel = 0.0
        if not area:
            start = entry
        if area := area + own:
            law, capacity, hours, base = laws[reach], capacities[reach], unit_hours[reach], foul_in[reach] + steady
            time = start
            for _ in range(MOST_STEPS):
                flow = area * scale * time ** (short if time < 1 else long)
                if flow < floor:
                    flow = floor
                if own * at_entry > flow:
                    alone = entry + travel
                    flow = max(flow, own * scale * alone ** (short if alone < 1 else long))
                later = hours / law((base + flow) / capacity or 1e-300)
                if -TOLERANCE * time < later - travel < TOLERANCE * time:
                    break
                time, travel = start + later, later

        leaving = entering = steady + flow
        if lifts[reach]:
            arriving = foul_in[reach] + entering
            lifted = max(arriving, lifts[reach]) if arriving or node not in branches else 0.0
            leaving = max(lifted - foul_out[reach], 0.0)
            found[reach] = leaving, entering, leaving, time, area, travel, part
            steadies[feet[reach]] += leaving
            continue
        found[reach] = leaving, entering, steady, time, area, travel, part
        foot = feet[reach]
        if node in divided and free_part:
            flow = max(flow, rejoining.pass_on(node, foot, free_part, flow))
        areas[foot] += area
        steadies[foot] += steady
        if time > times[foot]:
            times[foot] = time
        if flow > floors[foot]:
            floors[foot] = flow

    for node in range(tree.size, len(tree.nodes)):
        flow, area = steadies[node] + free_flow(node), areas[node]
        found.append((flow, flow, steadies[node], times[node], area, 0.0, 1.0))
    return Peaks(*np.array(found).T)
