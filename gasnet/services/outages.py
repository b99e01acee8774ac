"""Each pipe shut in turn."""

from typing import Any

import numpy as np

from gasnet.services.criteria import criteria, deliverable
from gasnet.services.model import Model
from gasnet.services.network import Network
from gasnet.services.readings import read
from gasnet.services.results import whole
from gasnet.services.solver import Guess, State, absorbing, solve
from hydro_site.findings import Progress


def rank_outages(model: Model, state: State, progress: Progress) -> list[dict[str, Any]]:
    """Worst first: by users cut off, a collapse counting as all of them; then demand cut off, then the pressure."""
    count, rows = len(model.network.start), []
    for pipe in range(count):
        progress(pipe / count)
        rows.append(_outage(model, state, pipe))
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


def _outage(model: Model, state: State, shut: int) -> dict[str, Any]:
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
    pressure, met = readings.pressure_mbar, deliverable(after, readings)
    users = float(model.node_users[~fed].sum() + model.pipe_users[~pipes].sum())
    demand = float(np.maximum(network.demand_sm3h[~fed], 0).sum() + np.maximum(network.spread_sm3h[~pipes], 0).sum())
    found = criteria(rest, model.tiers.bounds.part(fed, fed[network.inlet]), after, readings)
    broken = {criterion.measure for criterion in found if criterion.failing.any()}
    effects = {
        "not_met": not met or _must_take_back(rest, after),
        "cut_off": users or demand,
        "low_pressure": "least_pressure" in broken,
        "overloaded": "flow" in broken,
        "high_pressure": "most_pressure" in broken,
    }
    return {
        "id": model.name("pipe", shut),
        "unfed_users": whole(users),
        "unfed_nodes": int((~fed).sum()),
        "unfed_demand_sm3h": demand,
        "min_pressure_mbar": float(pressure.min()) if met else None,
        "worst_node": model.name("node", np.flatnonzero(fed)[pressure.argmin()]),
        "status": next((name for name, holds in effects.items() if holds), "ok"),
    }


def _must_take_back(network: Network, state: State) -> bool:
    return network.one_way is not None and bool((absorbing(network, state) & network.one_way[network.sources]).any())
