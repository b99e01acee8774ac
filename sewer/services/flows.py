"""The flows that follow from the population, summed down the tree."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from hydro_site.hydraulics.sections import Floats
from hydro_site.networks.columns import Mask, known_or
from sewer.services.case import SewerCase
from sewer.services.network import Network
from sewer.services.population import Population
from sewer.services.routing import Routed, Splits, route
from sewer.services.tree import refuse_rows


@dataclass(frozen=True)
class Flows:
    """What a network carries in dry weather: the flow columns of its reaches and outfalls, and the people behind them.

    For each reach, `at_heads` is the peak at the node that it leaves and `entering` the peak that enters it.
    `has_sewage` marks those that carry more than groundwater. `splits` has every onward flow in l/s.
    """

    people: Population
    reaches: dict[str, Floats]
    outfalls: dict[str, Any]
    splits: Splits
    at_heads: Floats
    entering: Floats
    has_sewage: Mask


def flow_per_head_ls(case: SewerCase, peak_factor: float, hours: float) -> float:
    """q = c_p·φ·d/(3600·t): a day's supply d, of which the share φ returns, discharged over t hours."""
    return peak_factor * case.return_factor * case.water_supply_l_day / (3600 * hours)


def sum_flows(case: SewerCase, network: Network, people: Population) -> tuple[dict[str, Floats], dict[str, Any]]:
    """The flow columns of the reaches and of the outfalls, in l/s."""
    flows = dry_weather(case, network, people)
    return flows.reaches, flows.outfalls


def _with_dilutions(network: Network, mean_at_heads: Floats) -> Splits:
    dilution = network.column("onward_dilution")
    refuse_rows("nothing_to_dilute", "reaches", "onward_dilution", dilution * mean_at_heads == 0, network.ids)
    return replace(network.splits, onward_ls=known_or(dilution * mean_at_heads, network.splits.onward_ls))


def dry_weather(case: SewerCase, network: Network, people: Population, rains: bool = False) -> Flows:
    """The flows in l/s. Where it `rains`, a pump that no foul flow reaches is a storm pump, and stands idle.

    A point inflow and infiltration are the same at peak, on average and off season. A reach's own flow is a peak, and
    varies as the population's does. A pump delivers its whole flow in any season, but adds nothing to the mean.
    """
    tree = network.tree
    peak, mean = flow_per_head_ls(case, case.peak_factor, case.discharge_hours), flow_per_head_ls(case, 1, 24)
    inflow, typed = network.at_nodes["inflow_ls"], known_or(network.column("inflow_ls"), 0)
    varying = peak * people.reaches["population"] + typed
    seepage = case.infiltration_ls_km * network.length / 1000 * network.by_gravity
    pumps, splits = network.column("pumped_flow_ls"), network.splits

    def routed(scale: float, pumped_ls: Floats | None) -> Routed:
        return route(tree, splits, scale * varying + seepage, inflow, pumped_ls)

    def delivered(flow: Floats) -> Floats:
        return (tree.arriving(flow) + inflow)[tree.size :]

    def at_heads(flow: Floats) -> Floats:
        return (tree.arriving(flow) + inflow)[tree.start]

    average = routed(mean / peak, None).flow
    if np.isinf(splits.onward_ls).any():
        splits = _with_dilutions(network, at_heads(average))
    if rains and not np.isnan(pumps).all():
        pumps = np.where(_is_reached(network, routed(1, pumps).flow, varying + seepage), pumps, np.nan)
    design = routed(1, pumps)
    has_sewage = design.flow > 0
    if rains and seepage.any():
        has_sewage &= _is_reached(network, design.flow, varying)
    low = low_average = np.full(tree.size, np.nan)
    if case.off_season_percent is not None:
        share = case.off_season_percent / 100
        low, low_average = routed(share, pumps).flow, routed(share * mean / peak, None).flow
    own = varying + seepage + design.from_node
    reaches = {
        "inflow_ls": design.from_node + typed,
        "infiltration_ls": seepage,
        "own_flow_ls": own,
        "upstream_flow_ls": np.maximum(design.entering - own, 0)
        if tree.branches
        else tree.arriving(design.flow)[: tree.size],
        "design_flow_ls": design.flow,
        "mean_flow_ls": average,
        "off_season_flow_ls": low,
    }
    outfalls = {
        "id": tree.nodes[tree.size :],
        "population": tree.arriving(people.served)[tree.size :],
        "flow_ls": delivered(design.flow),
        "mean_flow_ls": delivered(average),
        "off_season_flow_ls": delivered(low),
        "off_season_mean_flow_ls": delivered(low_average),
    }
    reaches["onward_flow_ls"] = splits.onward_ls
    return Flows(people, reaches, outfalls, splits, at_heads(design.flow), design.entering, has_sewage)


def _is_reached(network: Network, flow: Floats, own: Floats) -> Mask:
    """The reaches that something entering along `own`, or at a node, gets to by way of those that have a `flow`."""
    tree = network.tree
    open_ = Splits(np.full(tree.size, np.nan), (flow > 0) / np.bincount(tree.start)[tree.start])
    return route(tree, open_, own, network.at_nodes["inflow_ls"]).flow > 0
