"""The greatest flow that a shorter rain gives on the areas near enough to arrive within it.

The kinematic method takes the time of the farthest area, however small, so adding an area can lower a flow. Here each
node keeps the area that has arrived against the time. The depth of rain is concave in the time, so the greatest flow is
at a corner of that curve's upper hull, and only the corners are kept. Adding hulls at a junction errs on the high side.
"""

import math
from itertools import pairwise

import numpy as np

from hydro_site.networks.columns import Floats, known_or
from sewer.services.case import SewerCase
from sewer.services.flows import Flows
from sewer.services.kinematic import LS_PER_HA_MM_H, Peaks
from sewer.services.network import Network, Pipes
from sewer.services.rain import RainCurve
from sewer.services.travel import velocity_laws

__all__ = ["nearer_flows"]

Hull = list[tuple[float, float]]
"""Corners in order of time: the hours, and the Σφ·A in ha that has arrived by then."""
SAME_FLOW, STEPS, MOST_CORNERS = 1 + 1e-6, 3, 24


def _upper(points: Hull) -> Hull:
    hull: Hull = []
    for point in points:
        time, area = point
        while len(hull) > 1:
            (early, least), (late, most) = hull[-2], hull[-1]
            if (most - least) * (time - early) > (area - least) * (late - early):
                break
            hull.pop()
        hull.append(point)
    return _thinned(hull) if len(hull) > MOST_CORNERS else hull


def _with_area(hull: Hull, time: float, area: float) -> Hull:
    """With an area that arrives before all others. The rest keeps its shape, so only its first corners can go."""
    first = 0
    for (early, least), (late, most) in pairwise(hull):
        if least * (late - time) > most * (early - time):
            break
        first += 1
    return _thinned([(time, area), *[(later, more + area) for later, more in hull[first:]]])


def _thinned(hull: Hull) -> Hull:
    """Drop the sides that matter least, by extending their neighbours until they meet: the hull only rises."""
    while len(hull) > MOST_CORNERS:
        slopes = [(b - a) / max(late - early, 1e-12) for (early, a), (late, b) in pairwise(hull)]
        at = min(
            range(1, len(slopes) - 1), key=lambda k: (slopes[k - 1] - slopes[k + 1]) * (hull[k + 1][0] - hull[k][0])
        )
        (early, area), late, (before, side, after) = hull[at], hull[at + 1][0], slopes[at - 1 : at + 2]
        step = (late - early) * min(max((side - after) / max(before - after, 1e-12), 0), 1)
        hull[at : at + 2] = [(early + step, max(area + before * step, hull[at + 1][1] - after * (late - early - step)))]
    return hull


def _raised(hull: Hull, by: Hull) -> Hull:
    """The corners of one hull, each with what the other has brought by its time."""
    found, passed, count = [], 0, len(by)
    for time, area in hull:
        while passed < count and by[passed][0] <= time:
            passed += 1
        added = 0.0
        if passed:
            early, added = by[passed - 1]
            if passed < count:
                late, most = by[passed]
                added += (most - added) * (time - early) / (late - early)
        found.append((time, area + added))
    return found


def nearer_flows(
    case: SewerCase, rain: RainCurve, network: Network, pipes: Pipes, own_ha: Floats, dry: Flows, peaks: Peaks
) -> Floats:
    """The storm flow that enters each reach in the worst rain for it, in l/s. It is no less than that of `peaks`."""
    tree, entry = network.tree, case.entry_time_min / 60
    scale, short, long = rain.a_mm * LS_PER_HA_MM_H, rain.n_short - 1, rain.n - 1
    laws, capacities, unit_hours = velocity_laws(network, pipes, case.max_velocity_ms)
    size, limit = tree.size, dry.splits.onward_ls
    limits = np.full(len(tree.nodes), math.inf)
    np.fmin.at(limits, tree.start, limit)
    spare = (limits[tree.start] - dry.at_heads - tree.arriving(peaks.steady[:size])[tree.start]).tolist()
    heads, feet, owns, fouls = (each.tolist() for each in (tree.start, tree.end, own_ha, dry.entering))
    lifts = known_or(network.column("pumped_flow_ls"), 0).tolist()
    steadies = np.where(lifts, tree.arriving(peaks.steady[:size])[tree.start] * peaks.part[:size], peaks.steady[:size])
    flows, areas, travels, bases = (
        each[:size].tolist() for each in (peaks.entering, peaks.free_ha, peaks.travel_hours, steadies)
    )

    def greatest(hull: Hull, later: float) -> float:
        most = 0.0
        for hours, area in hull:
            time = hours + later
            if (flow := area * time ** (short if time < 1 else long)) > most:
                most = flow
        return scale * most

    hulls: dict[int, Hull] = {}
    # At each node: what reliefs bring beyond their areas' flow, and the greatest free flow of a feeder, which is held.
    spills, floors = [0.0] * len(tree.nodes), [0.0] * len(tree.nodes)
    for reach in tree.order:
        node, own, foot = heads[reach], owns[reach], feet[reach]
        spill, floor, most = spills[node], floors[node], math.inf
        if node not in tree.branches:
            hull = hulls.pop(node, [])
        elif hull := hulls.get(node, []):
            # An overflow's relief takes the whole of any further flow, and not just its share of the areas.
            part, free = max(areas[reach] - own, 0) / hull[-1][1], max(floor, greatest(hull, 0))
            spilled = dry.splits.share[reach] * max(free + spill - max(spare[reach], 0), 0)
            floor, spill = part * free, max(part * spill, spilled - part * free)
            if not own and not math.isnan(limit[reach]):
                most = limit[reach] - fouls[reach]
            hull = [(time, part * area) for time, area in hull] if part > 1e-12 else []
        if own:
            hull = _with_area(hull, entry, own)
        travel, base = travels[reach], bases[reach] + spill
        if (flow := min(base + max(floor, greatest(hull, travel)), most)) > SAME_FLOW * flows[reach]:
            for _ in range(STEPS):
                travel = unit_hours[reach] / laws[reach]((fouls[reach] + flow) / capacities[reach])
                flow = min(base + max(floor, greatest(hull, travel)), most)
            flows[reach] = max(flow, flows[reach])
        if lifts[reach]:
            continue
        spills[foot] += spill
        floors[foot] = max(floors[foot], flow - base)
        if hull:
            hull = [(time + travel, area) for time, area in hull]
            other = hulls.get(foot)
            hulls[foot] = _upper(sorted(_raised(hull, other) + _raised(other, hull))) if other else hull
    return np.array(flows)
