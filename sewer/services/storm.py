"""Rain on a network: the areas that drain to each reach, its flows in the storm, and a sizing that agrees with them."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from hydro_site.findings import Check, Problem, Refused
from hydro_site.networks.columns import Floats, known_or
from sewer.services import catchments
from sewer.services.case import SewerCase
from sewer.services.flows import Flows
from sewer.services.kinematic import LS_PER_HA_MM_H, Peaks, storm_peaks
from sewer.services.laying import Duty
from sewer.services.nearer import nearer_flows
from sewer.services.network import Network, Pipes
from sewer.services.rain import RainCurve
from sewer.services.routing import Splits, route
from sewer.services.tree import refuse_rows

__all__ = ["OF_OUTFALLS", "OF_REACHES", "SURFACES", "Settled", "Storm", "own_areas", "read_storm"]

SURFACES = ("impervious", "semipervious", "pervious")
OF_OUTFALLS = ("drained_area_ha", "effective_area_ha", "concentration_time_min", "storm_flow_ls")
OF_REACHES = (
    *("area_ha", "runoff_coefficient", *OF_OUTFALLS, "rain_intensity_mm_h", "storm_rule"),
    *("foul_flow_ls", "entering_flow_ls", "dry_velocity_ms"),
)
MOST_ROUNDS, FREE_ROUNDS = 12, 3
MARGIN, MOST_SPARE = 0.003, 0.02


def own_areas(case: SewerCase, network: Network) -> tuple[Floats, Floats]:
    """The area that drains straight to each reach, its catchments included, and its φ·A. Both are in ha."""
    typed, coefficient = known_or(network.column("area_ha"), 0), network.column("runoff_coefficient")
    kinds = known_or(np.array([network.column(f"{kind}_area_ha") for kind in SURFACES]), 0)
    by_kind = kinds.sum(axis=0)
    refuse_rows("two_areas", "reaches", "area_ha", (by_kind > 0) & (typed > 0), network.ids)
    refuse_rows("two_coefficients", "reaches", "runoff_coefficient", (by_kind > 0) & (coefficient >= 0), network.ids)
    refuse_rows("no_runoff", "reaches", "runoff_coefficient", (typed > 0) & np.isnan(coefficient), network.ids)
    area = typed + by_kind
    effective = typed * known_or(coefficient, 0)
    for kind, of_kind in zip(SURFACES, kinds, strict=True):
        effective += of_kind * getattr(case, f"{kind}_coefficient")
    if case.catchments.values("reach"):
        drawn, drawn_effective = catchments.by_reach(case, network.ids)
        area, effective = area + drawn, effective + drawn_effective
    return area, effective


@dataclass(frozen=True)
class Settled:
    """Pipes, the flows that they were designed for, and the storm that runs in them."""

    pipes: Pipes
    duty: Duty
    peaks: Peaks
    check: Check | None = None


@dataclass(frozen=True)
class Storm:
    """The rain on a network whose dry-weather flows are `dry`. Its flows follow once the pipes are known."""

    case: SewerCase
    rain: RainCurve
    network: Network
    area_ha: Floats
    effective_ha: Floats
    dry: Flows

    def peaks(self, pipes: Pipes) -> Peaks:
        foul = [self.dry.at_heads, self.dry.entering, self.dry.reaches["design_flow_ls"]]
        return storm_peaks(self.case, self.rain, self.network, pipes, self.dry.splits, self.effective_ha, foul)

    def nearer(self, pipes: Pipes, peaks: Peaks) -> Floats:
        return nearer_flows(self.case, self.rain, self.network, pipes, self.effective_ha, self.dry, peaks)

    def _duty(self, peaks: Peaks, margin: float, nearer: Floats | None = None) -> Duty:
        """A combined sewer must cleanse itself in dry weather, and a storm sewer in its storm.

        A pipe must also hold the `nearer` areas' flow.
        """
        size, foul = self.network.tree.size, self.dry.reaches["design_flow_ls"]
        flow, steady = peaks.flow[:size], peaks.steady[:size]
        most = flow if nearer is None else np.where(self.network.by_gravity, np.maximum(flow, nearer), flow)
        least = foul + flow - margin * (flow - steady)
        return Duty(foul + most + margin * (most - steady), np.where(self.dry.has_sewage, foul, least))

    def settle(self, given: Pipes, design: Callable[[Duty], Pipes] | None) -> Settled:
        """Design, and design again for the flows that the new travel times give, until the pipes suit their own flows.

        After the first rounds a duty only widens, so that two designs cannot take turns for ever.
        """
        peaks = self.peaks(given)
        duty = self._duty(peaks, 0)
        if design is None:
            return Settled(given, duty, peaks)
        for rounds in range(1, MOST_ROUNDS + 1):
            peaks = self.peaks(pipes := design(duty))
            found = self._duty(peaks, 0, nearer := self.nearer(pipes, peaks))
            short = np.maximum(found.flow_ls - duty.flow_ls, duty.cleansing_ls - found.cleansing_ls)
            is_lean = rounds >= FREE_ROUNDS or (duty.flow_ls <= (1 + MOST_SPARE) * found.flow_ls).all()
            if is_lean and short.max() <= 1e-9:
                return Settled(pipes, duty, peaks, Check("storm_sizing", "pass", None, rounds))
            wanted = self._duty(peaks, MARGIN * max(1, rounds - FREE_ROUNDS), nearer)
            if rounds >= FREE_ROUNDS:
                wanted = Duty(np.maximum(wanted[0], duty[0]), np.minimum(wanted[1], duty[1]))
            duty = wanted
        unsettled = self.network.ids[int(short.argmax())]
        return Settled(pipes, duty, peaks, Check("storm_sizing", "fail", unsettled, MOST_ROUNDS))

    def columns(self, peaks: Peaks) -> tuple[dict[str, Any], dict[str, Any]]:
        """The flow columns of the reaches and of the outfalls, with the rain."""
        tree, dry = self.network.tree, self.dry
        size, taken = tree.size, Splits(np.full(tree.size, np.nan), peaks.part[: tree.size])

        def drained(own: Floats) -> Floats:
            total = route(tree, taken, own, np.zeros(len(tree.nodes))).flow
            return np.append(total, tree.arriving(total)[size:])

        hours = np.where(peaks.hours > 0, peaks.hours, np.nan)
        intensity = self.rain.intensity_mm_h(hours)
        effective = drained(self.effective_ha)
        figures = drained(self.area_ha), effective, 60 * hours, peaks.flow
        shared = dict(zip(OF_OUTFALLS, figures, strict=True))
        is_plain = abs(peaks.flow - LS_PER_HA_MM_H * effective * known_or(intensity, 0)) <= 1e-9 * peaks.flow
        is_limited = (peaks.steady > 0) | (effective > peaks.free_ha * (1 + 1e-9))
        is_limited[:size] |= ~np.isnan(self.network.column("pumped_flow_ls"))
        rule = np.where(effective + peaks.flow > 0, np.where(is_limited, 3, np.where(is_plain, 1, 2)), 0)
        at_overflow = np.isin(tree.start, tree.start[is_onward := ~np.isnan(dry.splits.onward_ls)])
        rule[:size][at_overflow & ~is_onward & (peaks.part[:size] > 0) & (rule[:size] == 2)] = 4
        foul = dry.reaches["design_flow_ls"]
        reaches = {name: column[:size] for name, column in shared.items()} | {
            "area_ha": self.area_ha,
            "runoff_coefficient": self.effective_ha / np.where(self.area_ha > 0, self.area_ha, np.nan),
            "rain_intensity_mm_h": intensity[:size],
            "storm_rule": np.array([None, "kinematic", "held", "limited", "spilled"], dtype=object)[rule[:size]],
            "foul_flow_ls": foul,
            "entering_flow_ls": dry.entering + peaks.entering[:size],
            "design_flow_ls": foul + peaks.flow[:size],
        }
        outfalls = {name: column[size:] for name, column in shared.items()}
        outfalls["flow_ls"] = dry.outfalls["flow_ls"] + peaks.flow[size:]
        return dry.reaches | reaches, dry.outfalls | outfalls


def read_storm(case: SewerCase, network: Network, foul: Callable[[bool], Flows]) -> Flows | Storm:
    """The storm, or the foul flows alone where no area drains. `foul` is told whether it rains."""
    area, effective = own_areas(case, network)
    if not area.any():
        return foul(False)
    if case.rain is None:
        raise Refused(Problem("no_rain", "rain_a_mm", details={"name": network.ids[int(np.argmax(area > 0))]}))
    return Storm(case, case.rain, network, area, effective, foul(True))
