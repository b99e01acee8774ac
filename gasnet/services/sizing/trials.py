"""Candidate designs and how each fares. A design gives, for each pipe to size, the index of its bore."""

from dataclasses import dataclass, field

import numpy as np

from gasnet.services.criteria import Criterion, criteria, scale
from gasnet.services.inputs import Floats, Indices
from gasnet.services.linear import PipeSystem
from gasnet.services.network import Network
from gasnet.services.pipe_law import PipeLaw
from gasnet.services.readings import Readings, read
from gasnet.services.regulators import factors_in
from gasnet.services.sizing.bounds import branch_feeders, smallest_sizes
from gasnet.services.solver import Guess, State, solve
from gasnet.services.tiers import Bounds
from hydro_site.findings import Progress

PIPES_PER_BATCH = 6000
OVERHEAD_IN_PIPES = 800
SAME_BORE = 0.97
"""A bore within this share of another counts as the same size."""


@dataclass(frozen=True)
class Trial:
    """`violation` sums the excess of every failed check, so it is 0 for a design that passes."""

    design: Indices
    cost: float
    violation: float
    network: Network
    state: State
    readings: Readings
    criteria: list[Criterion]
    off_peak: list[Criterion] = field(default_factory=list)
    """Where the others are at the spurs' peak, the criteria at the whole network's simultaneity."""

    @property
    def rank(self) -> tuple[float, float]:
        return self.violation, self.cost


def _violations(found: list[Criterion], count: int) -> Floats:
    total = np.zeros(count)
    for criterion in found:
        if (failing := criterion.failing).any():
            total += np.where(failing, criterion.excess, 0).reshape(count, -1).sum(axis=1)
    return total


def _tiled(state: State, count: int) -> Guess:
    return Guess(
        np.tile(state.potential, count), np.tile(state.flow_sm3h, count), np.tile(state.regulator_states, count)
    )


class Trials:
    """Solves designs, singly or many at once. `work` counts the pipes solved: effort is budgeted by it, not by time.

    `bores_mm` and `unit_costs` are by size, for all the pipes to size or in a row for each. Given the spurs' `peak`,
    a design must pass at both demands, and `network` is the one at the peak.
    """

    def __init__(
        self,
        network: Network,
        bounds: Bounds,
        free: Indices,
        bores_mm: Floats,
        unit_costs: Floats,
        progress: Progress,
        peak: Network | None = None,
    ) -> None:
        self.network, self.bounds, self.free, self.bores_mm = peak or network, bounds, free, bores_mm
        self._loads = [peak, network] if peak else [network]
        self.costs = network.length_m[free, None] * unit_costs
        self.options_mm, self.largest = np.broadcast_to(bores_mm, self.costs.shape), bores_mm.shape[-1] - 1
        every_option = np.ones((len(network.start), self.largest + 1))
        every_option[free] = bores_mm
        self.smallest = smallest_sizes(network, bounds, every_option, peak)[free]
        self._find_branches()
        self.batch = max(1, PIPES_PER_BATCH // len(network.start))
        self.work, self.progress = 0, progress
        self.expected_work = 2e6 + len(free) * len(network.start)
        self._copies: dict[int, tuple[list[Network], Bounds, PipeSystem]] = {}

    def _find_branches(self) -> None:
        """Along a branch, a pipe to size is at least as wide as each pipe that it feeds, if it can be."""
        feeder, place = branch_feeders(self.network), np.full(len(self.network.start), -1)
        place[self.free] = np.arange(len(self.free))
        fed = np.flatnonzero((feeder >= 0) & (place[feeder] >= 0))
        sized, kept = fed[place[fed] >= 0], fed[place[fed] < 0]
        self._feeding, self._fed = place[feeder[sized]], place[sized]
        narrower = self.options_mm[place[feeder[kept]]] < self.network.bore_mm[kept, None] * SAME_BORE
        np.maximum.at(self.smallest, place[feeder[kept]], np.minimum(narrower.sum(axis=1), self.largest))
        self.smallest = self.tapered(self.smallest)

    def tapered(self, designs: Indices) -> Indices:
        """The designs, with each pipe of a branch widened to the widest that it feeds."""
        rows = np.atleast_2d(designs)
        while (grows := rows[:, self._fed] > rows[:, self._feeding]).any():
            rows, (design, pair) = rows.copy(), np.nonzero(grows)
            np.maximum.at(rows, (design, self._feeding[pair]), rows[design, self._fed[pair]])
        return rows.reshape(designs.shape)

    def floor(self, design: Indices) -> Indices:
        """The size below which each pipe cannot go while the others stay as they are."""
        floor = self.smallest.copy()
        np.maximum.at(floor, self._feeding, design[self._fed])
        return floor

    def bores(self, designs: Indices) -> Floats:
        return self.options_mm[np.arange(len(self.free)), designs]

    def cost(self, designs: Indices) -> Floats:
        return self.costs[np.arange(len(self.free)), designs].sum(axis=-1)

    def run(self, design: Indices, near: Trial | None = None) -> Trial:
        design = self.tapered(design)
        (network, state, readings, found), *others = self._solve(design[None], near)
        off_peak = [criterion for other in others for criterion in other[3]]
        violation = float(_violations(found + off_peak, 1)[0])
        return Trial(design, float(self.cost(design)), violation, network, state, readings, found, off_peak)

    def violations(self, designs: Indices, near: Trial | None = None) -> Floats:
        found = [np.empty(0)]
        for first in range(0, len(designs), self.batch):
            part = self.tapered(designs[first : first + self.batch])
            found.append(_violations([each for solved in self._solve(part, near) for each in solved[3]], len(part)))
        return np.concatenate(found)

    def moved(self, design: Indices, pipes: Indices, steps: Indices | int) -> Indices:
        """One copy of the design for each of the pipes, with that pipe's size changed."""
        designs = np.tile(design, (len(pipes), 1))
        designs[np.arange(len(pipes)), pipes] += steps
        return designs

    def _solve(self, designs: Indices, near: Trial | None) -> list[tuple[Network, State, Readings, list[Criterion]]]:
        count = len(designs)
        if count not in self._copies:
            if len(self._copies) > 64:
                self._copies.clear()
            loads = [load.copies(count) for load in self._loads]
            self._copies[count] = loads, self.bounds.copies(count), PipeSystem(loads[0])
        loads, bounds, system = self._copies[count]
        bores = np.tile(self.network.bore_mm, (count, 1))
        bores[:, self.free] = self.bores(designs)
        guess, solved = _tiled(near.state, count) if near else None, []
        for load in loads:
            network = load.with_bores(bores.ravel())
            state = solve(network, guess, system)
            readings = read(network, state)
            solved.append((network, state, readings, criteria(network, bounds, state, readings)))
        self.work += bores.size + OVERHEAD_IN_PIPES
        self.progress(self.work / (self.work + self.expected_work / 2))
        return solved

    def loss_change(self, trial: Trial, step: int) -> tuple[Floats, Floats]:
        """For each pipe to size, moved by `step` sizes at its present flow: its added loss and its law's slope."""
        bores = trial.network.bore_mm.copy()
        bores[self.free] = self.bores(np.clip(trial.design + step, 0, self.largest))
        loss, slope = PipeLaw(trial.network.with_bores(bores)).loss(trial.state.flow_sm3h)
        return (loss - trial.state.law.loss(trial.state.flow_sm3h)[0])[self.free], slope[self.free]

    def sensitivity(self, trial: Trial) -> Floats:
        """The derivative of the violation by an added loss in each pipe to size, from one adjoint solve."""
        network, state = trial.network.without_supplies(trial.state.shut), trial.state
        start, end, conductance = network.start, network.end, 1 / state.slope
        by_pressure, by_flow = np.zeros(network.node_count), np.zeros(len(start))
        for criterion in trial.criteria:
            if criterion.measure in ("", "flow"):
                continue
            weight = criterion.failing / np.nan_to_num(scale(criterion.limit), nan=1)
            if criterion.measure == "velocity":
                fastest = np.abs(state.flow_sm3h) + np.abs(network.spread_sm3h) / 2
                by_flow += weight * criterion.value * np.sign(state.flow_sm3h) / np.maximum(fastest, 1e-9)
                continue
            weight = weight if criterion.measure == "most_pressure" else -weight
            if criterion.element == "pipe":
                by_pressure += (network.total(start, weight) + network.total(end, weight)) / 2
            else:
                by_pressure += weight if criterion.element == "node" else network.total(network.inlet, weight)
        by_potential = by_pressure / (2 * np.sqrt(np.abs(state.potential)) * network.column)
        by_potential += network.total(start, conductance * by_flow) - network.total(end, conductance * by_flow)
        by_potential[network.sources] = 0
        adjoint = factors_in(network, conductance, state.regulator_states).solve(by_potential, trans="T")
        return (conductance * (adjoint[start] - adjoint[end] - by_flow))[self.free]
