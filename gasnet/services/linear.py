"""The linear systems of a Newton step: conductances between nodes, with the fixed-pressure nodes held."""

from typing import Any

import numpy as np

from gasnet.services.forests import shortest_forest
from gasnet.services.inputs import Floats, Indices
from gasnet.services.network import Network

MANY_LOOPS = 3000
SETTLED_CHANGE = 0.03
GRADIENT_TOLERANCE = 0.01
MAX_GRADIENT_STEPS = 8
WIDEST_RATIO = 1e15


class SingularError(ArithmeticError):
    """A matrix could not be factorised."""


def within_precision(network: Network, slope: Floats) -> Floats:
    """The slopes, none negligible beside the resistance of the route that feeds its pipe.

    Rounding would lose that route from the matrix. A slope steers the iteration and does not change its answer.
    """
    if not slope.size or slope.max() < WIDEST_RATIO * slope.min():
        return slope
    route = shortest_forest(network, slope, slope, np.full(len(network.inlet), slope.min())).distance
    return np.maximum(slope, route[network.start] / WIDEST_RATIO)


class PipeSystem:
    """The symmetric matrix of the pipes. Its pattern is ordered and analysed once, then only refactorised."""

    def __init__(self, network: Network) -> None:
        from scipy.sparse import csc_matrix

        size, self.network = network.node_count, network
        free = np.isnan(network.fixed_mbar)
        self.inner = np.flatnonzero(free[network.start] & free[network.end])
        start, end = network.start[self.inner], network.end[self.inner]
        keys = np.concatenate([np.arange(size) * (size + 1), np.maximum(start, end) * size + np.minimum(start, end)])
        # return_index selects the stable sort, which is many times quicker on keys that are nearly in order.
        entries, _, slots = np.unique(keys, return_index=True, return_inverse=True)
        self.diagonal, self.slots = slots[:size], slots[size:]
        columns = np.concatenate([[0], self.diagonal + 1]).astype(np.int32)
        self.upper = csc_matrix((np.empty(len(entries)), (entries % size).astype(np.int32), columns), (size, size))
        self.factors: Any = None
        self.factorised = np.empty(0)
        self.meshed = len(network.start) - size > MANY_LOOPS

    def step(self, conductance: Floats, surplus_sm3h: Floats) -> tuple[Floats, Floats]:
        """The rise in potential, and the added flows, that carry away each free node's surplus."""
        surplus_sm3h[self.network.sources] = 0
        settled = self.meshed and self.factors and np.abs(conductance / self.factorised - 1).mean() < SETTLED_CHANGE
        if settled and (step := self._step_with_old_factors(conductance, surplus_sm3h)):
            return step
        self._factorise(conductance)
        rise = self.factors.solve(surplus_sm3h)
        return rise, conductance * self._drop(rise)

    def _drop(self, rise: Floats) -> Floats:
        return rise[self.network.start] - rise[self.network.end]

    def _step_with_old_factors(self, conductance: Floats, surplus_sm3h: Floats) -> tuple[Floats, Floats] | None:
        """Near the solution few conductances still change, and the old factors precondition conjugate gradients.

        The surplus that a few steps leave is sent through the old conductances, so the flows still balance exactly.
        """
        network, rise = self.network, np.zeros(self.network.node_count)
        direction = rest = self.factors.solve(surplus_sm3h)
        first = energy = (surplus_sm3h * rest).sum()
        for _ in range(MAX_GRADIENT_STEPS):
            if energy <= GRADIENT_TOLERANCE**2 * first:
                return rise + rest, conductance * self._drop(rise) + self.factorised * self._drop(rest)
            flow = conductance * self._drop(direction)
            carried = network.total(network.start, flow) - network.total(network.end, flow)
            carried[network.sources] = 0
            length = energy / (direction * carried).sum()
            rise, surplus_sm3h = rise + length * direction, surplus_sm3h - length * carried
            rest = self.factors.solve(surplus_sm3h)
            previous, energy = energy, (surplus_sm3h * rest).sum()
            direction = rest + energy / previous * direction
        return None

    def _factorise(self, conductance: Floats) -> None:
        import qdldl

        network, data = self.network, self.upper.data
        data[:] = -np.bincount(self.slots, conductance[self.inner], len(data))
        diagonal = network.total(network.start, conductance) + network.total(network.end, conductance)
        diagonal[network.sources] = 1
        data[self.diagonal], self.factorised = diagonal, conductance
        try:
            if self.factors is None:
                self.factors = qdldl.Solver(self.upper, upper=True)
            else:
                self.factors.update(self.upper, upper=True)
        except RuntimeError as error:
            raise SingularError from error


def regulated_factors(network: Network, conductance: Floats, by_inlet: Floats, by_outlet: Floats) -> Any:
    """LU factors for pipes and regulators, a regulator's flow changing by by_inlet·δΦ_in − by_outlet·δΦ_out.

    A working regulator ignores its inlet's potential, so this matrix is not symmetric.
    """
    from scipy.sparse import csc_matrix
    from scipy.sparse.linalg import splu

    start: Indices = np.concatenate([network.start, network.inlet])
    end: Indices = np.concatenate([network.end, network.outlet])
    by_start, by_end = np.concatenate([conductance, by_inlet]), np.concatenate([conductance, by_outlet])
    rows, columns = np.concatenate([start, end, start, end]), np.concatenate([start, start, end, end])
    values = np.concatenate([by_start, -by_start, -by_end, by_end])
    free, held = np.isnan(network.fixed_mbar), network.sources
    kept = free[rows] & free[columns]
    matrix = csc_matrix(
        (np.append(values[kept], np.ones(len(held))), (np.append(rows[kept], held), np.append(columns[kept], held))),
        (network.node_count, network.node_count),
    )
    try:
        # Supernodes cost more than they save in a matrix as sparse as a network's.
        return splu(
            matrix, "MMD_AT_PLUS_A", diag_pivot_thresh=0, relax=1, panel_size=1, options={"SymmetricMode": True}
        )
    except RuntimeError as error:
        raise SingularError from error
