"""Who drains into each reach, and the flows that follow."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from hydro_site.hydraulics.sections import Floats
from sewer.services.case import SewerCase
from sewer.services.columns import Columns, known_or
from sewer.services.network import Network
from sewer.services.tree import refuse_repeats, refuse_rows


def flow_per_head_ls(case: SewerCase, peak_factor: float, hours: float) -> float:
    """q = c_p·φ·d/(3600·t): a day's supply d, of which the share φ returns, discharged over t hours."""
    return peak_factor * case.return_factor * case.water_supply_l_day / (3600 * hours)


@dataclass(frozen=True)
class Population:
    """`reaches` and `streets` are result columns. `served` adds to each reach's own people all those upstream."""

    reaches: dict[str, Any]
    streets: dict[str, Any]
    served: Floats


def count_population(case: SewerCase, reaches: Columns, network: Network) -> Population:
    """A reach without residents of its own takes its street's, in the ratio of the two lengths and unrounded."""
    streets = case.streets
    names, on_street = streets.values("name"), reaches.values("street")
    refuse_repeats("streets", "name", [name.casefold() for name in names])
    folded = {name.casefold(): number for number, name in enumerate(names)}
    no_street, unknown = len(names), len(names) + 1
    lookup = {name: folded.get(name.casefold(), unknown) for name in set(on_street) if name}
    street = np.full(len(on_street), no_street)
    if lookup:
        street = np.fromiter(map({**lookup, None: no_street}.__getitem__, on_street), np.intp, len(on_street))

    typed = reaches.numbers("residents")
    refuse_rows("unknown_street", "reaches", "street", (street == unknown) & np.isnan(typed), on_street)
    laid = np.bincount(street, network.length, unknown + 1)[:no_street]
    street_length, street_residents = known_or(streets.numbers("length_m"), laid), streets.numbers("residents")
    density = np.divide(street_residents, street_length, out=np.full(len(names), np.nan), where=street_length > 0)
    residents = known_or(typed, np.append(density, [0, 0])[street] * network.length)

    future, equivalent = (known_or(reaches.numbers(name), 0) for name in ("future_residents", "equivalent_inhabitants"))
    population = residents + future + equivalent
    return Population(
        reaches={
            "street": on_street,
            "street_residents": np.where(np.isnan(typed), np.append(street_residents, [np.nan] * 2)[street], np.nan),
            "street_length_m": np.where(np.isnan(typed), np.append(street_length, [np.nan] * 2)[street], np.nan),
            "residents": residents,
            "future_residents": future,
            "equivalent_inhabitants": equivalent,
            "population": population,
        },
        streets={
            "name": names,
            "residents": street_residents,
            "length_m": street_length,
            "reach_length_m": laid,
            "counted_residents": np.bincount(street, residents, unknown + 1)[:no_street],
        },
        served=network.tree.accumulate(population),
    )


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
