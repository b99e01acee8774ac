"""The checks of a result, and the refusal of a network that cannot deliver its demand."""

import math
from collections.abc import Iterator
from typing import Any, TypedDict

import numpy as np

from gasnet.services.criteria import SLACK, Criterion, deliverable, trapped
from gasnet.services.inputs import Indices
from gasnet.services.model import Model, suspects
from gasnet.services.readings import Readings
from gasnet.services.review import injectable_sm3h
from gasnet.services.solver import State
from hydro_site.findings import Check, Problem, Refused, Status

MAX_LISTED = 200
MAX_NAMED = 10
_PAST: tuple[Status, ...] = ("fail", "warn")


class Flagged(TypedDict):
    """Every element of one kind that one check names, however many there are."""

    check: str
    element: str
    status: Status
    measure: str
    ids: list[str]


def _past_limits(found: list[Criterion]) -> Iterator[tuple[Criterion, Status, Indices]]:
    """The rows that fail or warn, worst first."""
    for criterion in found:
        if (criterion.excess > SLACK).any():
            for status, mask in zip(_PAST, (criterion.failing, criterion.warning), strict=True):
                if (rows := np.flatnonzero(mask)).size:
                    yield criterion, status, rows[np.argsort(-criterion.excess[rows], kind="stable")]


def list_checks(
    model: Model, state: State, readings: Readings, found: list[Criterion]
) -> tuple[list[Check], dict[str, dict[str, int]]]:
    """For each check, its worst failures and warnings or else its closest pass; and the full counts.

    A network that carries nothing passes nothing.
    """
    checks: list[Check] = []
    counts: dict[str, dict[str, int]] = {}
    past = list(_past_limits(found))
    is_void = any(criterion.check == "no_flow" and status == "fail" for criterion, status, _ in past)
    for check in dict.fromkeys(criterion.check for criterion in found):
        listed: list[Check] = []
        counts[check] = {}
        for status in _PAST:
            group = [(each, rows) for each, kind, rows in past if each.check == check and kind == status]
            counts[check][status] = len({(each.element, row) for each, rows in group for row in rows.tolist()})
            listed += [_check(model, each, rows[0], status, rows) for each, rows in group if each.is_grouped]
            single = [(each, row) for each, rows in group if not each.is_grouped for row in rows[:MAX_LISTED].tolist()]
            single.sort(key=lambda entry: -entry[0].excess[entry[1]])
            listed += [_check(model, *entry, status) for entry in single[: max(0, MAX_LISTED - len(listed))]]
        if not (listed or is_void):
            listed = _closest_pass(model, [criterion for criterion in found if criterion.check == check])
        checks += listed
    return checks, counts


def flag_elements(model: Model, found: list[Criterion]) -> list[Flagged]:
    """A pipe's pressure is that of its ends, so an open pipe shares the pressure check of either."""
    flagged: list[Flagged] = []

    def flag(criterion: Criterion, element: str, status: Status, rows: Indices) -> None:
        ids = model.ids(element)
        names = [ids[row] for row in rows.tolist()]
        flagged.append(
            Flagged(check=criterion.check, element=element, status=status, measure=criterion.measure, ids=names)
        )

    for criterion, status, rows in _past_limits(found):
        flag(criterion, criterion.element, status, rows)
        if criterion.element == "node" and criterion.measure:
            network, closed = model.network, model.case.pipes.closed
            touching = np.isin(network.start, rows) | np.isin(network.end, rows)
            flag(criterion, "pipe", status, np.flatnonzero(touching if closed is None else touching & ~(closed > 0)))
    return flagged


def _closest_pass(model: Model, group: list[Criterion]) -> list[Check]:
    nearest = [(criterion, int(np.fmax(criterion.excess, -np.inf).argmax())) for criterion in group]
    applicable = [(criterion, row) for criterion, row in nearest if np.isfinite(criterion.excess[row])]
    if not applicable:
        return []
    return [_check(model, *max(applicable, key=lambda entry: entry[0].excess[entry[1]]), "pass")]


def _figure(value: float) -> float | None:
    return float(value) if math.isfinite(value) else None


def _check(model: Model, criterion: Criterion, row: int, status: Status, named: Indices | None = None) -> Check:
    network, element = model.network, criterion.element
    node = row if element == "node" else (network.start if element == "pipe" else network.outlet)[row]
    details: dict[str, Any] = {"element": element} | {
        name: _figure(each[row]) for name, each in criterion.details.items()
    }
    if (tier := int(model.tiers.of_node[node])) >= 0:
        details |= {"species": model.tiers.species[tier], "tier": tier + 1}
    if named is not None:
        details |= {"ids": [model.name(element, each) for each in named[:MAX_NAMED]], "count": len(named)}
    value, limit, reason = (
        _figure(criterion.value[row]),
        _figure(criterion.limit[row]),
        criterion.reasons.get(status, ""),
    )
    return Check(criterion.check, status, model.name(element, row), value, limit, reason, details)


def refuse_trapped(model: Model, state: State) -> None:
    if (stuck := np.flatnonzero(trapped(state))).size:
        row = int(stuck[0])
        most = float(injectable_sm3h(model.network, state)[model.network.outlet[row]])
        details = {"id": model.regulator_ids[row], "injectable_sm3h": most}
        raise Refused(Problem("injection_trapped", "regulators", model.row("regulator", row), "id", details))


def refuse_undeliverable(model: Model, state: State, readings: Readings) -> None:
    """Name the pipe along which the pressure runs out, taking the one that carries most gas if there are several."""
    if deliverable(state, readings):
        return
    refuse_trapped(model, state)
    network, pressure = model.network, readings.pressure_mbar
    dry = pressure < 0
    crossing = (dry[network.start] != dry[network.end]) | (readings.turn_mbar < 0)
    carried = np.maximum(np.abs(readings.flow_in_sm3h), np.abs(readings.flow_out_sm3h))
    pipe = int(np.where(crossing, carried + 1, dry[network.start] / 2).argmax())
    node = min(network.start[pipe], network.end[pipe], key=lambda node: pressure[node])
    details = {"pipe": model.name("pipe", pipe), "node": model.name("node", node), "count": int(dry.sum())}
    details |= {"flow_sm3h": round(float(carried[pipe]), 1), "bore_mm": float(network.bore_mm[pipe])}
    column = "size" if model.materials.size[pipe] else "inner_diameter_mm"
    problem = Problem("demand_not_deliverable", "pipes", model.row("pipe", pipe), column, details)
    raise Refused(problem, *suspects(model))
