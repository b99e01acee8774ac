"""Each pipe shut in turn."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from gasnet.services.criteria import SLACK, Criterion, criteria, deliverable, scale
from gasnet.services.inputs import Floats, Mask
from gasnet.services.model import Model
from gasnet.services.readings import gauge_mbar, read
from gasnet.services.results import whole
from gasnet.services.shortcuts import shortcuts
from gasnet.services.solver import Guess, State, solve, taking_back
from gasnet.services.tiers import Bounds
from hydro_site.findings import Progress

DOUBT_MBAR = 1e-3
STATUSES = {"least_pressure": "low_pressure", "flow": "overloaded", "most_pressure": "high_pressure"}
Row = dict[str, Any]


def rank_outages(model: Model, state: State, progress: Progress) -> list[dict[str, Any]]:
    """Worst first: by users cut off, a collapse counting as all of them; then demand cut off, then the pressure."""
    count, by_pipe = len(model.network.start), dict[int, Row]()
    for pipe, row in _rows(model, state):
        progress(len(by_pipe) / count)
        by_pipe[pipe] = row
    rows = [by_pipe[pipe] for pipe in range(count)]
    users = float(model.node_users.sum() + model.pipe_users.sum())
    rows.sort(
        key=lambda row: (
            -(users if row["min_pressure_mbar"] is None else row["unfed_users"]),
            -row["unfed_users"],
            row["min_pressure_mbar"] is not None,
            -round(row["unfed_demand_sm3h"], 9),
            row["min_pressure_mbar"] or 0,
        )
    )
    return [{"id": row["id"], "rank": rank} | row for rank, row in enumerate(rows, 1)]


def _rows(model: Model, state: State) -> Iterator[tuple[int, Row]]:
    """Each pipe with its row, in the order that is quickest."""
    network, bounds = model.network, model.tiers.bounds
    supplies, pressure = network.supplies
    if not network.injects and (pressure <= bounds.max_mbar[supplies]).all():
        # No potential can then be above a lawful supply's, and a pressure raised by height alone is no failure.
        bounds = replace(bounds, max_mbar=np.full(network.node_count, np.inf))
    for pipe, after in shortcuts(network, state):
        yield pipe, (after and _quick_outage(model, bounds, pipe, after)) or _outage(model, state, pipe)


def _outage(model: Model, state: State, shut: int) -> Row:
    """The shut pipe's own connections are cut off too. Those still fed draw what they drew before."""
    network = model.network
    pipes = np.arange(len(network.start)) != shut
    rest = network.part(np.ones(network.node_count, dtype=bool), pipes)
    fed = rest.fed()
    if not fed.all():
        pipes &= fed[network.start]
        rest = network.part(fed, pipes)
    after = solve(rest, Guess(state.potential[fed], state.flow_sm3h[pipes]))
    readings = read(rest, after)
    row = _row(model, shut, fed, pipes, readings.pressure_mbar, deliverable(after, readings))
    if taking_back(rest, after).size:
        return row | {"status": "not_met"}
    if row["status"] == "ok":
        row["status"] = _status(criteria(rest, model.tiers.bounds.part(fed, fed[network.inlet]), after, readings))
    return row


def _quick_outage(model: Model, bounds: Bounds, shut: int, after: State) -> Row | None:
    """The row from a state that is NaN in what is cut off, or None where a shortcut's last digits could decide it."""
    network, fed = model.network, ~np.isnan(after.potential)
    pipes = ~np.isnan(after.flow_sm3h)
    if not (network.inlet.size or after.law.spread.size or after.shut.size):
        # Only the nodes' pressures bear on the status, and most outages leave them all well within their limits.
        pressure = gauge_mbar(after.potential, network.column, network.air_mbar)
        pressure[network.sources] = network.fixed_mbar[network.sources]
        low = pressure < np.maximum(bounds.min_mbar, 0) + DOUBT_MBAR
        if not (low.any() or (pressure > bounds.max_mbar - DOUBT_MBAR).any()):
            return _row(model, shut, fed, pipes, pressure[fed], True)
    readings = read(network, after)
    pressure = readings.pressure_mbar[fed]
    if abs(np.fmin.reduce(readings.turn_mbar, initial=pressure.min())) < DOUBT_MBAR:
        return None
    row = _row(model, shut, fed, pipes, pressure, deliverable(after, readings))
    if row["status"] != "ok":
        return row
    found = criteria(network, bounds, after, readings)
    row["status"] = _status(found)
    if any(abs(_furthest_mbar(each)) < DOUBT_MBAR for each in found if each.measure == "least_pressure"):
        return None
    if row["status"] in ("low_pressure", "overloaded"):
        return row
    # Whether a high pressure is excused depends on which supplies still reach it, which only the plain path knows.
    held = readings.pressure_mbar == network.fixed_mbar
    held[network.outlet] = readings.pressure_mbar[network.outlet] == network.set_mbar
    high = readings.pressure_mbar > bounds.max_mbar - DOUBT_MBAR * ~held
    return None if high.any() or (readings.turn_mbar > bounds.max_mbar[network.start] - DOUBT_MBAR).any() else row


def _furthest_mbar(criterion: Criterion) -> float:
    """How far the worst element is past failing: negative if all pass."""
    return float(np.fmax.reduce((criterion.excess - SLACK) * scale(criterion.limit), initial=-np.inf))


def _row(model: Model, shut: int, fed: Mask, pipes: Mask, pressure_mbar: Floats, met: bool) -> Row:
    """The pressures are those of the fed nodes. A status of `ok` has yet to be held to the limits."""
    network, lost_nodes, lost_pipes = model.network, np.flatnonzero(~fed), np.flatnonzero(~pipes)
    users = float(model.node_users[lost_nodes].sum() + model.pipe_users[lost_pipes].sum())
    demand = float(
        np.maximum(network.demand_sm3h[lost_nodes], 0).sum() + np.maximum(network.spread_sm3h[lost_pipes], 0).sum()
    )
    return {
        "id": model.name("pipe", shut),
        "unfed_users": whole(users),
        "unfed_nodes": len(lost_nodes),
        "unfed_demand_sm3h": demand,
        "min_pressure_mbar": float(pressure_mbar.min()) if met else None,
        "worst_node": model.name("node", np.flatnonzero(fed)[pressure_mbar.argmin()]),
        "status": "not_met" if not met else "cut_off" if users or demand else "ok",
    }


def _status(found: list[Criterion]) -> str:
    broken = {criterion.measure for criterion in found if criterion.failing.any()}
    return next((status for measure, status in STATUSES.items() if measure in broken), "ok")
