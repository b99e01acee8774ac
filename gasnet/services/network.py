"""A network as the solver sees it: arrays by node, by pipe and by regulator, with no names."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from gasnet.services.gas import Gas, air_pressure_mbar
from gasnet.services.inputs import Floats, Indices, Mask


def components(count: int, start: Indices, end: Indices) -> Indices:
    """For each of `count` points, the number of the group that the links join it to."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    graph = coo_array((np.ones(len(start)), (start, end)), shape=(count, count))
    return connected_components(graph, directed=False)[1].astype(np.intp)


@dataclass(frozen=True)
class Network:
    """`fixed_mbar` is NaN at a free node. `spread_sm3h` is all that a pipe delivers along its length.

    The last three are None where no element has one. `one_way` marks the fixed pressures that take no gas back.
    """

    gas: Gas
    elevation_m: Floats
    fixed_mbar: Floats
    demand_sm3h: Floats
    start: Indices
    end: Indices
    length_m: Floats
    bore_mm: Floats
    roughness_mm: Floats
    spread_sm3h: Floats
    inlet: Indices
    outlet: Indices
    set_mbar: Floats
    equivalent_length_m: Floats | None = None
    loss_coefficient: Floats | None = None
    one_way: Mask | None = None

    @property
    def node_count(self) -> int:
        return len(self.elevation_m)

    @cached_property
    def sources(self) -> Indices:
        return np.flatnonzero(~np.isnan(self.fixed_mbar))

    @cached_property
    def air_mbar(self) -> Floats:
        return air_pressure_mbar(self.elevation_m)

    @cached_property
    def column(self) -> Floats:
        return self.gas.column(self.elevation_m)

    @cached_property
    def load_sm3h(self) -> Floats:
        """Each node's demand with half of what its pipes deliver: the load that mid-pipe flows must balance."""
        if not self.spread_sm3h.any():
            return self.demand_sm3h
        half = self.spread_sm3h / 2
        return self.demand_sm3h + self.total(self.start, half) + self.total(self.end, half)

    @cached_property
    def zone(self) -> Indices:
        """For each node, the number of the part that pipes alone hold together."""
        return components(self.node_count, self.start, self.end)

    @cached_property
    def supplies(self) -> tuple[Indices, Floats]:
        """The nodes whose pressure is fixed or regulated, and those pressures."""
        return np.concatenate([self.sources, self.outlet]), np.concatenate(
            [self.fixed_mbar[self.sources], self.set_mbar]
        )

    @cached_property
    def injects(self) -> bool:
        return bool((self.demand_sm3h < 0).any() or (self.spread_sm3h < 0).any())

    def highest_potential(self, supply_mbar: Floats | None = None) -> Floats:
        """At each node, the highest potential among the supplies of its zone, at their own pressures or at these."""
        nodes, pressure = self.supplies
        by_zone = np.zeros(self.node_count)
        np.maximum.at(
            by_zone, self.zone[nodes], self.potential(pressure if supply_mbar is None else supply_mbar, nodes)
        )
        return by_zone[self.zone]

    def total(self, nodes: Indices, values: Floats) -> Floats:
        """The sum of the values at each node."""
        return np.bincount(nodes, values, self.node_count).astype(float, copy=False)

    def potential(self, gauge_mbar: Floats | float, nodes: Indices | slice = slice(None)) -> Floats:
        return ((gauge_mbar + self.air_mbar[nodes]) * self.column[nodes]) ** 2

    def fed(self, passing: Mask | slice = slice(None)) -> Mask:
        """The nodes that gas can reach from a fixed pressure, going forwards through the `passing` regulators."""
        reached = np.zeros(self.node_count, dtype=bool)
        reached[self.zone[self.sources]] = True
        above, below = self.zone[self.inlet[passing]], self.zone[self.outlet[passing]]
        while (onward := reached[above] & ~reached[below]).any():
            reached[below[onward]] = True
        return reached[self.zone]

    def with_bores(self, bore_mm: Floats) -> "Network":
        """The same network with other bores, which change none of the cached properties."""
        changed = replace(self, bore_mm=bore_mm)
        for name in ("sources", "air_mbar", "column", "load_sm3h", "zone"):
            vars(changed)[name] = getattr(self, name)
        return changed

    def part(self, nodes: Mask, pipes: Mask) -> "Network":
        """The given nodes and pipes, with the regulators between those nodes."""
        number = np.cumsum(nodes) - 1
        regulators = nodes[self.inlet] & nodes[self.outlet]
        return Network(
            self.gas,
            elevation_m=self.elevation_m[nodes],
            fixed_mbar=self.fixed_mbar[nodes],
            demand_sm3h=self.demand_sm3h[nodes],
            start=number[self.start[pipes]],
            end=number[self.end[pipes]],
            length_m=self.length_m[pipes],
            bore_mm=self.bore_mm[pipes],
            roughness_mm=self.roughness_mm[pipes],
            spread_sm3h=self.spread_sm3h[pipes],
            inlet=number[self.inlet[regulators]],
            outlet=number[self.outlet[regulators]],
            set_mbar=self.set_mbar[regulators],
            equivalent_length_m=None if self.equivalent_length_m is None else self.equivalent_length_m[pipes],
            loss_coefficient=None if self.loss_coefficient is None else self.loss_coefficient[pipes],
            one_way=None if self.one_way is None else self.one_way[nodes],
        )

    def without_supplies(self, shut: Indices) -> "Network":
        """The same network with the pressure of these nodes no longer fixed."""
        if not shut.size:
            return self
        fixed = self.fixed_mbar.copy()
        fixed[shut] = np.nan
        return replace(self, fixed_mbar=fixed)

    def copies(self, count: int) -> "Network":
        """`count` separate copies as one network, so that one solve tries as many variants."""
        shift = np.arange(count)[:, None] * self.node_count
        links = {name: (getattr(self, name) + shift).ravel() for name in ("start", "end", "inlet", "outlet")}
        values = {
            name: np.tile(getattr(self, name), count)
            for name in self.__dataclass_fields__
            if name != "gas" and name not in links and getattr(self, name) is not None
        }
        return Network(self.gas, **links, **values)
