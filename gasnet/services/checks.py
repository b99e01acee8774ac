"""The checks of a result, and the refusal of a network that cannot deliver its demand."""

from collections.abc import Iterator

import numpy as np

from gasnet.services.criteria import SLACK, Criterion, deliverable, trapped
from gasnet.services.model import Model, suspects
from gasnet.services.readings import Readings
from gasnet.services.regulators import CLOSED
from gasnet.services.solver import State
from hydro_site.findings import Check, Problem, Refused, Status

MAX_LISTED = 200


def list_checks(
    model: Model, state: State, readings: Readings, found: list[Criterion]
) -> tuple[list[Check], dict[str, dict[str, int]]]:
    """For each check, its worst failures and warnings or else its closest pass; and the full counts."""
    checks: list[Check] = []
    counts: dict[str, dict[str, int]] = {}
    for check in dict.fromkeys(criterion.check for criterion in found):
        group = [criterion for criterion in found if criterion.check == check]
        failed = [(criterion, criterion.failing) for criterion in group]
        warned = [(criterion, (criterion.excess > SLACK) & ~failing) for criterion, failing in failed]
        reasons = {"fail": "", "warn": "elevation"}
        if check == "regulator":
            outlet = readings.pressure_mbar[model.network.outlet]
            backflow = Criterion(check, "regulator", outlet, group[0].limit, outlet - group[0].limit)
            warned, reasons = [(backflow, state.regulator_states == CLOSED)], {"fail": "low_inlet", "warn": "backflow"}
        listed: list[Check] = []
        counts[check] = {}
        outcomes: dict[Status, list[tuple[Criterion, np.ndarray]]] = {"fail": failed, "warn": warned}
        for status, marked in outcomes.items():
            counts[check][status] = sum(int(rows.sum()) for _, rows in marked)
            ranked = sorted(_worst_rows(marked), key=lambda entry: -entry[0].excess[entry[1]])
            listed += [_check(model, *entry, status, reasons[status]) for entry in ranked[: MAX_LISTED - len(listed)]]
        checks += listed or _closest_pass(model, group)
    return checks, counts


def _worst_rows(marked: list[tuple[Criterion, np.ndarray]]) -> Iterator[tuple[Criterion, int]]:
    for criterion, mask in marked:
        rows = np.flatnonzero(mask)
        for row in rows[np.argsort(-criterion.excess[rows], kind="stable")[:MAX_LISTED]].tolist():
            yield criterion, row


def _closest_pass(model: Model, group: list[Criterion]) -> list[Check]:
    nearest = [(criterion, int(np.fmax(criterion.excess, -np.inf).argmax())) for criterion in group]
    applicable = [(criterion, row) for criterion, row in nearest if np.isfinite(criterion.excess[row])]
    if not applicable:
        return []
    return [_check(model, *max(applicable, key=lambda entry: entry[0].excess[entry[1]]), "pass", "")]


def _check(model: Model, criterion: Criterion, row: int, status: Status, reason: str) -> Check:
    network, element = model.network, criterion.element
    node = row if element == "node" else (network.start if element == "pipe" else network.outlet)[row]
    tier = int(model.tiers.of_node[node])
    details = {"element": element, "species": model.tiers.species[tier], "tier": tier + 1}
    value, limit = float(criterion.value[row]), float(criterion.limit[row])
    return Check(criterion.check, status, model.name(element, row), value, limit, reason, details)


def refuse_trapped(model: Model, state: State) -> None:
    if (stuck := np.flatnonzero(trapped(state))).size:
        row = int(stuck[0])
        raise Refused(Problem("injection_trapped", "regulators", row + 1, "id", {"id": model.regulator_ids[row]}))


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
    raise Refused(Problem("demand_not_deliverable", "pipes", pipe + 1, column, details), *suspects(model))
