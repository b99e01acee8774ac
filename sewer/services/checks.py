"""The checks of a network, each over all its reaches or streets at once."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from hydro_site.findings import SEVERITY, Check, Status
from hydro_site.hydraulics.sections import Floats
from sewer.services.case import SewerCase
from sewer.services.columns import plain
from sewer.services.network import Network, catalogue_bores
from sewer.services.population import Population
from sewer.services.tree import Tree

MAX_LISTED = 200
LEVEL_TOLERANCE_M = 0.005
STREET_TOLERANCE = 0.001
USUAL_STRICKLER = (20.0, 150.0)
# Nearly every small sewer is slow at mean flow or off season; colouring them all would hide the reaches to look at.
NOT_IN_STATUS = ("mean_velocity", "off_season_velocity")
_SEPARATORS = str.maketrans("", "", " -_")


class Checker:
    """Collects checks over the elements called `names`, which elements missed each, and how many were checked."""

    def __init__(self, names: list[str]) -> None:
        self.names = names
        self.checks: list[Check] = []
        self.missed: dict[str, NDArray[np.bool_]] = {}
        self.summary: list[dict[str, Any]] = []
        self.severity = np.zeros(len(names), dtype=np.intp)

    def compare(
        self,
        check: str,
        status: Status,
        value: Floats,
        side: Literal["<=", ">=", ">", "=="],
        limit: Floats | float,
        tolerance: Floats | float = 1e-9,
    ) -> None:
        """List the worst elements that miss the limit, or else the closest. One with no value or limit is skipped."""
        excess = value - limit if side == "<=" else abs(value - limit) if side == "==" else limit - value
        checked = int(np.count_nonzero(excess == excess))
        if not checked:
            return
        missed = excess >= 0 if side == ">" else excess > tolerance
        rows = np.flatnonzero(missed)
        count = len(rows)
        if count > MAX_LISTED:
            rows = rows[np.argpartition(-excess[rows], MAX_LISTED)[:MAX_LISTED]]
        if count:
            rows = rows[np.argsort(-excess[rows], kind="stable")]
            if check not in NOT_IN_STATUS:
                self.severity = np.maximum(self.severity, SEVERITY.index(status) * missed)
        else:
            rows, status = np.array([np.nanargmax(excess)]), "pass"
        limits = np.broadcast_to(limit, value.shape)[rows].tolist()
        listed = zip(rows.tolist(), value[rows].tolist(), limits, strict=True)
        self.checks += [Check(check, status, self.names[row], figure, bound) for row, figure, bound in listed]
        self.missed[check] = missed
        self.summary.append(
            {"id": check, "status": status, "checked": checked, "missed": count, "subject": self.names[rows[0]]}
            | {"value": plain(value[rows[0]]), "limit": limits[0]}
        )


def check_reaches(case: SewerCase, network: Network, reaches: Mapping[str, Any], level_slope: Floats) -> Checker:
    """`level_slope` is the slope between the given inverts of the reaches that also have a typed one, in ‰."""
    checker, tree = Checker(network.ids), network.tree
    compare, velocity, bore = checker.compare, reaches["velocity_ms"], reaches["inner_diameter_mm"]
    compare("slope", "fail", reaches["slope_permille"], ">", 0.0)
    compare("capacity", "fail", reaches["design_flow_ls"], "<=", reaches["capacity_ls"], 0)
    # A surcharged pipe has no uniform depth, but it is certainly fuller than any limit.
    fill = np.where(reaches["design_flow_ls"] > reaches["capacity_ls"], 1.0, reaches["fill_ratio"])
    compare("max_fill", "fail", fill, "<=", float(case.max_fill_ratio))
    compare("max_velocity", "fail", velocity, "<=", float(case.max_velocity_ms))
    compare("min_velocity", "warn", velocity, ">=", float(case.min_velocity_ms))
    compare("mean_velocity", "warn", reaches["mean_velocity_ms"], ">=", float(case.min_mean_velocity_ms))
    compare("off_season_velocity", "warn", reaches["off_season_velocity_ms"], ">=", float(case.min_velocity_ms))
    compare("narrowing", "warn", bore, ">=", tree.extreme_arriving(np.fmax, bore)[: tree.size])
    compare("min_cover", "fail", reaches["cover_m"], ">=", float(case.min_cover_m), 1e-6)
    compare("max_depth", "warn", reaches["invert_depth_m"], "<=", float(case.max_depth_m), 1e-6)
    if not np.isnan(reaches["invert_to_m"]).all():
        arriving = tree.extreme_arriving(np.fmin, reaches["invert_to_m"])[: tree.size]
        compare("invert_step", "warn", reaches["invert_from_m"], "<=", arriving, LEVEL_TOLERANCE_M)
        slope, slack = reaches["slope_permille"], 2000 * LEVEL_TOLERANCE_M / network.length
        compare("slope_levels", "warn", abs(slope - level_slope), "<=", slack)
    if (is_outer := np.isin(bore, list(catalogue_bores(case.catalogue))) & ~network.ovoid).any():
        compare("nominal_bore", "warn", np.where(is_outer, bore, np.nan), "<=", 0.0)
    low, high = USUAL_STRICKLER
    if network.strickler.min() < low:
        compare("min_strickler", "warn", network.strickler, ">=", low)
    if network.strickler.max() > high:
        compare("max_strickler", "warn", network.strickler, "<=", high)
    return checker


def check_outfalls(tree: Tree) -> Checker:
    """A node spelt in two ways cuts the network there, and the flow above it leaves as if by an outfall."""
    outfalls = tree.nodes[tree.size :]
    checker = Checker(outfalls)
    if len(outfalls) == 1:
        return checker
    keys = "\0".join(tree.nodes).casefold().translate(_SEPARATORS).split("\0")
    first = dict(zip(reversed(keys), reversed(tree.nodes), strict=True))
    twins = {name: first[key] for name, key in zip(outfalls, keys[tree.size :], strict=True) if first[key] != name}
    checker.compare("outfall_name", "warn", np.array([1 if name in twins else np.nan for name in outfalls]), "<=", 0.0)
    checker.checks = [replace(check, details={"other": twins[str(check.subject)]}) for check in checker.checks]
    return checker


def check_streets(network: Network, people: Population) -> list[Checker]:
    """The checks on the streets, and those on what the reaches' rows say of them."""
    streets = people.streets
    checker, restated = Checker(streets["name"]), Checker(network.ids)
    for check, column in (("same_street_length", "length_m"), ("same_street_residents", "residents")):
        stated, listed = people.restated[column]
        restated.compare(check, "warn", stated, "==", listed)
    length, laid = streets["length_m"], streets["reach_length_m"]
    checker.compare("street_length", "warn", np.where(laid > 0, laid, np.nan), "<=", length, STREET_TOLERANCE * length)
    if (laid == 0).any():
        checker.compare("street_unused", "warn", np.where(laid == 0, streets["residents"], np.nan), "<=", 0.0)
    return [checker, restated]
