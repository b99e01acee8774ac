"""The steady water levels at peak flow, worked upstream from each outfall."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import chain
from typing import Any

import numpy as np

from hydro_site.hydraulics.backwater import Profiles
from hydro_site.hydraulics.friction import GRAVITY
from hydro_site.networks.columns import Floats, known_or
from sewer.services.case import SewerCase
from sewer.services.checker import Checker
from sewer.services.network import Network, Pipes

__all__ = ["Water", "check_water", "water_levels"]

FILL_TOLERANCE = 0.002
SPLIT_TOLERANCE_M = 0.1
ENTRY_TOLERANCE_M = 0.05
# Profiles are tabulated for this many reaches at a time, so that their arrays stay in the processor's cache.
_BATCH = 2048


@dataclass(frozen=True)
class Water:
    """Levels in m, at the two ends of each reach and in each manhole. NaN is unknown."""

    level_from: Floats
    level_to: Floats
    at_nodes: Floats


def water_levels(case: SewerCase, network: Network, pipes: Pipes, reaches: Mapping[str, Any]) -> Water:
    """A manhole stands at the highest level that a reach leaving it asks for, plus its loss.

    A pump's well stands at its typed level, if any. A structure passes the level on, but never below its own sill.
    """
    tree, flow = network.tree, reaches["design_flow_ls"] / 1000
    known = network.by_gravity & ~np.isnan(pipes.invert_from + pipes.invert_to)
    if not known.any():
        return Water(np.full(tree.size, np.nan), np.full(tree.size, np.nan), network.at_nodes["water_level_m"])

    tables, places = np.full(tree.size, None), np.zeros(tree.size, dtype=np.intp)
    full_area, batch = np.full(tree.size, np.nan), np.arange(tree.size) // _BATCH
    batches = (network.sections_of(known & (batch == number)) for number in range(batch[-1] + 1))
    for section, chosen in chain.from_iterable(batches):
        rows = np.arange(tree.size)[chosen]
        width, slope = pipes.bore_mm[rows] / 1000, pipes.slope_permille[rows] / 1000
        profiles = Profiles(section, width, slope, network.strickler[rows], flow[rows], reaches["fill_ratio"][rows])
        full_area[rows] = section.under_pressure[0] * width**2
        tables[rows], places[rows] = profiles, np.arange(len(rows))
    loss = known_or(network.at_ends("loss_coefficient")[0], case.manhole_loss_coefficient) / (2 * GRAVITY)
    full_loss = loss * (flow / full_area) ** 2
    free_loss = known_or(loss * reaches["velocity_ms"] ** 2, full_loss)
    start = np.where(network.structure, network.column("invert_from_m"), pipes.invert_from)
    columns = start, pipes.invert_to, network.length, reaches["height_m"], flow, free_loss, full_loss
    order = np.array(tree.order[::-1], dtype=np.intp)
    upwards = (column[order].tolist() for column in (tables, places, tree.start, tree.end, *columns))

    level = known_or(network.at_nodes["water_level_m"], -math.inf).tolist()
    level_from, level_to = [math.nan] * tree.size, [math.nan] * tree.size
    is_structure = network.structure.tolist()
    for figures in zip(order.tolist(), *upwards, strict=True):
        reach, table, place, upper, lower, invert_from, invert_to, length, height, carried, free, full = figures
        asked = level[lower]
        if table:
            head, foot = table.follow(place, asked - invert_to, length)
            level_from[reach], level_to[reach] = invert_from + head, invert_to + foot
            asked = invert_from + head + (full if head >= height else free) if head > 0 else -math.inf
        elif not is_structure[reach]:
            continue
        elif asked < invert_from:
            asked = invert_from if carried else -math.inf
        level[upper] = max(level[upper], asked)
    at_nodes = np.array(level)
    return Water(np.array(level_from), np.array(level_to), np.where(np.isfinite(at_nodes), at_nodes, np.nan))


def check_water(case: SewerCase, network: Network, reaches: Mapping[str, Any], water: Water) -> tuple[Checker, Checker]:
    """The checks on the reaches and on the nodes. A pipe that is too full of its own flow is left to `max_fill`."""
    tree = network.tree
    on_reaches, on_nodes = Checker(network.ids), Checker(tree.nodes)
    typed = network.at_nodes["water_level_m"]
    is_heeded = ~np.isnan(water.level_to) | (network.structure & ~np.isnan(water.at_nodes[tree.start]))
    on_nodes.flag("level_unused", ~np.isnan(typed) & (tree.arriving(is_heeded.astype(float)) == 0), typed)
    if np.isnan(water.level_to).all() or not reaches["design_flow_ls"].any():
        return on_reaches, on_nodes
    fill = (water.level_to - reaches["invert_to_m"]) / reaches["height_m"]
    limit = np.maximum(known_or(reaches["fill_ratio"], 1.0), case.max_fill_ratio)
    is_filled = (water.at_nodes[tree.end] - reaches["invert_to_m"]) / reaches["height_m"] >= 1 - 1e-9
    on_reaches.compare("drowned", "warn", fill, "<=", limit, FILL_TOLERANCE, failing=is_filled)
    on_nodes.compare("flooding", "fail", water.at_nodes, "<=", network.at_nodes["ground_m"])
    on_reaches.flag("entry_head", *_choked_entries(network, reaches, water))
    if tree.branches:
        on_nodes.flag("split_levels", *_uneven_splits(network, reaches, water))
        throttled, drowned_sill = _overflows_against_levels(network, reaches, water)
        on_reaches.flag("regulator_assumed", throttled > SPLIT_TOLERANCE_M, throttled)
        on_reaches.flag("early_spill", drowned_sill > ENTRY_TOLERANCE_M, drowned_sill)
    return on_reaches, on_nodes


def _choked_entries(network: Network, reaches: Mapping[str, Any], water: Water) -> tuple[Any, Floats, Floats]:
    """A steep pipe takes its flow only from the critical energy, of which the water that arrives brings a part.

    The level that this needs is compared with the ground, and with the lowest crown of the pipes that arrive.
    """
    tree, flow = network.tree, reaches["design_flow_ls"] / 1000
    needed = np.full(tree.size, np.nan)
    for section, chosen in network.sections_of(~np.isnan(water.level_from) & (flow > 0)):
        width = reaches["height_m"][chosen] / section.height
        fill = section.critical_fill(flow[chosen] / math.sqrt(GRAVITY) / width**2.5)
        speed = flow[chosen] / (section.wetted(fill)[0] * width**2)
        energy = fill * reaches["height_m"][chosen] + speed**2 / (2 * GRAVITY)
        needed[chosen] = np.where(reaches["fill_ratio"][chosen] < fill, energy, np.nan)
    brought = tree.arriving(flow * known_or(reaches["velocity_ms"], 0) ** 2 / (2 * GRAVITY))[tree.start]
    needed += reaches["invert_from_m"] - brought / np.maximum(tree.arriving(flow)[tree.start], flow + 1e-12)
    crowns = np.where(network.by_gravity, reaches["invert_to_m"] + reaches["height_m"], np.nan)
    limit = np.fmin(tree.extreme_arriving(np.fmin, crowns), network.at_nodes["ground_m"])[tree.start]
    # What the manhole's own level already passes is left to `drowned` and `flooding`.
    return (needed > limit + ENTRY_TOLERANCE_M) & (water.at_nodes[tree.start] < limit), needed, limit


def _overflows_against_levels(network: Network, reaches: Mapping[str, Any], water: Water) -> tuple[Floats, Floats]:
    """The head that an overflow's onward reach must lose, and the water over the sill of a relief taken as dry."""
    tree, is_throttle = network.tree, ~np.isnan(network.splits.onward_ls)
    level = water.at_nodes[tree.start]
    is_relief = np.isin(tree.start, tree.start[is_throttle]) & ~is_throttle & (reaches["design_flow_ls"] == 0)
    throttled = np.where(is_throttle, level - water.level_from, np.nan)
    return throttled, np.where(is_relief, level - water.level_from, np.nan)


def _uneven_splits(network: Network, reaches: Mapping[str, Any], water: Water) -> tuple[Any, Floats]:
    """Typed shares hold only if the branches ask for about one level. An overflow's throttle is meant to differ."""
    spread, is_throttle = np.zeros(len(network.tree.nodes)), ~np.isnan(network.splits.onward_ls)
    for node, leaving in network.tree.branches.items():
        open_ = [reach for reach in leaving if not is_throttle[reach] and not np.isnan(water.level_from[reach])]
        if asked := [water.level_from[reach] for reach in open_ if reaches["design_flow_ls"][reach]]:
            spread[node] = max(asked) - water.level_from[open_].min()
    return spread > SPLIT_TOLERANCE_M, spread
