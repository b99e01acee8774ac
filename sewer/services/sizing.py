"""Bores, slopes and inverts with the least digging.

For given bores, laying every reach as high as its cover, its feeders and its range of slopes allow is the shallowest
profile at every point. A wider pipe can lie flatter but needs a wider trench, so the bores are found by dynamic
programming down the tree: each node keeps the designs upstream of it that no other beats on bore, level and volume.
Where the flow divides, or enters a pump or a structure, the cheapest design upstream is settled on.
"""

import math
from dataclasses import dataclass, field

import numpy as np

from hydro_site.findings import Progress
from hydro_site.networks.columns import Floats, Indices, known_or
from sewer.services.case import SewerCase
from sewer.services.laying import NOTHING_UPSTREAM, Designs, Layer, Step, join
from sewer.services.laying import Options as Options
from sewer.services.laying import slope_range as slope_range
from sewer.services.network import Network, Pipes

LEAST_DEPTH_TO_LOSE_M = 0.3


@dataclass
class Search:
    """The designs of every reach, and how they were paired at each junction.

    `stations` are the reaches that were started again from the least cover. `too_long` are those that even so end
    too deep, each with the number of parts that would not.
    """

    steps: dict[int, Step] = field(default_factory=dict)
    joins: dict[int, tuple[Indices, Indices]] = field(default_factory=dict)
    stations: list[int] = field(default_factory=list)
    too_long: dict[int, int] = field(default_factory=dict)


def search(network: Network, layer: Layer, progress: Progress, *, may_lift: bool = False) -> Search:
    tree, found = network.tree, Search()
    heads, feet = tree.start.tolist(), tree.end.tolist()
    waiting: dict[int, Designs] = {}
    for done, reach in enumerate(tree.order):
        if done % 200 == 0:
            progress(done / tree.size)
        if network.pumped[reach]:
            continue
        if tree.is_branch[reach] or network.structure[reach]:
            designs = waiting.get(heads[reach], NOTHING_UPSTREAM).settled()
        else:
            designs = waiting.pop(heads[reach], NOTHING_UPSTREAM)
        # A structure passes the water level on, so what follows it must lie below what feeds it.
        if not network.structure[reach]:
            designs, found.steps[reach] = layer.lay(reach, designs)
            if may_lift and layer.too_deep(reach, found.steps[reach])[0]:
                designs = _start_again(layer, reach, found) or designs
        if feet[reach] in waiting:
            designs, earlier, own = join(waiting[feet[reach]], designs, layer.case.join_at)
            found.joins[reach] = earlier, own
        if feet[reach] < tree.size:
            waiting[feet[reach]] = designs
    return found


def _start_again(layer: Layer, reach: int, found: Search) -> Designs | None:
    """No station helps a reach whose inverts are given, or that starts deep because the ground falls steeply."""
    designs, step = layer.lay(reach, NOTHING_UPSTREAM)
    start, end = (float(depth[0]) for depth in layer.depths(reach, step))
    if math.isnan(start + end) or not np.isnan(layer.start[reach]):
        return None
    if not layer.too_deep(reach, step)[0]:
        found.stations.append(reach)
        return designs
    if (spare := layer.case.max_depth_m - start) >= LEAST_DEPTH_TO_LOSE_M and np.isnan(layer.floor[reach]):
        found.too_long[reach] = math.ceil(2 * (end - start) / spare)
    return None


def design_pipes(
    case: SewerCase,
    network: Network,
    given: Pipes,
    flow_ls: Floats,
    own_end: Floats,
    progress: Progress,
    cleansing_ls: Floats | None = None,
) -> Pipes:
    """Fill in the bores and slopes that `given` lacks, and the inverts wherever the ground is known."""
    tree = network.tree
    found = search(network, Layer(case, network, given, flow_ls, own_end, cleansing_ls), progress)
    heads, feet = tree.start.tolist(), tree.end.tolist()

    # Walk back up from each outfall's cheapest design, undoing each junction's joins in reverse.
    chosen = [0] * len(tree.nodes)
    bore, (start, end, water, loss) = given.bore_mm.copy(), np.full((4, tree.size), np.nan)
    for reach in reversed(tree.order):
        pick = chosen[feet[reach]]
        if reach in found.joins:
            chosen[feet[reach]], pick = (int(part[pick]) for part in found.joins[reach])
        if step := found.steps.get(reach):
            bore[reach], start[reach], end[reach], _upstream, water[reach], loss[reach] = (each[pick] for each in step)
            chosen[heads[reach]] = int(step.upstream[pick])
    start, end = (np.where(np.isfinite(level), level, np.nan) for level in (start, end))
    slope = known_or(given.slope_permille, (start - end) / network.length)
    if case.join_at != "inverts" and np.isnan(start[network.by_gravity]).any() and not np.isnan(start).all():
        crown = network.height_ratio * bore * (case.join_at == "crowns")
        _level_upstream(network, start, end, slope * network.length, np.column_stack([0 * bore, crown, water]), loss)
    return Pipes(bore, slope, known_or(given.invert_from, start / 1000), end / 1000)


def _level_upstream(network: Network, start: Floats, end: Floats, fall: Floats, heights: Floats, loss: Floats) -> None:
    """A reach with no ground level takes its inverts from the reach below, with the drop that joining them needs."""
    tree = network.tree
    needed = np.full((len(tree.nodes), heights.shape[1]), np.nan)
    for reach in reversed(tree.order):
        if network.by_gravity[reach]:
            if np.isnan(start[reach]):
                end[reach] = (needed[tree.end[reach]] - heights[reach]).max()
                start[reach] = end[reach] + fall[reach]
            asked = start[reach] + heights[reach] + (0, 0, loss[reach])
            needed[tree.start[reach]] = np.fmax(needed[tree.start[reach]], asked)
