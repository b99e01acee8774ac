"""The linear systems of a Newton step: conductances between nodes, with the fixed-pressure nodes held."""

from typing import Any

import numpy as np

from gasnet.services.inputs import Floats, Indices
from gasnet.services.network import Network


class PipeSystem:
    """The symmetric matrix of the pipes. Its pattern is ordered and analysed once, then only refactorised."""

    def __init__(self, network: Network) -> None:
        from scipy.sparse import csc_matrix

        size, self.network = network.node_count, network
        free = np.isnan(network.fixed_mbar)
        self.inner = np.flatnonzero(free[network.start] & free[network.end])
        start, end = network.start[self.inner], network.end[self.inner]
        keys = np.concatenate([np.arange(size) * (size + 1), np.maximum(start, end) * size + np.minimum(start, end)])
        entries, slots = np.unique(keys, return_inverse=True)
        self.diagonal, self.slots = slots[:size], slots[size:]
        columns = np.concatenate([[0], self.diagonal + 1]).astype(np.int32)
        self.upper = csc_matrix((np.empty(len(entries)), (entries % size).astype(np.int32), columns), (size, size))
        self.factors: Any = None

    def factorise(self, conductance: Floats) -> None:
        import qdldl

        network, data = self.network, self.upper.data
        data[:] = -np.bincount(self.slots, conductance[self.inner], len(data))
        diagonal = network.total(network.start, conductance) + network.total(network.end, conductance)
        diagonal[network.sources] = 1
        data[self.diagonal] = diagonal
        if self.factors is None:
            self.factors = qdldl.Solver(self.upper, upper=True)
        else:
            self.factors.update(self.upper, upper=True)

    def solve(self, surplus_sm3h: Floats) -> Floats:
        """The rise in potential that carries away each free node's surplus."""
        surplus_sm3h[self.network.sources] = 0
        return self.factors.solve(surplus_sm3h)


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
    return splu(matrix, permc_spec="MMD_AT_PLUS_A", diag_pivot_thresh=0, options={"SymmetricMode": True})
