"""The checks that rain adds. The thresholds of the doubts are our own, and none comes from a standard."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from hydro_site.findings import Check
from hydro_site.networks.columns import Floats, Indices, known_or
from sewer.services import rain
from sewer.services.case import SewerCase
from sewer.services.checker import Checker
from sewer.services.kinematic import LS_PER_HA_MM_H
from sewer.services.network import Network
from sewer.services.storm import Settled, Storm
from sewer.services.uniform import Conduits

__all__ = ["check_storm", "doubt_stated_flows", "doubt_unused_rain"]

USUAL_STRIP_M = (0.5, 3000.0)
"""An area over the length of its reach. A short reach may head a whole district, so counts as `SHORT_REACH_M`."""
SHORT_REACH_M = 50.0
LARGEST_CATCHMENT_HA = 200.0
LEAST_USUAL_COEFFICIENT = 0.05
LONGEST_USUAL_ENTRY_MIN = 30.0
MOST_STATED_RATIO, STATED_ROUNDING_LS = 1.25, 1.0


def _doubt_nearer_areas(checker: Checker, storm: Storm, settled: Settled) -> None:
    """A reach that holds its design flow must also hold that of a shorter rain on the nearer areas."""
    network, pipes, peaks, size = storm.network, settled.pipes, settled.peaks, storm.network.tree.size
    allowed = network.column("pumped_flow_ls").copy()
    for section, rows in network.by_section:
        conduits = Conduits(section, pipes.bore_mm[rows], pipes.slope_permille[rows], network.strickler[rows])
        allowed[rows] = conduits.scale_ls * section.conveyance(min(storm.case.max_fill_ratio, section.peak_fill))
    room = allowed * (1 + 1e-9) - storm.dry.entering
    holds = peaks.entering[:size] <= room
    # No rain is heavier than that of the entry time. Only an overflow's relief can take more than its areas give in it.
    heaviest = LS_PER_HA_MM_H * storm.rain.intensity_mm_h(np.array(storm.case.entry_time_min / 60))
    is_close = network.pumped | ((heaviest * peaks.free_ha + peaks.steady)[:size] > room)
    if network.tree.branches or (holds & is_close).any():
        nearer = storm.nearer(pipes, peaks)
        checker.flag("remote_area", holds & (nearer > room), storm.dry.entering + nearer, allowed)


def doubt_unused_rain(checker: Checker, case: SewerCase, network: Network, *, rains: bool) -> None:
    if case.rain and not rains:
        checker.conclude(Check("rain_unused", "warn"), 1, 1)
    coefficient = network.column("runoff_coefficient")
    checker.flag("idle_coefficient", (coefficient > 0) & np.isnan(network.column("area_ha")), coefficient)


def check_storm(checker: Checker, storm: Storm, settled: Settled, reaches: Mapping[str, Any]) -> None:
    network, area, entry = storm.network, storm.area_ha, float(storm.case.entry_time_min)
    if settled.check:
        checker.conclude(settled.check, 1, int(settled.check.status == "fail"))
    narrowest, widest = USUAL_STRIP_M
    checker.flag("large_area", 10_000 * area > widest * np.maximum(network.length, SHORT_REACH_M), area)
    is_tiny = (area > 0) & (10_000 * area < narrowest * np.minimum(network.length, SHORT_REACH_M))
    checker.flag("small_area", is_tiny, 10_000 * area)
    coefficient = reaches["runoff_coefficient"]
    checker.flag("low_runoff", coefficient < LEAST_USUAL_COEFFICIENT, coefficient, LEAST_USUAL_COEFFICIENT)
    tree, drained = network.tree, reaches["drained_area_ha"]
    is_large = drained > LARGEST_CATCHMENT_HA
    is_first = is_large & (tree.arriving(is_large.astype(float))[tree.start] == 0)
    checker.flag("large_catchment", is_first, drained, LARGEST_CATCHMENT_HA)
    if entry > LONGEST_USUAL_ENTRY_MIN:
        checker.conclude(Check("long_entry", "warn", None, entry, LONGEST_USUAL_ENTRY_MIN), 1, 1)

    _doubt_nearer_areas(checker, storm, settled)

    hours = known_or(reaches["concentration_time_min"], entry) / 60
    for doubt in rain.doubts(storm.rain, float(hours.min()), float(hours.max())):
        checker.conclude(doubt, 1, int(doubt.status != "pass"))


def doubt_stated_flows(checker: Checker, case: SewerCase, flow_ls: Floats, input_row: Indices) -> None:
    """A table whose own flows are well above ours knows of more rain or more area. A cut reach counts by its most."""
    if not case.stated_flows_ls:
        return
    headers, columns = list(case.stated_flows_ls), known_or(np.array(list(case.stated_flows_ls.values())), 0)
    most = np.zeros(columns.shape[1])
    np.maximum.at(most, input_row, known_or(flow_ls, 0))
    stated, first = columns.max(axis=0)[input_row], len(checker.checks)
    is_above = (flow_ls == most[input_row]) & (stated > MOST_STATED_RATIO * flow_ls + STATED_ROUNDING_LS)
    checker.flag("stated_flow", is_above, stated, flow_ls)
    column_of = dict(zip(checker.names, columns.argmax(axis=0)[input_row].tolist(), strict=True))
    checker.checks[first:] = [
        replace(check, details={"header": headers[column_of[str(check.subject)]]}) for check in checker.checks[first:]
    ]
