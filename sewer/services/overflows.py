"""The checks of overflows. Their flows are data: the weir is not modelled, so its crest is stated and not verified."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from hydro_site.networks.columns import Floats, Mask, known_or, plain
from sewer.services.checker import Checker
from sewer.services.flows import Flows
from sewer.services.network import Network, Pipes
from sewer.services.uniform import Conduits

__all__ = ["check_overflows"]

LEAST_USUAL_DILUTION = 3.0


def check_overflows(
    checker: Checker, network: Network, pipes: Pipes, dry: Flows, reaches: Mapping[str, Any], *, rains: bool
) -> dict[str, Floats]:
    """Returns the columns of the least crest, which the onward reaches have.

    A typed onward flow may be a diversion between two sewers, so it only warns, and only in a combined network.
    """
    limit, dilution = dry.splits.onward_ls, network.column("onward_dilution")
    is_diluted = ~np.isnan(dilution)
    is_onward = (is_diluted | (rains & (dry.at_heads > 0))) & ~np.isnan(limit)
    if not is_onward.any():
        return {name: np.full(len(limit), np.nan) for name in ("least_crest_m", "least_crest_height_m")}
    arriving = np.where(is_onward, dry.at_heads, np.nan)
    checker.compare("dry_spill", "warn", arriving, "<=", limit, 1e-6, failing=is_diluted & (arriving > limit + 1e-6))
    checker.flag("low_dilution", dilution < LEAST_USUAL_DILUTION, dilution, LEAST_USUAL_DILUTION)

    tree, invert = network.tree, reaches["invert_from_m"]
    height = _depths(network, pipes, limit, is_onward)
    height = np.maximum(height, known_or(reaches["water_level_from_m"] - invert, 0))
    dry_level = invert + _depths(network, pipes, np.minimum(dry.at_heads, limit), is_onward)
    lowest = np.full(len(tree.nodes), np.nan)
    np.fmin.at(lowest, tree.start, np.where(np.isnan(limit) & ~network.pumped, invert, np.nan))
    relief, crest = lowest[tree.start], invert + height
    first, is_low = len(checker.checks), relief < dry_level
    if is_low.any():
        checker.flag("overflow_crest", is_low, crest)
    else:
        checker.compare("overflow_crest", "warn", height, ">=", 0.0)
    rows = {network.ids[row]: row for row in np.flatnonzero(is_onward).tolist()}
    for place, check in enumerate(checker.checks[first:], first):
        row = rows[str(check.subject)]
        figures = {"height": height[row], "relief": relief[row], "dry": dry_level[row]}
        details = {name: plain(float(figure)) for name, figure in figures.items()}
        value, reason = (height[row], "no_levels") if np.isnan(crest[row]) else (crest[row], "")
        checker.checks[place] = replace(check, value=float(value), limit=None, reason=reason, details=details)
        if place == first:
            checker.summary[-1] |= {"value": float(value), "limit": None}
    return {"least_crest_m": crest, "least_crest_height_m": height}


def _depths(network: Network, pipes: Pipes, flow_ls: Floats, chosen: Mask) -> Floats:
    """Of uniform flow in the chosen gravity reaches, in m. One that has none runs full."""
    depth = np.full(len(flow_ls), np.nan)
    for section, rows in network.sections_of(chosen & network.by_gravity):
        conduits = Conduits(section, pipes.bore_mm[rows], pipes.slope_permille[rows], network.strickler[rows])
        depth[rows] = known_or(conduits.fill(flow_ls[rows]), 1) * section.height * conduits.width
    return depth
