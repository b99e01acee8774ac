"""Candidate designs and how each fares. A design gives, for each pipe to size, the index of its bore."""

from dataclasses import dataclass

import numpy as np

from gasnet.services.criteria import Criterion, criteria, scale
from gasnet.services.inputs import Floats, Indices
from gasnet.services.linear import PipeSystem
from gasnet.services.network import Network
from gasnet.services.pipe_law import PipeLaw
from gasnet.services.readings import Readings, read
from gasnet.services.regulators import factors_in
from gasnet.services.sizing.bounds import smallest_sizes
from gasnet.services.solver import Guess, State, solve
from gasnet.services.tiers import Bounds
from hydro_site.findings import Progress

PIPES_PER_BATCH = 6000
OVERHEAD_IN_PIPES = 800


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
    """Solves designs, singly or many at once. `work` counts the pipes solved: effort is budgeted by it, not by time."""

    def __init__(
        self, network: Network, bounds: Bounds, free: Indices, bores_mm: Floats, unit_costs: Floats, progress: Progress
    ) -> None:
        self.network, self.bounds, self.free, self.bores_mm = network, bounds, free, bores_mm
        self.costs = network.length_m[free, None] * unit_costs
        self.smallest, self.largest = smallest_sizes(network, bounds, bores_mm)[free], len(bores_mm) - 1
        self.batch = max(1, PIPES_PER_BATCH // len(network.start))
        self.work, self.progress = 0, progress
        self.expected_work = 2e6 + len(free) * len(network.start)
        self._copies: dict[int, tuple[Network, Bounds, PipeSystem]] = {}

    def cost(self, designs: Indices) -> Floats:
        return self.costs[np.arange(len(self.free)), designs].sum(axis=-1)

    def run(self, design: Indices, near: Trial | None = None) -> Trial:
        network, state, readings, found = self._solve(design[None], near)
        return Trial(design, float(self.cost(design)), float(_violations(found, 1)[0]), network, state, readings, found)

    def violations(self, designs: Indices, near: Trial | None = None) -> Floats:
        parts = [designs[first : first + self.batch] for first in range(0, len(designs), self.batch)]
        return np.concatenate([np.empty(0), *(_violations(self._solve(part, near)[3], len(part)) for part in parts)])

    def moved(self, design: Indices, pipes: Indices, steps: Indices | int) -> Indices:
        """One copy of the design for each of the pipes, with that pipe's size changed."""
        designs = np.tile(design, (len(pipes), 1))
        designs[np.arange(len(pipes)), pipes] += steps
        return designs

    def _solve(self, designs: Indices, near: Trial | None) -> tuple[Network, State, Readings, list[Criterion]]:
        count = len(designs)
        if count not in self._copies:
            if len(self._copies) > 64:
                self._copies.clear()
            copies = self.network.copies(count)
            self._copies[count] = copies, self.bounds.copies(count), PipeSystem(copies)
        copies, bounds, system = self._copies[count]
        bores = np.tile(self.network.bore_mm, (count, 1))
        bores[:, self.free] = self.bores_mm[designs]
        network = copies.with_bores(bores.ravel())
        guess = _tiled(near.state, count) if near else None
        state = solve(network, guess, system)
        readings = read(network, state)
        self.work += bores.size + OVERHEAD_IN_PIPES
        self.progress(self.work / (self.work + self.expected_work / 2))
        return network, state, readings, criteria(network, bounds, state, readings)

    def loss_change(self, trial: Trial, step: int) -> tuple[Floats, Floats]:
        """For each pipe to size, moved by `step` sizes at its present flow: its added loss and its law's slope."""
        bores = trial.network.bore_mm.copy()
        bores[self.free] = self.bores_mm[np.clip(trial.design + step, 0, self.largest)]
        loss, slope = PipeLaw(trial.network.with_bores(bores)).loss(trial.state.flow_sm3h)
        return (loss - trial.state.law.loss(trial.state.flow_sm3h)[0])[self.free], slope[self.free]

    def sensitivity(self, trial: Trial) -> Floats:
        """The derivative of the violation by an added loss in each pipe to size, from one adjoint solve."""
        network, state = trial.network, trial.state
        start, end, conductance = network.start, network.end, 1 / state.slope
        by_pressure, by_flow = np.zeros(network.node_count), np.zeros(len(start))
        for criterion in trial.criteria:
            weight = criterion.failing / scale(criterion.limit)
            if criterion.check == "max_velocity":
                fastest = np.abs(state.flow_sm3h) + np.abs(network.spread_sm3h) / 2
                by_flow += weight * criterion.value * np.sign(state.flow_sm3h) / np.maximum(fastest, 1e-9)
                continue
            weight = weight if criterion.check == "max_pressure" else -weight
            if criterion.element == "pipe":
                by_pressure += (network.total(start, weight) + network.total(end, weight)) / 2
            else:
                by_pressure += weight if criterion.element == "node" else network.total(network.inlet, weight)
        by_potential = by_pressure / (2 * np.sqrt(np.abs(state.potential)) * network.column)
        by_potential += network.total(start, conductance * by_flow) - network.total(end, conductance * by_flow)
        by_potential[network.sources] = 0
        adjoint = factors_in(network, conductance, state.regulator_states).solve(by_potential, trans="T")
        return (conductance * (adjoint[start] - adjoint[end] - by_flow))[self.free]
