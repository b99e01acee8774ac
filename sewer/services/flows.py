"""The flows that follow from the population, summed down the tree."""

from typing import Any

import numpy as np

from hydro_site.hydraulics.sections import Floats
from sewer.services.case import SewerCase
from sewer.services.network import Network
from sewer.services.population import Population


def flow_per_head_ls(case: SewerCase, peak_factor: float, hours: float) -> float:
    """q = c_p·φ·d/(3600·t): a day's supply d, of which the share φ returns, discharged over t hours."""
    return peak_factor * case.return_factor * case.water_supply_l_day / (3600 * hours)


def sum_flows(case: SewerCase, network: Network, people: Population) -> tuple[dict[str, Floats], dict[str, Any]]:
    """The flow columns of the reaches and of the outfalls, in l/s.

    A point inflow enters the reach that leaves its node, and is the same at peak, on average and off season.
    """
    tree = network.tree
    peak, mean = flow_per_head_ls(case, case.peak_factor, case.discharge_hours), flow_per_head_ls(case, 1, 24)
    share = np.nan if case.off_season_percent is None else case.off_season_percent / 100
    inflow = network.at_nodes["inflow_ls"]
    own_inflow = inflow[: tree.size]
    inflows = tree.accumulate(own_inflow) if own_inflow.any() else own_inflow
    design = peak * people.served + inflows
    reaches = {
        "inflow_ls": own_inflow,
        "own_flow_ls": peak * people.reaches["population"] + own_inflow,
        "upstream_flow_ls": tree.arriving(design)[: tree.size],
        "design_flow_ls": design,
        "mean_flow_ls": mean * people.served + inflows,
        "off_season_flow_ls": share * peak * people.served + inflows,
    }
    served, steady = tree.arriving(people.served)[tree.size :], (tree.arriving(inflows) + inflow)[tree.size :]
    outfalls = {
        "id": tree.nodes[tree.size :],
        "population": served,
        "flow_ls": peak * served + steady,
        "mean_flow_ls": mean * served + steady,
        "off_season_flow_ls": share * peak * served + steady,
        "off_season_mean_flow_ls": share * mean * served + steady,
    }
    return reaches, outfalls
