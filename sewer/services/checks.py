"""The checks of a network, each over all its reaches or streets at once."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from hydro_site.findings import Check, Status
from hydro_site.hydraulics.sections import Floats
from hydro_site.networks.columns import Mask, known_or
from sewer.services import materials
from sewer.services.case import SewerCase
from sewer.services.checker import MAX_LISTED as MAX_LISTED
from sewer.services.checker import Checker as Checker
from sewer.services.names import check_outfalls as check_outfalls
from sewer.services.network import Network
from sewer.services.population import Population

LEVEL_TOLERANCE_M = 0.005
STREET_TOLERANCE = 0.001
USUAL_STRICKLER = (30.0, 140.0)
MOST_OVER_USUAL_STRICKLER = 1.15
LEAST_SHARE_OF_STREET = 0.98
ONLY_OUTER_MM = (110.0, 160.0, 315.0, 355.0, 630.0, 710.0)
"""The PVC catalogue's outer diameters that are not also the bore of a clay or concrete pipe."""


def check_reaches(case: SewerCase, network: Network, reaches: Mapping[str, Any], level_slope: Floats) -> Checker:
    """`level_slope` is the slope between the given inverts of the reaches that also have a typed one, in ‰."""
    checker, tree = Checker(network.ids), network.tree
    compare, bore = checker.compare, np.where(network.by_gravity, reaches["inner_diameter_mm"], np.nan)
    compare("slope", "fail", reaches["slope_permille"], ">", 0.0)
    if reaches["design_flow_ls"].any():
        _check_flow(checker, case, reaches)
        entering = known_or(reaches["entering_flow_ls"], reaches["own_flow_ls"] + reaches["upstream_flow_ls"])
        compare("pump_capacity", "fail", reaches["pumped_flow_ls"], ">=", entering, 1e-6)
    else:
        checker.conclude(Check("no_flow", "fail", None, 0.0), tree.size, tree.size)
    checker.flag("structure", network.structure)
    widest = tree.extreme_arriving(np.fmax, bore)[: tree.size]
    compare("narrowing", "warn", bore, ">=", np.where(tree.is_branch, np.nan, widest))
    # A limit of zero is no test of the cover, but a pipe that stands out of the ground still fails.
    if case.min_cover_m or (reaches["cover_m"] < -1e-6).any():
        compare("min_cover", "fail", reaches["cover_m"], ">=", float(case.min_cover_m), 1e-6)
    compare("max_depth", "warn", reaches["invert_depth_m"], "<=", float(case.max_depth_m), 1e-6)
    if not np.isnan(reaches["invert_to_m"]).all():
        start, end = (np.where(network.by_gravity, reaches[name], np.nan) for name in ("invert_from_m", "invert_to_m"))
        arriving = tree.extreme_arriving(np.fmin, end)[: tree.size]
        compare("invert_step", "warn", start, "<=", arriving, LEVEL_TOLERANCE_M)
        slope, slack = reaches["slope_permille"], 2000 * LEVEL_TOLERANCE_M / network.length
        compare("slope_levels", "warn", abs(slope - level_slope), "<=", slack)
    check_pipe_data(checker, case.catalogue, np.where(network.ovoid, np.nan, bore), network.strickler)
    if any(reaches["material"]):
        usual = np.where(network.by_gravity, materials.usual_strickler(reaches["material"]), np.nan)
        checker.flag(
            "material_strickler", network.strickler > MOST_OVER_USUAL_STRICKLER * usual, network.strickler, usual
        )
    return checker


def check_pipe_data(checker: Checker, catalogue: str | None, round_bore_mm: Floats, strickler: Floats) -> None:
    """A bore that is an outer diameter of the catalogue, and a roughness that looks like Manning's."""
    outer = materials.outer_sizes(catalogue) if catalogue else ONLY_OUTER_MM
    checker.flag("nominal_bore", np.isin(round_bore_mm, outer), round_bore_mm, 0.0)
    low, high = USUAL_STRICKLER
    checker.flag("min_strickler", strickler < low, strickler, low)
    checker.flag("max_strickler", strickler > high, strickler, high)


def _check_flow(checker: Checker, case: SewerCase, reaches: Mapping[str, Any]) -> None:
    compare, flow, velocity = checker.compare, reaches["design_flow_ls"], reaches["velocity_ms"]
    compare("capacity", "fail", flow, "<=", reaches["capacity_ls"], 0)
    # A surcharged pipe has no uniform depth, but it is certainly fuller than any limit.
    fill = np.where(checker.misses("capacity"), 1.0, reaches["fill_ratio"])
    compare("max_fill", "fail", fill, "<=", float(case.max_fill_ratio))
    compare("max_velocity", "fail", velocity, "<=", float(case.max_velocity_ms))
    # A combined sewer must cleanse itself in dry weather.
    velocity = known_or(reaches["dry_velocity_ms"], velocity)
    # Any flow meets a limit of zero, so such a check is not made.
    least, least_mean = float(case.min_velocity_ms), float(case.min_mean_velocity_ms)
    if least:
        compare("min_velocity", "warn", velocity, ">=", least)
    if least_mean:
        unswept = checker.misses("min_velocity") if least else velocity < least_mean
        _check_mean_velocity(checker, reaches["mean_velocity_ms"], unswept | np.isnan(velocity), least_mean)
    if least:
        compare("off_season_velocity", "warn", reaches["off_season_velocity_ms"], ">=", least)
    checker.flag("dry_reach", (flow == 0) & (reaches["type"] == "gravity"))


def _check_mean_velocity(checker: Checker, mean: Floats, slow_at_peak: Mask, limit: float) -> None:
    """Few small sewers reach the limit at mean flow, so it warns only where the daily peak does not make up for it."""
    if not (checked := int(np.count_nonzero(mean == mean))):
        return
    slow = mean < limit - 1e-9
    count = int(np.count_nonzero(slow))
    unswept = int(np.count_nonzero(slow & slow_at_peak))
    status: Status = "warn" if unswept else "pass"
    reason = "unswept" if unswept else "swept" if count else "met"
    details = {"slow": count, "checked": checked, "unswept": unswept}
    finding = Check("mean_velocity", status, None, float(np.nanmin(mean)), limit, reason, details)
    checker.conclude(finding, checked, count)


def check_streets(network: Network, people: Population) -> list[Checker]:
    """The checks on the streets, and those on what the reaches' rows say of them."""
    streets = people.streets
    checker, restated = Checker(streets["name"]), Checker(network.ids)
    for check, column in (("same_street_length", "length_m"), ("same_street_residents", "residents")):
        stated, listed = people.restated[column]
        restated.compare(check, "warn", stated, "==", listed)
    length, laid = streets["length_m"], streets["reach_length_m"]
    is_short = (laid < LEAST_SHARE_OF_STREET * length) & (
        streets["counted_residents"] < LEAST_SHARE_OF_STREET * streets["residents"]
    )
    slack = np.where((laid > length) | is_short, STREET_TOLERANCE * length, np.inf)
    checker.compare("street_length", "warn", np.where(laid > 0, laid, np.nan), "==", length, slack)
    checker.checks = [
        replace(check, reason="short") if check.status != "pass" and (check.value or 0) < (check.limit or 0) else check
        for check in checker.checks
    ]
    if (laid == 0).any():
        checker.compare("street_unused", "warn", np.where(laid == 0, streets["residents"], np.nan), "<=", 0.0)
    return [checker, restated]
