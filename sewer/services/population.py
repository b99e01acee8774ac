"""Who drains into each reach."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from hydro_site.hydraulics.sections import Floats
from hydro_site.networks.columns import Columns, known_or
from sewer.services.case import SewerCase
from sewer.services.network import Network
from sewer.services.routing import route
from sewer.services.tree import Indices, refuse_repeats, refuse_rows

STREET_COLUMNS = {"residents": "street_residents", "length_m": "street_length_m"}


@dataclass(frozen=True)
class Population:
    """`reaches` and `streets` are result columns. `served` adds to each reach's own people all those upstream.

    `restated` pairs, for each of `STREET_COLUMNS`, what each reach's row says of its street with the street's figure.
    """

    reaches: dict[str, Any]
    streets: dict[str, Any]
    served: Floats
    restated: dict[str, tuple[Floats, Floats]]


def _read_streets(streets: Columns, on_street: list[str], stated: dict[str, Floats]) -> tuple[dict[str, Any], Indices]:
    """The listed streets, then those that a reach's row describes, and each reach's street: -1 where it has none."""
    names = streets.values("name")
    refuse_repeats("streets", "name", [name.casefold() for name in names])
    number = {name.casefold(): place for place, name in enumerate(names)}
    firsts = []
    for reach in np.flatnonzero(~np.isnan(stated["residents"])).tolist():
        if on_street[reach] and on_street[reach].casefold() not in number:
            number[on_street[reach].casefold()] = len(number)
            firsts.append(reach)
    columns: dict[str, Any] = {"name": names + [on_street[reach] for reach in firsts]}
    columns |= {column: np.append(streets.numbers(column), stated[column][firsts]) for column in STREET_COLUMNS}
    if not number:
        return columns, np.full(len(on_street), -1)
    lookup = {name: number.get(name.casefold(), -1) if name else -1 for name in set(on_street)}
    return columns, np.fromiter(map(lookup.__getitem__, on_street), np.intp, len(on_street))


def count_population(case: SewerCase, reaches: Columns, network: Network) -> Population:
    """A reach without residents of its own takes its street's, in the ratio of the two lengths and unrounded.

    A street with no length is as long as its reaches. What a reach's row says of its street wins for that reach.
    """
    on_street, typed = reaches.values("street"), reaches.numbers("residents")
    stated = {column: reaches.numbers(name) for column, name in STREET_COLUMNS.items()}
    streets, street = _read_streets(case.streets, on_street, stated)

    def by_street(amount: Floats) -> Floats:
        return np.bincount(street + 1, amount, len(streets["name"]) + 1)[1:].astype(float)

    streets["reach_length_m"] = by_street(network.length)
    streets["length_m"] = known_or(streets["length_m"], streets["reach_length_m"])
    restated = {column: (stated[column], np.append(streets[column], np.nan)[street]) for column in STREET_COLUMNS}
    is_shared = np.isnan(typed)
    living, length = (np.where(is_shared, known_or(*pair), np.nan) for pair in restated.values())
    # In a storm sewer, where nobody has residents, a street is only a label.
    is_label = case.rain is not None and not streets["name"] and is_shared.all()
    if any(on_street) and not is_label:
        named = np.fromiter(map(bool, on_street), bool, len(on_street))
        refuse_rows("unknown_street", "reaches", "street", named & is_shared & np.isnan(living), on_street)
    refuse_rows("no_street_length", "reaches", "street_length_m", ~np.isnan(living) & np.isnan(length), network.ids)
    residents = known_or(typed, known_or(living * network.length / length, 0))
    streets["counted_residents"] = by_street(residents)

    future, equivalent = (known_or(reaches.numbers(name), 0) for name in ("future_residents", "equivalent_inhabitants"))
    population = residents + future + equivalent
    columns = {
        "street": on_street,
        "street_residents": living,
        "street_length_m": length,
        "residents": residents,
        "future_residents": future,
        "equivalent_inhabitants": equivalent,
        "population": population,
    }
    tree = network.tree
    served = route(tree, network.splits, population, np.zeros(len(tree.nodes)), spills=False).flow
    return Population(columns, streets, served, restated)
