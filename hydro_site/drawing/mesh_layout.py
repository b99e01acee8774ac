"""A looped network, placed so that distances on paper follow the number of links between nodes.

Classical scaling from a few pivot nodes gives the overall shape. Stress majorisation then spreads the details, against
the pivots and each node's near neighbours. The work is bounded, so a very large network gets fewer pivots and rounds.
"""

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from hydro_site.drawing.tree_layout import Points

MOST_PIVOTS, FEWEST_PIVOTS = 120, 12
PIVOT_TERMS = 200_000
NEAR_TERMS = 150_000
NEAR_LINKS = 8
WORK = 25_000_000
MOST_ROUNDS = 150


def spread(graph: csr_array, root: int) -> Points:
    """Positions of a connected graph's nodes, about one unit apart, lying wide with `root` on the left."""
    count = graph.shape[0]
    pivots, hops = _pivot_distances(graph, root, min(count, MOST_PIVOTS, max(FEWEST_PIVOTS, PIVOT_TERMS // count)))
    position = _classical_scaling(hops)
    start, end = graph.nonzero()
    position /= max(float(np.abs(position[start] - position[end]).mean()), 1e-9)
    # Twin nodes start on the same spot, and would stay there.
    position += 0.1 * np.exp(2j * np.pi * np.random.default_rng(0).random(count))
    position = _level(_majorise(position, graph, pivots, hops), start, end)
    return -position if position[root].real > 0 else position


def _pivot_distances(graph: csr_array, root: int, count: int) -> tuple[list[int], NDArray[np.float64]]:
    """Pivots chosen each as far as possible from those before, and the links from each to every node."""
    pivots, rows = [root], []
    nearest = np.full(graph.shape[0], np.inf)
    for _ in range(count):
        rows.append(dijkstra(graph, indices=pivots[-1], unweighted=True))
        nearest = np.minimum(nearest, rows[-1])
        pivots.append(int(nearest.argmax()))
    return pivots[:-1], np.array(rows)


def _classical_scaling(hops: NDArray[np.float64]) -> Points:
    centred = hops**2
    centred -= centred.mean(axis=0)
    centred -= centred.mean(axis=1, keepdims=True)
    values, vectors = np.linalg.eigh(centred @ centred.T)
    axes = (vectors[:, -2:] / np.maximum(values[-2:], 1e-9) ** 0.25).T @ centred
    return axes[1] + 1j * axes[0]


def _near_pairs(graph: csr_array) -> tuple[NDArray[np.intp], NDArray[np.intp], NDArray[np.float64]]:
    """Pairs of nodes a few links apart, and how many: as many rings of neighbours as the budget allows."""
    degree = np.diff(graph.indptr)
    rings, frontier = graph.copy(), graph
    for distance in range(2, NEAR_LINKS + 1):
        if rings.nnz + degree[frontier.indices].sum() > NEAR_TERMS:
            break
        reached = (frontier @ graph).sign()
        frontier = reached - reached.multiply(rings.sign())
        frontier.eliminate_zeros()
        rings = rings + distance * frontier
    pairs = rings.tocoo()
    apart = pairs.row != pairs.col
    return pairs.row[apart], pairs.col[apart], pairs.data[apart]


def _majorise(position: Points, graph: csr_array, pivots: list[int], hops: NDArray[np.float64]) -> Points:
    """Move each node towards where its neighbours and the pivots would have it, weighting each by 1/distance²."""
    count = len(position)
    node, other, apart = _near_pairs(graph)
    near_weight = apart**-2.0
    gather = csr_array((near_weight, (node, np.arange(len(node)))), shape=(count, len(node)))
    # A pivot speaks for the nodes nearest to it, except to those nodes themselves.
    share = np.bincount(hops.argmin(axis=0), minlength=len(pivots))[:, None]
    far_weight = np.where(hops > 0, np.minimum(share, hops) / np.maximum(hops, 1) ** 2, 0)
    total = np.bincount(node, near_weight, count) + far_weight.sum(axis=0)
    far_pull = far_weight * hops
    velocity = np.zeros(count, complex)
    for _ in range(min(MOST_ROUNDS, WORK // (hops.size + len(node)))):
        near = position[node] - position[other]
        far = position - position[pivots, None]
        wanted = gather @ (position[other] + near * (apart / (np.abs(near) + 1e-9)))
        wanted += position[pivots] @ far_weight + (far * (far_pull / (np.abs(far) + 1e-9))).sum(axis=0)
        velocity = 0.7 * velocity + 0.9 * (wanted / total - position)
        position = position + velocity
    return position


def _level(position: Points, start: NDArray[np.intp], end: NDArray[np.intp]) -> Points:
    """Turn the drawing so that its links run with the page's edges where most can, and so that it lies wide."""
    position = position - position.mean()
    squareness = np.exp(4j * np.angle(position[start] - position[end])).mean()
    angle = np.angle(squareness) / 4 if abs(squareness) > 0.3 else np.angle((position**2).sum()) / 2
    position = position * np.exp(-1j * angle)
    return position * 1j if np.ptp(position.imag) > np.ptp(position.real) else position
