"""A check as one record, and the comparisons of a solved network with its limits.

The list of checks, the rows, the drawing, the sizing, the outages and the spare capacity all read these records.
"""

from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np

from gasnet.services.inputs import Floats, Mask
from gasnet.services.network import Network
from gasnet.services.readings import Readings
from gasnet.services.regulators import BACKFLOW_SM3H, CLOSED, OPEN
from gasnet.services.solver import State
from gasnet.services.tiers import Bounds

SLACK = 1e-7
Measure = Literal["velocity", "least_pressure", "most_pressure", "flow", ""]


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
    measure: Measure = ""
    """What the limit holds, which tells the sizing how a bore bears on it. Blank where no bore does."""
    reasons: dict[str, str] = field(default_factory=dict)
    """The wording of each status, where the status alone does not pick it."""
    is_grouped: bool = False
    """Whether one finding names all the elements, instead of one finding for each."""
    details: dict[str, Any] = field(default_factory=dict)
    """Further values for the wording. An array holds one for each element."""

    @property
    def failing(self) -> Mask:
        past = self.excess > SLACK
        return past if self.tolerated is None else past & ~self.tolerated

    @property
    def warning(self) -> Mask:
        return np.zeros(len(self.excess), bool) if self.tolerated is None else (self.excess > SLACK) & self.tolerated


def scale(limit: Floats) -> Floats:
    """What an excess is measured against: the limit, unless that is near 0 or infinite."""
    return np.minimum(np.maximum(limit, 1), 1e6)


def at_most(check: str, element: str, value: Floats, limit: Floats, **more: Any) -> Criterion:
    return Criterion(check, element, value, limit, (value - limit) / scale(limit), **more)


def at_least(check: str, element: str, value: Floats, limit: Floats, **more: Any) -> Criterion:
    return Criterion(check, element, value, limit, (limit - value) / scale(limit), measure="least_pressure", **more)


def marked(
    check: str, element: str, rows: Mask, reason: str, value: Floats | None = None, *, fails: bool = False, **more: Any
) -> list[Criterion]:
    """A finding that has no limit, on the marked rows; none if there are none. It warns, unless it `fails`."""
    if not rows.any():
        return []
    blank, reasons = np.full(len(rows), np.nan), {"fail" if fails else "warn": reason}
    more = {"tolerated": None if fails else rows, "reasons": reasons, "is_grouped": True} | more
    return [Criterion(check, element, blank if value is None else value, blank, np.where(rows, 1.0, np.nan), **more)]


def criteria(network: Network, bounds: Bounds, state: State, readings: Readings) -> list[Criterion]:
    """The checks that depend on the flows. The first is that of the velocity."""
    pressure, start = readings.pressure_mbar, network.start
    lifted = _within_supply(network, bounds, state) if (pressure > bounds.max_mbar).any() else None
    high: dict[str, Any] = {"measure": "most_pressure", "reasons": {"warn": "elevation"}}
    found = [
        at_most("max_velocity", "pipe", readings.velocity_ms, bounds.velocity_ms[start], measure="velocity"),
        at_least("min_pressure", "node", pressure, bounds.min_mbar),
        at_most("max_pressure", "node", pressure, bounds.max_mbar, tolerated=lifted, **high),
    ]
    if state.law.spread.size:
        dip = np.where(network.spread_sm3h > 0, readings.turn_mbar, np.nan)
        crest = np.where(network.spread_sm3h < 0, readings.turn_mbar, np.nan)
        found.append(at_least("min_pressure", "pipe", dip, bounds.min_mbar[start]))
        found.append(at_most("max_pressure", "pipe", crest, bounds.max_mbar[start], **high))
    return found + _regulators(network, bounds, state, pressure) if network.inlet.size else found


def _regulators(network: Network, bounds: Bounds, state: State, pressure_mbar: Floats) -> list[Criterion]:
    inlet, outlet, setting = pressure_mbar[network.inlet], pressure_mbar[network.outlet], network.set_mbar
    supply = at_least("regulator", "regulator", inlet, setting, reasons={"fail": "low_inlet"})
    starved, closed = state.regulator_states == OPEN, state.regulator_states == CLOSED
    supply.excess[:] = np.where(starved, np.maximum(supply.excess, 2 * SLACK), np.minimum(supply.excess, 0))
    above = np.where(closed, np.maximum(outlet - setting, 2 * SLACK), np.nan)
    found = [supply, Criterion("regulator", "regulator", outlet, setting, above, closed, reasons={"warn": "backflow"})]
    if bounds.min_inlet_mbar is not None:
        reasons = {"fail": "below_least_inlet", "pass": "above_least_inlet"}
        found.append(at_least("regulator", "regulator", inlet, bounds.min_inlet_mbar, reasons=reasons))
    if bounds.max_flow_sm3h is not None:
        flow = np.maximum(state.regulator_flow_sm3h, 0)
        found.append(at_most("regulator_capacity", "regulator", flow, bounds.max_flow_sm3h, measure="flow"))
    return found


def _within_supply(network: Network, bounds: Bounds, state: State) -> Mask:
    """The nodes whose potential is no higher than a lawful supply's: only their height can raise their pressure."""
    supplies, pressure = network.supplies
    highest = network.highest_potential(np.minimum(pressure, bounds.max_mbar[supplies]))
    within = state.potential <= highest * (1 + 1e-12)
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
