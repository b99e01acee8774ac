"""The checks that rain and overflows add. The thresholds of the doubts are our own, and none comes from a standard."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from hydro_site.findings import Check
from hydro_site.networks.columns import Floats, Indices, known_or
from sewer.services import rain
from sewer.services.case import SewerCase
from sewer.services.checker import Checker
from sewer.services.flows import Flows
from sewer.services.kinematic import LS_PER_HA_MM_H
from sewer.services.network import Network
from sewer.services.storm import Settled, Storm

__all__ = ["check_overflows", "check_storm", "doubt_stated_flows", "doubt_unused_rain"]

USUAL_STRIP_M = (0.5, 3000.0)
"""An area over the length of its reach. A short reach may head a whole district, so counts as `SHORT_REACH_M`."""
SHORT_REACH_M = 50.0
LARGEST_CATCHMENT_HA = 200.0
LEAST_USUAL_COEFFICIENT = 0.05
LONGEST_USUAL_ENTRY_MIN = 30.0
MOST_FROM_NEARER_AREAS = 1.2
MOST_STATED_RATIO, STATED_ROUNDING_LS = 1.25, 1.0


def check_overflows(checker: Checker, network: Network, dry: Flows, *, rains: bool) -> None:
    """A typed onward flow may be a diversion between two sewers, so it only warns, and only in a combined network."""
    limit, is_diluted = dry.splits.onward_ls, ~np.isnan(network.column("onward_dilution"))
    arriving = np.where(is_diluted | (rains & (dry.at_heads > 0)), dry.at_heads, np.nan)
    checker.compare("dry_spill", "warn", arriving, "<=", limit, 1e-6, failing=is_diluted & (arriving > limit + 1e-6))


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

    # Areas spread evenly along a line would have all arrived in twice their mean time of travel.
    peaks, size = settled.peaks, tree.size
    nearer = LS_PER_HA_MM_H * peaks.free_ha * storm.rain.intensity_mm_h(entry / 60 + 2 * peaks.mean_hours)
    nearer, flow = (nearer + peaks.steady)[:size], peaks.entering[:size]
    is_lifted = ~np.isnan(network.column("pumped_flow_ls"))
    checker.flag("remote_area", ~is_lifted & (nearer > MOST_FROM_NEARER_AREAS * flow), nearer, flow)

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
