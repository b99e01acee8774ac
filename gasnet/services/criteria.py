"""Every comparison of a solved network with its limits. The checks, the sizing and the spare capacity share them."""

from dataclasses import dataclass

import numpy as np

from gasnet.services.inputs import Floats, Mask
from gasnet.services.network import Network
from gasnet.services.readings import Readings
from gasnet.services.regulators import BACKFLOW_SM3H, OPEN
from gasnet.services.solver import State
from gasnet.services.tiers import Bounds

SLACK = 1e-7


@dataclass(frozen=True)
class Criterion:
    """One check on every element of one kind.

    `excess` is the share of the limit by which the value is past it: negative within the limit, and NaN where the
    check does not apply. An excess at a `tolerated` element is a warning, not a failure.
    """

    check: str
    element: str
    value: Floats
    limit: Floats
    excess: Floats
    tolerated: Mask | None = None

    @property
    def failing(self) -> Mask:
        past = self.excess > SLACK
        return past if self.tolerated is None else past & ~self.tolerated


def scale(limit: Floats) -> Floats:
    """What an excess is measured against: the limit, unless that is near 0 or infinite."""
    return np.clip(limit, 1, 1e6)


def criteria(network: Network, bounds: Bounds, state: State, readings: Readings) -> list[Criterion]:
    def at_most(check: str, element: str, value: Floats, limit: Floats, tolerated: Mask | None = None) -> Criterion:
        return Criterion(check, element, value, limit, (value - limit) / scale(limit), tolerated)

    def at_least(check: str, element: str, value: Floats, limit: Floats) -> Criterion:
        return Criterion(check, element, value, limit, (limit - value) / scale(limit))

    pressure, start = readings.pressure_mbar, network.start
    lifted = _within_supply(network, bounds, state) if (pressure > bounds.max_mbar).any() else None
    found = [
        at_most("max_velocity", "pipe", readings.velocity_ms, bounds.velocity_ms[start]),
        at_least("min_pressure", "node", pressure, bounds.min_mbar),
        at_most("max_pressure", "node", pressure, bounds.max_mbar, lifted),
    ]
    if state.law.spread.size:
        low = np.where(network.spread_sm3h > 0, readings.turn_mbar, np.nan)
        high = np.where(network.spread_sm3h < 0, readings.turn_mbar, np.nan)
        found.append(at_least("min_pressure", "pipe", low, bounds.min_mbar[start]))
        found.append(at_most("max_pressure", "pipe", high, bounds.max_mbar[start]))
    if network.inlet.size:
        inlet = pressure[network.inlet]
        supply = at_least("regulator", "regulator", inlet, network.set_mbar)
        starved = state.regulator_states == OPEN
        supply.excess[:] = np.where(starved, np.maximum(supply.excess, 2 * SLACK), np.minimum(supply.excess, 0))
        found.append(supply)
    return found


def _within_supply(network: Network, bounds: Bounds, state: State) -> Mask:
    """The nodes whose potential is no higher than a lawful supply's: only their height can raise their pressure."""
    supplies = np.concatenate([network.sources, network.outlet])
    pressure = np.concatenate([network.fixed_mbar[network.sources], network.set_mbar])
    highest = np.zeros(network.node_count)
    lawful = network.potential(np.minimum(pressure, bounds.max_mbar[supplies]), supplies)
    np.maximum.at(highest, network.zone[supplies], lawful)
    within = state.potential <= highest[network.zone] * (1 + 1e-12)
    within[supplies[pressure > bounds.max_mbar[supplies]]] = False
    return within


def trapped(state: State) -> Mask:
    """The regulators that are the only way out for injected gas, and would have to flow backwards."""
    return state.regulator_flow_sm3h < -10 * BACKFLOW_SM3H


def deliverable(state: State, readings: Readings) -> bool:
    """Whether gas can leave the network everywhere: no pressure is below the atmosphere's."""
    return not ((readings.pressure_mbar < 0).any() or (readings.turn_mbar < 0).any() or trapped(state).any())


def worst_failure(found: list[Criterion]) -> tuple[Criterion, int] | None:
    """The criterion and the element that are furthest past a limit."""
    failures = [
        (criterion, int(np.where(criterion.failing, criterion.excess, 0).argmax()))
        for criterion in found
        if criterion.failing.any()
    ]
    return max(failures, key=lambda failure: failure[0].excess[failure[1]], default=None)
