"""Data that can be calculated but is probably mistyped. Each doubt is a warning that exists only where it is raised.

The thresholds are our own, set well outside what is built. None comes from a standard.
"""

from collections.abc import Mapping
from typing import Any

import numpy as np

from hydro_site.hydraulics.sections import Floats
from sewer.services.checks import Checker, Mask
from sewer.services.columns import Columns, known_or
from sewer.services.network import Network

__all__ = ["doubt_levels", "doubt_pipes", "doubt_reaches"]

LEAST_BORE_MM = 100.0
USUAL_SLOPE_PERMILLE = (0.1, 200.0)
VERTICAL_PERMILLE = 1000.0
LEAST_LENGTH_M, LEAST_USUAL_LENGTH_M = 1.0, 2.0
# A level of 0 is a real one, unless it takes a leap of this many metres, and this share of the length, to reach it.
LEAP_M, LEAP_SHARE = 2.0, 0.1


def doubt_pipes(checker: Checker, bore_mm: Floats, slope_permille: Floats) -> None:
    """Sizes and slopes that look like another unit. One beyond the vertical is left to `fall_above_length`."""
    flattest, steepest = USUAL_SLOPE_PERMILLE
    slope = slope_permille
    checker.flag("small_bore", bore_mm < LEAST_BORE_MM, bore_mm, LEAST_BORE_MM)
    checker.flag("flat_slope", (slope > 0) & (slope < flattest), slope, flattest)
    checker.flag("steep_slope", (slope > steepest) & (slope <= VERTICAL_PERMILLE), slope, steepest)


def doubt_reaches(network: Network, reaches: Mapping[str, Any]) -> Checker:
    checker, length = Checker(network.ids), network.length
    doubt_pipes(checker, reaches["inner_diameter_mm"], reaches["slope_permille"])
    mostly_short = 2 * np.count_nonzero(length < LEAST_USUAL_LENGTH_M) > len(length)
    least = LEAST_USUAL_LENGTH_M if mostly_short else LEAST_LENGTH_M
    checker.flag("short_length", length < least, length, least)

    fall, leap = np.zeros((2, len(length)))
    for start, end in ((reaches["invert_from_m"], reaches["invert_to_m"]), network.at_ends("ground_m")):
        if not np.isnan(start).all():
            step = abs(start - end)
            fall, leap = np.fmax(fall, step), np.fmax(leap, step * ((start == 0) | (end == 0)))
    checker.flag("fall_above_length", fall > length + 1e-6, fall, length)
    if leap.any():
        checker.flag("zero_level", leap > np.maximum(LEAP_M, LEAP_SHARE * length), leap)
    return checker


def doubt_levels(rows: Columns, network: Network, sized: Mask, sloped: Mask) -> Checker:
    """The nodes whose level is blank among given ones. `sized` and `sloped` mark the reaches left to the design.

    An outfall needs no ground level. A few fixed inverts are a way to level or to size a network, so a blank invert
    is doubted only where half the nodes have one, and not on a reach whose diameter is to be chosen.
    """
    tree = network.tree
    checker = Checker(tree.nodes)
    no_ground = np.isnan(network.at_nodes["ground_m"])
    if not no_ground[: tree.size].all():
        no_ground[tree.size :] = False
        checker.flag("blank_ground", no_ground)

    own = rows.numbers("invert_from_m"), rows.numbers("invert_to_m")
    if all(np.isnan(levels).all() for levels in (*own, network.at_nodes["invert_m"])):
        return checker

    def nodes_at(starts: Mask, ends: Mask) -> Mask:
        marked = np.zeros(len(tree.nodes), dtype=bool)
        marked[: tree.size] = starts
        marked[tree.end[ends]] = True
        return marked

    no_start, no_end = (np.isnan(known_or(*pair)) for pair in zip(own, network.at_ends("invert_m"), strict=True))
    if np.count_nonzero(nodes_at(~no_start, ~no_end)) >= max(2, len(tree.nodes) / 2):
        unsettled = ~sized & (sloped | (np.isnan(own[0]) & np.isnan(own[1])))
        checker.flag("blank_invert", nodes_at(no_start & unsettled, no_end & unsettled))
    return checker
