"""Steady flow in a network, by Newton's method on pipe flows and node potentials together."""

from dataclasses import dataclass, field, replace

import numpy as np

from gasnet.services.gas import STANDARD_PRESSURE_MBAR
from gasnet.services.inputs import Floats, Indices, Mask
from gasnet.services.linear import PipeSystem, SingularError, within_precision
from gasnet.services.network import Network
from gasnet.services.pipe_law import PipeLaw
from gasnet.services.regulators import ACTIVE, regulated_step
from hydro_site.findings import Problem, Progress, Refused, no_progress

PRESSURE_TOLERANCE_MBAR = 1e-6
FLOW_TOLERANCE_SM3H = 1e-4
ABSORBED_SM3H = 0.01
ROUNDING = 2e-15
MAX_ITERATIONS = 100
FIRST_GUESS_REYNOLDS = 10_000.0
FIRST_GUESS_FRICTION = 0.03


@dataclass(frozen=True)
class State:
    """Flows are at mid-pipe. `error` is what each pipe's law still misses, in mbar²; `slope` is the law's derivative.

    A potential below that of the air, even a negative one, marks a demand that cannot be met. `shut` lists the
    one-way supplies that have closed.
    """

    potential: Floats
    flow_sm3h: Floats
    regulator_flow_sm3h: Floats
    regulator_states: Indices
    error: Floats
    slope: Floats
    law: PipeLaw
    iterations: int
    shut: Indices = field(default_factory=lambda: np.empty(0, np.intp))


@dataclass(frozen=True)
class Guess:
    """Where to start, when a similar network has been solved. The regulators' states must leave no part unfed."""

    potential: Floats
    flow_sm3h: Floats
    regulator_states: Indices | None = None


def surplus_sm3h(network: Network, flow_sm3h: Floats, regulator_flow_sm3h: Floats | None = None) -> Floats:
    """What reaches each node, less what leaves it and its demand."""
    surplus = network.total(network.end, flow_sm3h) - network.total(network.start, flow_sm3h) - network.load_sm3h
    if regulator_flow_sm3h is not None and regulator_flow_sm3h.size:
        surplus += network.total(network.outlet, regulator_flow_sm3h)
        surplus -= network.total(network.inlet, regulator_flow_sm3h)
    return surplus


def absorbing(network: Network, state: State) -> Mask:
    """For each fixed pressure, whether gas leaves the network there."""
    return surplus_sm3h(network, state.flow_sm3h, state.regulator_flow_sm3h)[network.sources] > ABSORBED_SM3H


def taking_back(network: Network, state: State) -> Indices:
    """The one-way supplies through which gas would have to leave."""
    if network.one_way is None:
        return np.empty(0, np.intp)
    return network.sources[absorbing(network, state) & network.one_way[network.sources]]


def solve(
    network: Network,
    guess: Guess | State | None = None,
    system: PipeSystem | None = None,
    progress: Progress = no_progress,
) -> State:
    """Solve a network whose every node is fed. `system` may come from another network with the same links.

    Each step eliminates the flows, solves for the change of the potentials and restores the flows, which then balance
    at every node (the gradient method of Todini and Pilati). Working in changes keeps the balance exact where
    potentials of 10⁶ mbar² differ in their last digits.
    """
    try:
        with np.errstate(over="raise", invalid="raise", divide="raise"):
            state = _iterate(network, guess, system, progress)
            return state if network.one_way is None else _shut_supplies(network, network.one_way, state)
    except (FloatingPointError, SingularError) as error:
        raise Refused(Problem("not_converged")) from error


def _shut_supplies(network: Network, one_way: Mask, state: State) -> State:
    """Shut the one-way supplies that take gas in. That only raises the pressures, so none has to open again.

    The last supply of a part stays open, even if it must take back gas that was injected there.
    """
    while True:
        current = network.without_supplies(state.shut)
        taking = current.sources[absorbing(current, state) & one_way[current.sources]]
        if not taking.size:
            return state
        stranded = taking[~current.without_supplies(taking).fed()[taking]]
        stranded = stranded[np.argsort(-state.potential[stranded], kind="stable")]
        kept = stranded[np.unique(network.zone[stranded], return_index=True)[1]]
        if len(kept) == len(taking):
            return state
        shut = np.union1d(state.shut, np.setdiff1d(taking, kept))
        near = Guess(state.potential, state.flow_sm3h)
        state = replace(_iterate(network.without_supplies(shut), near, None, no_progress), shut=shut)


def _iterate(network: Network, guess: Guess | State | None, system: PipeSystem | None, progress: Progress) -> State:
    law, start, end, sources = PipeLaw(network), network.start, network.end, network.sources
    held = network.potential(network.fixed_mbar[sources], sources)
    if guess is None:
        potential, flow = np.full(network.node_count, held.max()), np.zeros(len(start))
        loss, slope = np.zeros(len(start)), law.viscous_resistance * (FIRST_GUESS_FRICTION * FIRST_GUESS_REYNOLDS)
    else:
        potential, flow = guess.potential.copy(), guess.flow_sm3h
        loss, slope = law.loss(flow)
    potential[sources] = held
    error = loss - (potential[start] - potential[end])
    states, regulator_flow, settled = np.full(len(network.inlet), ACTIVE), np.zeros(len(network.inlet)), True
    slope = within_precision(network, slope)
    if guess is not None and guess.regulator_states is not None:
        states = guess.regulator_states
    if not states.size:
        system = system or PipeSystem(network)

    for iteration in range(1, MAX_ITERATIONS + 1):
        conductance = 1 / slope
        flow = flow - conductance * error
        surplus = surplus_sm3h(network, flow)
        if system is None or states.size:
            rise, regulator_flow, states, settled = regulated_step(network, conductance, surplus, potential, states)
            added_flow = conductance * (rise[start] - rise[end])
        else:
            rise, added_flow = system.step(conductance, surplus)
        flow += added_flow
        potential += rise
        loss, slope = law.loss(flow)
        slope, upstream = within_precision(network, slope), potential[start]
        error = loss - (upstream - potential[end])
        if settled and _laws_hold(error, slope, upstream, loss) and _balances(network, flow, regulator_flow):
            return State(potential, flow, regulator_flow, states, error, slope, law, iteration)
        progress(iteration / (iteration + 3))
    raise Refused(Problem("not_converged"))


def _laws_hold(error: Floats, slope: Floats, potential: Floats, loss: Floats) -> bool:
    allowed = np.minimum(2 * STANDARD_PRESSURE_MBAR * PRESSURE_TOLERANCE_MBAR, FLOW_TOLERANCE_SM3H * slope)
    return bool((np.abs(error) <= allowed + ROUNDING * (np.abs(potential) + 8 * np.abs(loss))).all())


def _balances(network: Network, flow_sm3h: Floats, regulator_flow_sm3h: Floats) -> bool:
    surplus = surplus_sm3h(network, flow_sm3h, regulator_flow_sm3h)
    surplus[network.sources] = 0
    return bool(np.abs(surplus).max() <= 1e-8 + 1e-12 * np.abs(flow_sm3h).max(initial=0))
