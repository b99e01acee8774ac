"""Regulators, as stiff one-way valves: Q = G·max(0, min(Φ_set, Φ_in) − Φ_out).

The law has three straight pieces: active (it holds its set pressure), open (its inlet is below that) and closed (its
outlet is already higher). G is so large that 10,000 Sm³/h cost 0.000005 mbar. Regulators in parallel, in series or
with a bypass need no special case.
"""

from typing import Any

import numpy as np

from gasnet.services.inputs import Floats, Indices
from gasnet.services.linear import regulated_factors
from gasnet.services.network import Network, components

ACTIVE, OPEN, CLOSED = range(3)
STATE_NAMES = ("active", "open", "closed")
STIFFNESS_SM3H_MBAR2 = 1e6
BACKFLOW_SM3H = 1e-4
MAX_SWITCHES = 40


def factors_in(network: Network, conductance: Floats, states: Indices) -> Any:
    stiffness = STIFFNESS_SM3H_MBAR2
    return regulated_factors(network, conductance, stiffness * (states == OPEN), stiffness * (states != CLOSED))


def regulated_step(
    network: Network, conductance: Floats, surplus_sm3h: Floats, potential: Floats, states: Indices
) -> tuple[Floats, Floats, Indices, bool]:
    """One Newton step: the rise in potential, the regulators' flows and states, and whether those agree.

    The linearised network is solved again until every regulator is on the piece of its law that the answer implies.
    Switching all at once is quick, but can go round in a circle; they are then switched one at a time, in row order.
    """
    inlet, outlet = network.inlet, network.outlet
    setting = network.potential(network.set_mbar, outlet)
    seen, singly = set(), False
    for _ in range(MAX_SWITCHES):
        seen.add(states.tobytes())
        stiffness, is_open = STIFFNESS_SM3H_MBAR2 * (states != CLOSED), states == OPEN
        flow = stiffness * (np.where(is_open, potential[inlet], setting) - potential[outlet])
        surplus = surplus_sm3h + network.total(outlet, flow) - network.total(inlet, flow)
        surplus[network.sources] = 0
        rise = factors_in(network, conductance, states).solve(surplus)
        rounding = 1e-13 * np.abs(flow)
        flow += stiffness * (is_open * rise[inlet] - rise[outlet])
        implied = _implied_states(network, potential + rise, flow + rounding, setting, states, singly)
        if (implied == states).all():
            return rise, flow, states, True
        states, singly = implied, singly or implied.tobytes() in seen
    return rise, flow, states, False


def _implied_states(
    network: Network, potential: Floats, flow: Floats, setting: Floats, states: Indices, singly: bool
) -> Indices:
    above, below = potential[network.inlet], potential[network.outlet]
    margin = 1e-12 * setting
    drive = np.minimum(above, setting) - below
    starved = np.where(states == OPEN, above < setting + margin, above < setting - margin)
    passing = np.where(states == CLOSED, drive > margin, flow > -BACKFLOW_SM3H)
    piece = np.where(starved, OPEN, ACTIVE)

    def with_every_part_fed(wanted: Indices) -> Indices:
        """A part with every regulator closed has no pressure: one in use, or the nearest to opening, feeds it."""
        while (wanted == CLOSED).any() and not (fed := network.fed(wanted != CLOSED)).all():
            feeders = np.flatnonzero(fed[network.inlet] & ~fed[network.outlet])
            if (in_use := feeders[states[feeders] != CLOSED]).size:
                feeders = in_use
            feeders = feeders[np.argsort(-drive[feeders], kind="stable")]
            kept = feeders[np.unique(network.zone[network.outlet[feeders]], return_index=True)[1]]
            wanted[kept] = piece[kept]
        return wanted

    implied = with_every_part_fed(np.where(passing, piece, CLOSED))
    if not singly:
        return implied
    # Separate networks, such as the copies that sizing solves together, each make their own switch.
    zones = network.zone[network.inlet], network.zone[network.outlet]
    group, chosen, waiting = components(network.node_count, *zones)[zones[0]], states.copy(), implied != states
    while (rows := np.flatnonzero(waiting)).size:
        rows = rows[np.unique(group[rows], return_index=True)[1]]
        chosen[rows], waiting[rows] = implied[rows], False
        chosen = with_every_part_fed(chosen)
        waiting &= ~np.isin(group, group[chosen != states])
    return chosen if (chosen != states).any() else implied
