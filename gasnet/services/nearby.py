"""Networks that differ from a solved one by a pipe or a load, solved with the factors of its matrix.

The few pipes whose flow changes much are solved by Newton's method, on a small dense matrix taken from the inverse
(Woodbury's identity). The rest keep their old slopes, and are corrected until the potentials stop moving.
"""

from collections import OrderedDict
from dataclasses import replace

import numpy as np

from gasnet.services.branches import law_of
from gasnet.services.gas import STANDARD_PRESSURE_MBAR
from gasnet.services.inputs import Floats, Indices
from gasnet.services.linear import PipeSystem
from gasnet.services.network import Network
from gasnet.services.solver import State

LAST_CHANGE_MBAR = 1e-4
"""The correction that ends the iteration is still applied, and leaves about a tenth of itself."""
MAX_CORRECTIONS = 8
NEAR_SHARE = 0.04
MAX_NEAR_PIPES = 64
MAX_EXACT_PIPES = 96
MAX_NEAR_STEPS = 12
NEAR_TOLERANCE = 0.05
SLOPE_RATIO = 1.9
LAMINAR_REYNOLDS = 1000.0
KEPT_BYTES = 32 * 2**20


class Nearby:
    """Around the solution of a network that has no regulators, and none of its supplies shut.

    Only the potentials and the flows of the states that it returns are new.
    """

    def __init__(self, network: Network, state: State) -> None:
        self.network, self.state, self.conductance = network, state, 1 / state.slope
        system = PipeSystem(network)
        system.step(self.conductance, np.zeros(network.node_count))
        self._factors = system.factors
        self._usual_sm3h = np.maximum(np.abs(state.flow_sm3h), LAMINAR_REYNOLDS / state.law.reynolds_per_flow)
        rows = min(network.node_count, max(KEPT_BYTES // (8 * network.node_count), 2 * MAX_EXACT_PIPES))
        self._inverse = np.empty((rows, network.node_count))
        self._row_of: OrderedDict[int, int] = OrderedDict()

    def sweep(self) -> Indices:
        """For each node, its turn in an order that keeps neighbours together, and so reuses the inverse's rows."""
        from scipy.sparse import coo_array
        from scipy.sparse.csgraph import reverse_cuthill_mckee

        def turns(start: Indices, end: Indices) -> Indices:
            links = coo_array((np.ones(len(start)), (start, end)), (self.network.node_count,) * 2)
            return np.argsort(reverse_cuthill_mckee(links.tocsr()))

        # A front across the whole network needs more rows than are kept, so it is swept in bands, each lengthwise.
        start, end = self.network.start, self.network.end
        band = turns(start, end) // len(self._inverse)
        within = band[start] == band[end]
        return np.argsort(np.lexsort((turns(start[within], end[within]), band)))

    def without_pipe(self, pipe: int) -> State | None:
        """The pipe must be on a loop. It keeps its place, at rest. None if the network needs a full solve."""
        ends = np.array([self.network.start[pipe], self.network.end[pipe]])
        return self._guarded(ends, self.network.spread_sm3h[pipe] / 2, np.array([pipe]))

    def without_load(self, node: int, load_sm3h: float) -> State | None:
        """With that much less demand at the node. None if the network needs a full solve."""
        return self._guarded(np.array([node]), load_sm3h, np.empty(0, np.intp))

    def _guarded(self, nodes: Indices, relief_sm3h: float, shut: Indices) -> State | None:
        try:
            with np.errstate(over="raise", invalid="raise", divide="raise"):
                return self._solve(nodes, relief_sm3h, shut)
        except (FloatingPointError, np.linalg.LinAlgError):
            return None

    def _solve(self, nodes: Indices, relief_sm3h: float, shut: Indices) -> State | None:
        """`shut` has one pipe or none, and comes first among the `near` pipes."""
        network, base, conductance = self.network, self.state, self.conductance
        load = network.load_sm3h.copy()
        load[nodes] -= relief_sm3h
        near, potential, flow = self._first_step(nodes, relief_sm3h, shut)
        coupling = self._coupling(near)
        if (pushed := self._solve_near(near, len(shut), coupling, potential, flow)) is None:
            return None
        flow[near] -= pushed
        potential, flow = self._balanced(potential, flow, load)

        for iteration in range(1, MAX_CORRECTIONS + 1):
            loss, slope = base.law.loss(flow)
            error, ratio = loss - self._drop(potential), slope * conductance
            error[shut], ratio[near] = 0, 1
            # Corrections with a slope far from the true one diverge, or creep and seem to have settled.
            if (strayed := np.flatnonzero((ratio > SLOPE_RATIO) | (ratio < 1 / SLOPE_RATIO))).size:
                near = np.concatenate([near, strayed])
                if len(near) > MAX_EXACT_PIPES:
                    return None
                coupling = self._coupling(near)
            before, flow_before = potential, flow
            potential, flow = self._balanced(potential, flow - conductance * error, load)
            drop = potential[network.start[near]] - potential[network.end[near]]
            missed = loss[near] + slope[near] * (flow[near] - flow_before[near]) - drop
            flow[near] -= self._near_step(near, len(shut), coupling, flow[near], missed, slope[near])
            potential, flow = self._balanced(potential, flow, load)
            allowed = 2 * np.sqrt(max(potential.min(), STANDARD_PRESSURE_MBAR**2)) * LAST_CHANGE_MBAR
            if np.abs(potential - before).max() <= allowed:
                if self._may_take_back(flow, load, np.abs(flow - flow_before).max()):
                    return None
                return replace(base, potential=potential, flow_sm3h=flow, iterations=iteration)
        return None

    def _first_step(self, nodes: Indices, relief_sm3h: float, shut: Indices) -> tuple[Indices, Floats, Floats]:
        """The pipes whose flow would change most if every law were straight; and the state with the load relieved."""
        base, conductance = self.state, self.conductance
        rows = self._inverse[self._rows(nodes)]
        rise = relief_sm3h * rows.sum(axis=0)
        change = conductance * self._drop(rise)
        potential, flow = base.potential + rise, base.flow_sm3h + change
        if shut.size:
            detour = conductance * self._drop(rows[0] - rows[1])
            change += detour * (flow[shut] / (1 - detour[shut]))
        share = np.abs(change) / self._usual_sm3h
        share[shut] = 0
        near = np.flatnonzero(share > NEAR_SHARE)
        if len(near) > MAX_NEAR_PIPES:
            near = near[np.argpartition(-share[near], MAX_NEAR_PIPES)[:MAX_NEAR_PIPES]]
        return np.concatenate([shut, near]), potential, flow

    def _solve_near(self, near: Indices, shut: int, coupling: Floats, potential: Floats, flow: Floats) -> Floats | None:
        """The flow to take from each near pipe so that, balanced again, they obey their laws."""
        network, pushed, conductance = self.network, np.zeros(len(near)), self.conductance[near]
        if not near.size:
            return pushed
        law, flow = law_of(network, near), flow[near]
        drop = potential[network.start[near]] - potential[network.end[near]]
        for _ in range(MAX_NEAR_STEPS):
            loss, slope = law.loss(flow)
            step = self._near_step(near, shut, coupling, flow, loss - drop, slope)
            added = coupling @ step
            change = conductance * added - step
            pushed, drop, flow = pushed + step, drop + added, flow + change
            if (np.abs(change) <= NEAR_TOLERANCE * np.maximum(self._usual_sm3h[near], np.abs(flow))).all():
                return pushed
        return None

    def _near_step(
        self, near: Indices, shut: int, coupling: Floats, flow: Floats, missed: Floats, slope: Floats
    ) -> Floats:
        """Newton's step. Taking y from the near pipes adds C·y to their drops, and G·C·y − y to their flows."""
        conductance = self.conductance[near]
        by_drop, by_flow = slope * conductance - 1, slope.copy()
        by_drop[:shut], by_flow[:shut], missed[:shut] = conductance[:shut], 1, flow[:shut]
        matrix = coupling * (-by_drop / by_flow)[:, None]
        matrix.flat[:: len(near) + 1] += 1
        return np.linalg.solve(matrix, missed / by_flow).astype(float, copy=False)

    def _balanced(self, potential: Floats, flow: Floats, load: Floats) -> tuple[Floats, Floats]:
        """The potentials and flows once each node's surplus has left through the old conductances."""
        rise = self._rise(self._surplus(flow, load))
        return potential + rise, flow + self.conductance * self._drop(rise)

    def _may_take_back(self, flow: Floats, load: Floats, doubt_sm3h: float) -> bool:
        one_way, sources = self.network.one_way, self.network.sources
        return one_way is not None and bool((self._surplus(flow, load)[sources[one_way[sources]]] > -doubt_sm3h).any())

    def _surplus(self, flow: Floats, load: Floats) -> Floats:
        network = self.network
        return network.total(network.end, flow) - network.total(network.start, flow) - load

    def _rise(self, surplus_sm3h: Floats) -> Floats:
        surplus_sm3h[self.network.sources] = 0
        return self._factors.solve(surplus_sm3h)

    def _drop(self, potential: Floats) -> Floats:
        return potential.take(self.network.start) - potential.take(self.network.end)

    def _coupling(self, pipes: Indices) -> Floats:
        """The drop along each of the pipes when a unit of flow is fed at the start of each, and drawn at its end."""
        ends = np.concatenate([self.network.start[pipes], self.network.end[pipes]])
        nodes, at = np.unique(ends, return_inverse=True)
        start, end = at[: len(pipes)], at[len(pipes) :]
        block = self._inverse.take(self._rows(nodes)[:, None] * self.network.node_count + nodes)
        block = block[start] - block[end]
        return block[:, start] - block[:, end]

    def _rows(self, nodes: Indices) -> Indices:
        """Where the inverse's rows for these nodes are kept. A new one takes the place of the longest unused."""
        row_of, wanted = self._row_of, nodes.tolist()
        for node in wanted:
            if node in row_of:
                row_of.move_to_end(node)
        for node in wanted:
            if node not in row_of:
                row_of[node] = len(row_of) if len(row_of) < len(self._inverse) else row_of.popitem(last=False)[1]
                unit = np.zeros(self.network.node_count)
                unit[node] = 1
                self._inverse[row_of[node]] = self._rise(unit)
        return np.array([row_of[node] for node in wanted], dtype=np.intp)
