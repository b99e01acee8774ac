"""Every check of a solved network: its limits, the spurs' peaks, the materials, the supplies and the data."""

from dataclasses import dataclass, replace

import numpy as np

from gasnet.services.catalogue import MATERIALS, material_of
from gasnet.services.conditions import flooded_supplies, other_demands
from gasnet.services.criteria import Criterion, at_most, criteria, marked
from gasnet.services.doubts import doubts
from gasnet.services.inputs import Floats
from gasnet.services.linear import PipeSystem
from gasnet.services.model import Model
from gasnet.services.network import Network
from gasnet.services.readings import Readings, read
from gasnet.services.solver import ABSORBED_SM3H, State, solve, surplus_sm3h
from gasnet.services.spurs import Spurs
from gasnet.services.tiers import Bounds

__all__ = ["Peak", "injectable_sm3h", "material_criteria", "review", "solve_peak", "spur_criteria", "widened"]

LEAST_FLOW_SM3H = 1e-3
_AT_PEAK = {"velocity": "velocity", "least_pressure": "pressure", "flow": "flow"}


@dataclass(frozen=True)
class Peak:
    """The network with each spur at its own peak."""

    state: State
    readings: Readings
    criteria: list[Criterion]


def solve_peak(network: Network, spurs: Spurs, bounds: Bounds, near: State, system: PipeSystem | None = None) -> Peak:
    loaded = spurs.at_peak(network)
    state = solve(loaded, near, system)
    readings = read(loaded, state)
    return Peak(state, readings, spur_criteria(criteria(loaded, bounds, state, readings), spurs))


def spur_criteria(at_peak: list[Criterion], spurs: Spurs) -> list[Criterion]:
    """The limits that more demand can break, on the elements that the peak reaches, as the check `spur_peak`."""
    return [
        replace(
            criterion,
            check="spur_peak",
            value=np.maximum(criterion.value, 0),
            excess=np.where(spurs.raised[criterion.element], criterion.excess, np.nan),
            reasons={status: f"{kind}_{status}" for status in ("pass", "fail")},
        )
        for criterion in at_peak
        if (kind := _AT_PEAK.get(criterion.measure))
    ]


def review(model: Model, state: State, readings: Readings, peak: Peak | None) -> list[Criterion]:
    """The criteria of all the elements, those out of service included: they go with `model.as_built()`."""
    found = [
        *_nothing_carried(model, state),
        *criteria(model.network, model.tiers.bounds, state, readings),
        *(peak.criteria if peak else ()),
        *_backflow(model, state),
        *flooded_supplies(model, readings),
        *doubts(model, readings),
    ]
    found += other_demands(model, state, found)
    return [*widened(model, found), *material_criteria(model, state, readings), *_disused(model)]


def widened(model: Model, found: list[Criterion]) -> list[Criterion]:
    """Criteria of the elements in service, spread over all the elements."""
    if (whole := model.whole) is None:
        return found

    def wide(one: Criterion) -> Criterion:
        value, limit, excess = (whole.widened(one.element, each, np.nan) for each in (one.value, one.limit, one.excess))
        tolerated = None if one.tolerated is None else whole.widened(one.element, one.tolerated, False)
        details = {name: whole.widened(one.element, each, np.nan) for name, each in one.details.items()}
        return replace(one, value=value, limit=limit, excess=excess, tolerated=tolerated, details=details)

    return list(map(wide, found))


def _nothing_carried(model: Model, state: State) -> list[Criterion]:
    """A network proves something only if its pipes bring gas to a demand, or take it from an injection."""
    network, free = model.network, np.isnan(model.network.fixed_mbar)
    loaded = np.abs(network.demand_sm3h) > 0
    moving = np.abs(state.flow_sm3h) + np.abs(network.spread_sm3h) / 2 > LEAST_FLOW_SM3H
    reason = ""
    if not (loaded.any() or network.spread_sm3h.any()):
        reason = "no_demand"
    elif not ((loaded & free).any() or network.spread_sm3h.any()) or (loaded.any() and not free.any()):
        reason = "demand_at_supplies"
    elif not moving.any():
        reason = "at_rest"
    if reason:
        return marked("no_flow", "pipe", np.ones(len(moving), bool), reason, fails=True)
    if moving.all():
        return []
    tier = model.tiers.of_node[network.start]
    return marked("no_flow", "pipe", np.bincount(tier, moving)[tier] == 0, "idle_tier")


def injectable_sm3h(network: Network, state: State) -> Floats:
    """At each node, the most that can be injected in its zone: what the zone uses, and passes on by regulators."""
    used = np.maximum(network.demand_sm3h, 0) + network.total(network.start, np.maximum(network.spread_sm3h, 0))
    used += network.total(network.inlet, np.maximum(state.regulator_flow_sm3h, 0))
    return network.total(network.zone, used)[network.zone]


def _backflow(model: Model, state: State) -> list[Criterion]:
    network, kinds = model.network, model.case.nodes.supply
    if len(network.sources) == 1 and not network.injects:
        return []
    taken = surplus_sm3h(network, state.flow_sm3h, state.regulator_flow_sm3h)
    takes = (taken > ABSORBED_SM3H) & ~np.isnan(network.fixed_mbar)
    if not takes.any():
        return []
    kind = np.array(kinds if kinds is not None else [""] * network.node_count)
    injected = np.minimum(network.demand_sm3h, 0) + network.total(network.start, np.minimum(network.spread_sm3h, 0))
    injected, most = -network.total(network.zone, injected)[network.zone], injectable_sm3h(network, state)
    details = {"injected_sm3h": injected, "injectable_sm3h": most}
    undeclared, surplus = takes & (kind == ""), injected > most

    def each(rows: np.ndarray, reason: str, fails: bool = False) -> list[Criterion]:
        return marked("backflow", "node", rows, reason, taken, fails=fails, is_grouped=False, details=details)

    return [
        *each(takes & (kind == "one_way"), "one_way", fails=True),
        *each(undeclared & surplus, "injection"),
        *each(undeclared & ~surplus, "undeclared"),
    ]


def material_criteria(model: Model, state: State, readings: Readings) -> list[Criterion]:
    """Each pipe bears its tier's supply pressure, or more where injection raises it; a closed one, either end's."""
    network, built = model.network, model.as_built()
    borne, label = model.tiers.supply_mbar[model.tiers.of_node], built.materials.label
    if network.injects:
        pushed = state.potential > network.highest_potential() * (1 + 1e-12)
        borne = np.where(pushed, np.maximum(borne, readings.pressure_mbar), borne)
    if label is None and borne.max() <= MATERIALS["unknown"].warning_pressure_mbar:
        return []
    if model.whole:
        borne = model.whole.widened("node", borne, np.nan)
    pressure = np.fmax(borne[built.network.start], borne[built.network.end])
    pairs = list(zip(label or [""] * len(pressure), built.network.bore_mm.tolist(), strict=True))
    names = {pair: material_of(*pair).name for pair in set(pairs)}
    of_pipe, found = np.array([names[pair] for pair in pairs]), []
    for material in (MATERIALS[name] for name in sorted(set(names.values()))):
        value = np.where(of_pipe == material.name, pressure, np.nan)
        most, usual = (
            np.full(len(value), each) for each in (material.max_pressure_mbar, material.warning_pressure_mbar)
        )
        if np.isfinite(material.max_pressure_mbar):
            found.append(at_most("material_pressure", "pipe", value, most, is_grouped=True))
        if (between := (value > usual) & (value <= most)).any():
            more = {"tolerated": between, "reasons": {"warn": material.name}, "is_grouped": True}
            found.append(at_most("material_pressure", "pipe", np.where(between, value, np.nan), usual, **more))
    return found


def _disused(model: Model) -> list[Criterion]:
    if (whole := model.whole) is None:
        return []
    return [
        *marked("disused", "node", ~whole.serving["node"], "nodes"),
        *marked("disused", "pipe", ~whole.serving["pipe"] & ~whole.closed, "pipes"),
        *marked("disused", "regulator", ~whole.serving["regulator"], "regulators"),
    ]
