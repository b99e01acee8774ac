"""The further demand that one node can take."""

from dataclasses import replace
from typing import Any

import numpy as np

from gasnet.services.criteria import Criterion, criteria, worst_failure
from gasnet.services.linear import PipeSystem
from gasnet.services.model import Model
from gasnet.services.readings import read
from gasnet.services.review import material_criteria, solve_peak, widened
from gasnet.services.solver import State, solve
from hydro_site.findings import Progress

UNLIMITED_SM3H = 1e8
PRECISION_SM3H = 1e-3
HALVINGS = 20


def spare_capacity(model: Model, state: State, progress: Progress) -> dict[str, Any]:
    """Double the added demand until a check fails, then bisect. The answer is the last demand that passed."""
    network, name = model.network, model.case.spare_capacity_node
    node, system = list(model.case.nodes.id).index(name), PipeSystem(network)
    bounds, materials = model.tiers.bounds, material_criteria(model, state, read(network, state))

    def attempt(added_sm3h: float, near: State) -> tuple[State, float, tuple[Criterion, int] | None]:
        demand = network.demand_sm3h + added_sm3h * (np.arange(network.node_count) == node)
        loaded = replace(network, demand_sm3h=demand)
        solved = solve(loaded, near, system)
        readings = read(loaded, solved)
        found = criteria(loaded, bounds, solved, readings)
        if model.spurs:
            found += solve_peak(loaded, model.spurs, bounds, solved, system).criteria
        failure = worst_failure(widened(model, found) + materials)
        return solved, float(readings.pressure_mbar[node]), failure

    state, pressure, failure = attempt(0, state)
    already_failing = failure is not None
    passed, failed, trials = 0.0, 0.0 if already_failing else np.inf, 0
    while failed - passed > max(PRECISION_SM3H, passed / 2**HALVINGS) and passed < UNLIMITED_SM3H:
        added = max(2 * passed, 1.0) if failure is None else (passed + failed) / 2
        solved, reached, found = attempt(added, state)
        if found is None:
            passed, state, pressure = added, solved, reached
        else:
            failed, failure = added, found
        trials += 1
        progress(trials / (trials + HALVINGS / 2))
    row = {"node": name, "demand_sm3h": None, "already_failing": already_failing, "pressure_mbar": pressure}
    if failure is None:
        return row | dict.fromkeys(("check", "element", "subject", "limit", "measure"))
    criterion, element = failure
    return row | {
        "demand_sm3h": passed,
        "check": criterion.check,
        "element": criterion.element,
        "subject": model.as_built().name(criterion.element, element),
        "measure": criterion.measure,
        "limit": float(criterion.limit[element]),
    }
