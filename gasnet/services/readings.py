"""What gauges and meters would read in a solved network."""

from dataclasses import dataclass

import numpy as np

from gasnet.services.gas import air_pressure_mbar
from gasnet.services.inputs import Floats
from gasnet.services.network import Network
from gasnet.services.regulators import ACTIVE
from gasnet.services.solver import State


@dataclass(frozen=True)
class Readings:
    """Pressures are gauge.

    `turn_mbar` is the pressure where it turns inside a pipe, at `turn_share` of its length: a low with demand along
    the pipe, a high with injection. Both are NaN where it only rises or only falls.
    """

    pressure_mbar: Floats
    flow_in_sm3h: Floats
    flow_out_sm3h: Floats
    velocity_ms: Floats
    turn_mbar: Floats
    turn_share: Floats


def gauge_mbar(potential: Floats, column: Floats, air_mbar: Floats) -> Floats:
    """√Φ/column − p_air. The root keeps the sign of Φ, so that networks that fail can still be ranked."""
    return np.copysign(np.sqrt(np.abs(potential)), potential) / column - air_mbar


def read(network: Network, state: State) -> Readings:
    pressure = gauge_mbar(state.potential, network.column, network.air_mbar)
    if network.inlet.size:
        active = state.regulator_states == ACTIVE
        pressure[network.outlet[active]] = network.set_mbar[active]
    held = np.setdiff1d(network.sources, state.shut) if state.shut.size else network.sources
    pressure[held] = network.fixed_mbar[held]
    half = network.spread_sm3h / 2
    flow_in, flow_out = state.flow_sm3h + half, state.flow_sm3h - half
    absolute = np.maximum(pressure, 0) + network.air_mbar
    velocity = np.maximum(
        network.gas.velocity_ms(np.abs(flow_in), absolute[network.start], network.bore_mm),
        network.gas.velocity_ms(np.abs(flow_out), absolute[network.end], network.bore_mm),
    )
    return Readings(pressure, flow_in, flow_out, velocity, *_turns(network, state, pressure, flow_in))


def _turns(network: Network, state: State, pressure_mbar: Floats, flow_in_sm3h: Floats) -> tuple[Floats, Floats]:
    """Gauge pressure turns where friction, R·λ·Q·|Q|, cancels the effect of the slope: at Q = 0 in a level pipe."""
    turn_mbar, turn_share = np.full((2, len(network.start)), np.nan)
    law, at = state.law, state.law.spread
    if not at.size:
        return turn_mbar, turn_share
    start, end, spread, entering = network.start[at], network.end[at], network.spread_sm3h[at], flow_in_sm3h[at]
    drag = law.drag(state.flow_sm3h, at)
    level = (pressure_mbar[start] + pressure_mbar[end]) / 2
    tilt = (network.potential(level, start) - network.potential(level, end)) / drag
    flow = np.copysign(np.sqrt(np.abs(tilt)), tilt)
    share = np.clip((entering - flow) / spread, 0, 1)
    potential = state.potential[start] - drag * (np.abs(entering) ** 3 - np.abs(flow) ** 3) / (3 * spread)
    elevation = network.elevation_m[start] * (1 - share) + network.elevation_m[end] * share
    inside = np.abs(share - 0.5) < 0.5 - 1e-6
    turn_mbar[at[inside]] = gauge_mbar(potential, network.gas.column(elevation), air_pressure_mbar(elevation))[inside]
    turn_share[at[inside]] = share[inside]
    return turn_mbar, turn_share
