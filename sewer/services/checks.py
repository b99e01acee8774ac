"""The checks of a network, each over all its reaches or streets at once.

A `Checker` is the one record of what was found: the list of checks, the summary and each row's status all come from it.
"""

import re
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace
from typing import Any, Literal

import numpy as np

from hydro_site.findings import SEVERITY, Check, Status
from hydro_site.hydraulics.sections import Floats
from hydro_site.networks.columns import Mask, plain
from sewer.services.case import SewerCase
from sewer.services.network import Network, catalogue_bores
from sewer.services.population import Population
from sewer.services.tree import Tree

MAX_LISTED = 200
LEVEL_TOLERANCE_M = 0.005
STREET_TOLERANCE = 0.001
USUAL_STRICKLER = (30.0, 140.0)
ONLY_OUTER_MM = (110.0, 160.0, 315.0, 355.0, 630.0, 710.0)
"""The PVC catalogue's outer diameters that are not also the bore of a clay or concrete pipe."""
_SEPARATORS = str.maketrans("", "", " -_")
_LEADING_ZEROS = re.compile(r"0(?<!\d0)0*(?=\d)")


class Checker:
    """Collects checks over the elements called `names`, which elements missed each, and how many were checked."""

    def __init__(self, names: list[str]) -> None:
        self.names = names
        self.checks: list[Check] = []
        self.missed: dict[str, Mask] = {}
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
        self._record(check, status, missed, excess, value, limit, checked)

    def flag(self, check: str, wrong: Mask, value: Floats | None = None, limit: Floats | float = np.nan) -> None:
        """Warn of the elements marked `wrong`, the farthest from the limit first. With none, nothing is recorded."""
        if wrong.any():
            value = np.full(len(wrong), np.nan) if value is None else value
            excess = np.nan_to_num(abs(value - np.nan_to_num(limit)))
            self._record(check, "warn", wrong, excess, value, limit, len(wrong))

    def conclude(self, finding: Check, checked: int, missed: int) -> None:
        """Record one finding for all the elements together. It names none, and if it fails none is verified."""
        self.checks.append(finding)
        self._summarise(finding, checked, missed)
        if finding.status == "fail":
            self.severity[:] = SEVERITY.index("fail")

    def misses(self, check: str) -> Mask:
        """The elements that miss this check: none, if it was not made."""
        return self.missed.get(check, np.zeros(len(self.names), dtype=bool))

    def _record(
        self,
        check: str,
        status: Status,
        missed: Mask,
        excess: Floats,
        value: Floats,
        limit: Floats | float,
        checked: int,
    ) -> None:
        rows = np.flatnonzero(missed)
        count = len(rows)
        if count > MAX_LISTED:
            rows = rows[np.argpartition(-excess[rows], MAX_LISTED)[:MAX_LISTED]]
        if count:
            rows = rows[np.argsort(-excess[rows], kind="stable")]
            self.severity = np.maximum(self.severity, SEVERITY.index(status) * missed)
        else:
            rows, status = np.array([np.nanargmax(excess)]), "pass"
        limits = np.broadcast_to(limit, value.shape)[rows].tolist()
        listed = zip(rows.tolist(), value[rows].tolist(), limits, strict=True)
        found = [Check(check, status, self.names[row], plain(figure), plain(bound)) for row, figure, bound in listed]
        self.checks += found
        self.missed[check] = missed
        self._summarise(found[0], checked, count)

    def _summarise(self, worst: Check, checked: int, missed: int) -> None:
        self.summary.append(
            {"id": worst.id, "status": worst.status, "checked": checked, "missed": missed}
            | {"subject": worst.subject, "value": worst.value, "limit": worst.limit}
        )


def check_reaches(case: SewerCase, network: Network, reaches: Mapping[str, Any], level_slope: Floats) -> Checker:
    """`level_slope` is the slope between the given inverts of the reaches that also have a typed one, in ‰."""
    checker, tree = Checker(network.ids), network.tree
    compare, bore = checker.compare, reaches["inner_diameter_mm"]
    compare("slope", "fail", reaches["slope_permille"], ">", 0.0)
    if reaches["design_flow_ls"].any():
        _check_flow(checker, case, reaches)
    else:
        checker.conclude(Check("no_flow", "fail", None, 0.0), tree.size, tree.size)
    compare("narrowing", "warn", bore, ">=", tree.extreme_arriving(np.fmax, bore)[: tree.size])
    # A limit of zero is no test of the cover, but a pipe that stands out of the ground still fails.
    if case.min_cover_m or (reaches["cover_m"] < -1e-6).any():
        compare("min_cover", "fail", reaches["cover_m"], ">=", float(case.min_cover_m), 1e-6)
    compare("max_depth", "warn", reaches["invert_depth_m"], "<=", float(case.max_depth_m), 1e-6)
    if not np.isnan(reaches["invert_to_m"]).all():
        arriving = tree.extreme_arriving(np.fmin, reaches["invert_to_m"])[: tree.size]
        compare("invert_step", "warn", reaches["invert_from_m"], "<=", arriving, LEVEL_TOLERANCE_M)
        slope, slack = reaches["slope_permille"], 2000 * LEVEL_TOLERANCE_M / network.length
        compare("slope_levels", "warn", abs(slope - level_slope), "<=", slack)
    check_pipe_data(checker, case.catalogue, np.where(network.ovoid, np.nan, bore), network.strickler)
    return checker


def check_pipe_data(checker: Checker, catalogue: str | None, round_bore_mm: Floats, strickler: Floats) -> None:
    """A bore that is an outer diameter of the catalogue, and a roughness that looks like Manning's."""
    outer = list(catalogue_bores(catalogue)) or ONLY_OUTER_MM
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
    # Any flow meets a limit of zero, so such a check is not made.
    least, least_mean = float(case.min_velocity_ms), float(case.min_mean_velocity_ms)
    if least:
        compare("min_velocity", "warn", velocity, ">=", least)
    if least_mean:
        unswept = checker.misses("min_velocity") if least else velocity < least_mean
        _check_mean_velocity(checker, reaches["mean_velocity_ms"], unswept | np.isnan(velocity), least_mean)
    if least:
        compare("off_season_velocity", "warn", reaches["off_season_velocity_ms"], ">=", least)
    checker.flag("dry_reach", flow == 0)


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


def check_outfalls(tree: Tree) -> Checker:
    """A node spelt in two ways cuts the network there, and the flow above it leaves as if by an outfall."""
    outfalls = tree.nodes[tree.size :]
    checker = Checker(outfalls)
    if len(outfalls) == 1:
        return checker
    keys = _LEADING_ZEROS.sub("", "\0".join(tree.nodes).casefold().translate(_SEPARATORS)).split("\0")
    first = dict(zip(reversed(keys), reversed(tree.nodes), strict=True))
    twins = {name: first[key] for name, key in zip(outfalls, keys[tree.size :], strict=True) if first[key] != name}
    twins = _near_heads(tree, keys) | twins
    checker.compare("outfall_name", "warn", np.array([1 if name in twins else np.nan for name in outfalls]), "<=", 0.0)
    checker.checks = [replace(check, details={"other": twins[str(check.subject)]}) for check in checker.checks]
    return checker


def _near_heads(tree: Tree, keys: list[str]) -> dict[str, str]:
    """The outfalls named as the head of another line, but for a last character that one of the two lacks.

    P1 and P12 are two numbers of one series, so a digit after a digit does not count.
    """

    def stem(key: str) -> str:
        return key if len(key) < 2 or key[-2:].isdigit() else key[:-1]

    by_key: dict[str, list[int]] = defaultdict(list)
    by_stem: dict[str, list[int]] = defaultdict(list)
    for outfall in range(tree.size, len(keys)):
        by_key[keys[outfall]].append(outfall)
        by_stem[stem(keys[outfall])].append(outfall)
    drains_to = tree.sum_to_outfall(np.where(tree.below == tree.size, tree.end, 0.0))
    near = {}
    for head in np.flatnonzero(tree.arriving(np.ones(tree.size))[: tree.size] == 0).tolist():
        for outfall in (*by_key.get(stem(keys[head]), ()), *by_stem.get(keys[head], ())):
            if outfall != drains_to[head]:
                near[tree.nodes[outfall]] = tree.nodes[head]
    return near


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
