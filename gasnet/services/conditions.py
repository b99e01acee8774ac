"""Conditions that a pass may rest on: a supply of another species, an injection, or hydrogen's smaller heat."""

from dataclasses import replace

import numpy as np

from gasnet.services.criteria import Criterion, criteria, marked, worst_failure
from gasnet.services.inputs import Floats
from gasnet.services.mixtures import METHANE
from gasnet.services.model import Model
from gasnet.services.readings import Readings, read
from gasnet.services.solver import State, solve
from gasnet.services.tiers import LOW_PRESSURE, default_limits

__all__ = ["flooded_supplies", "other_demands"]

LEAN_GAS = 0.97
"""Below this share of methane's calorific value, the households need noticeably more gas."""


def flooded_supplies(model: Model, readings: Readings) -> list[Criterion]:
    """A low-pressure supply that shuts under a medium pressure leaves the users that it was meant for at the latter."""
    network, pressure = model.network, readings.pressure_mbar
    most = default_limits()[LOW_PRESSURE]["max_pressure_mbar"]
    supplies, setting = network.supplies
    is_mixed = model.tiers.supply_mbar[model.tiers.of_node[supplies]] > most
    flooded = np.zeros(network.node_count, bool)
    flooded[supplies[(setting <= most) & is_mixed & (pressure[supplies] > most)]] = True
    return marked("max_pressure", "node", flooded, "two_species", pressure, fails=True)


def other_demands(model: Model, state: State, found: list[Criterion]) -> list[Criterion]:
    """Warnings for a network that passes as given, but not once its injection stops or its users get the same heat."""
    network, case, trials = model.network, model.case, {}
    if network.injects:
        trials["no_injection"] = np.maximum(network.demand_sm3h, 0), np.maximum(network.spread_sm3h, 0)
    if (share := case.net_calorific_value_mj_sm3 / METHANE.net_calorific_value_mj_sm3) < LEAN_GAS:
        more = case.demand_per_user_sm3h * model.simultaneity * (1 / share - 1)
        trials["same_heat"] = (
            network.demand_sm3h + more * model.node_users,
            network.spread_sm3h + more * model.pipe_users,
        )
    if not trials or worst_failure(found):
        return []
    return [each for reason, demands in trials.items() for each in _missed(model, state, reason, *demands)]


def _missed(model: Model, near: State, reason: str, demand_sm3h: Floats, spread_sm3h: Floats) -> list[Criterion]:
    loaded = replace(model.network, demand_sm3h=demand_sm3h, spread_sm3h=spread_sm3h)
    state = solve(loaded, near)
    if not (failure := worst_failure(criteria(loaded, model.tiers.bounds, state, read(loaded, state)))):
        return []
    return marked("other_demand", failure[0].element, failure[0].failing, reason)
