"""Regulators, as stiff one-way valves: Q = G·max(0, min(Φ_set, Φ_in) − Φ_out).

The law has three straight pieces: active (it holds its set pressure), open (its inlet is below that) and closed (its
outlet is already higher). G is so large that 10,000 Sm³/h cost 0.000005 mbar. Regulators in parallel, in series or
with a bypass need no special case.
"""

from typing import Any

import numpy as np

from gasnet.services.inputs import Floats, Indices
from gasnet.services.linear import regulated_factors
from gasnet.services.network import Network

ACTIVE, OPEN, CLOSED = range(3)
STATE_NAMES = ("active", "open", "closed")
STIFFNESS_SM3H_MBAR2 = 1e6
BACKFLOW_SM3H = 1e-4
MAX_SWITCHES = 12


def factors_in(network: Network, conductance: Floats, states: Indices) -> Any:
    stiffness = STIFFNESS_SM3H_MBAR2
    return regulated_factors(network, conductance, stiffness * (states == OPEN), stiffness * (states != CLOSED))


def regulated_step(
    network: Network, conductance: Floats, surplus_sm3h: Floats, potential: Floats, states: Indices
) -> tuple[Floats, Floats, Indices, bool]:
    """One Newton step: the rise in potential, the regulators' flows and states, and whether those agree.

    The linearised network is solved again until every regulator is on the piece of its law that the answer implies.
    """
    inlet, outlet = network.inlet, network.outlet
    setting = network.potential(network.set_mbar, outlet)
    for _ in range(MAX_SWITCHES):
        stiffness, is_open = STIFFNESS_SM3H_MBAR2 * (states != CLOSED), states == OPEN
        flow = stiffness * (np.where(is_open, potential[inlet], setting) - potential[outlet])
        surplus = surplus_sm3h + network.total(outlet, flow) - network.total(inlet, flow)
        surplus[network.sources] = 0
        rise = factors_in(network, conductance, states).solve(surplus)
        rounding = 1e-13 * np.abs(flow)
        flow += stiffness * (is_open * rise[inlet] - rise[outlet])
        implied = _implied_states(network, potential + rise, flow + rounding, setting, states)
        if (implied == states).all():
            return rise, flow, states, True
        states = implied
    return rise, flow, states, False


def _implied_states(network: Network, potential: Floats, flow: Floats, setting: Floats, states: Indices) -> Indices:
    above, below = potential[network.inlet], potential[network.outlet]
    margin = 1e-12 * setting
    drive = np.minimum(above, setting) - below
    starved = np.where(states == OPEN, above < setting + margin, above < setting - margin)
    passing = np.where(states == CLOSED, drive > margin, flow > -BACKFLOW_SM3H)
    # A part with every regulator closed would have no pressure at all: its highest regulator stays in the system.
    while not passing.all() and not (fed := network.fed(passing)).all():
        feeders = np.flatnonzero(fed[network.inlet] & ~fed[network.outlet])
        feeders = feeders[np.argsort(-np.minimum(above, setting)[feeders], kind="stable")]
        passing[feeders[np.unique(network.zone[network.outlet[feeders]], return_index=True)[1]]] = True
    return np.where(passing, np.where(starved, OPEN, ACTIVE), CLOSED)
