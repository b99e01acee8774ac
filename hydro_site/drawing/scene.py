"""A network with its geometry worked out. Build it once, and draw it as often as needed."""

from collections import Counter
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from hydro_site.drawing.ground import Ground, ground_of
from hydro_site.drawing.model import Network
from hydro_site.drawing.tree_layout import Points

BOW = 0.14
"""How far parallel links stand apart at their middles, as a share of their length."""


@dataclass(frozen=True)
class Scene:
    """Points are x + iy with y downwards, from 0 to 1 along the longer side. `bow` is 0 for a straight link."""

    network: Network
    points: Points
    start: NDArray[np.intp]
    end: NDArray[np.intp]
    bow: NDArray[np.float64]
    node_index: dict[str, int]
    link_index: dict[str, int]
    to_scale: bool
    ground: Ground = field(default_factory=Ground)

    @property
    def extent(self) -> tuple[float, float]:
        """The width and the height of the network, with its bends."""
        points = np.concatenate([self.points, self.ground.courses.points, self.ground.framed])
        return float(points.real.max(initial=0)), float(points.imag.max(initial=0))

    def middles(self, points: Points) -> Points:
        """The middle of each link taken as straight, given the nodes' `points` at any scale."""
        return points[self.start] + (points[self.end] - points[self.start]) * (0.5 + 1j * self.bow)


def arrange(network: Network) -> Scene:
    from hydro_site.drawing.layout import place

    node_index = {node.id: index for index, node in enumerate(network.nodes)}
    start = np.array([node_index[link.start] for link in network.links], np.intp)
    end = np.array([node_index[link.end] for link in network.links], np.intp)
    given = np.array([np.nan if x is None or y is None else complex(x, y) for _, x, y in network.nodes], complex)
    known = given[np.isfinite(given)]
    if len(known) > 1 and (known == known[0]).all():
        given[:] = np.nan  # Columns filled with zeros say nothing about where the nodes are.
    given, ground = ground_of(network.case, network.bends, given, start, end, network.areas)
    points = place(given, start, end, [node_index[root] for root in network.roots]).conj()
    if len(points):
        drawn = np.concatenate([points, ground.courses.points.conj(), ground.framed.conj()])
        corner, size = complex(drawn.real.min(), drawn.imag.min()), max(np.ptp(drawn.real), np.ptp(drawn.imag)) or 1
        points, ground = (points - corner) / size, ground.moved(lambda each: (each.conj() - corner) / size)
    bow = _bows(start, end)
    bow[ground.courses.owner] = 0
    link_index = {link.id: index for index, link in enumerate(network.links)}
    return Scene(network, points, start, end, bow, node_index, link_index, bool(np.isfinite(given).all()), ground)


def _bows(start: NDArray[np.intp], end: NDArray[np.intp]) -> NDArray[np.float64]:
    pairs = list(zip(np.minimum(start, end).tolist(), np.maximum(start, end).tolist(), strict=True))
    total, seen = Counter(pairs), Counter[tuple[int, int]]()
    bow = np.zeros(len(pairs))
    for index, pair in enumerate(pairs):
        if total[pair] > 1:
            bow[index] = (2 * seen[pair] / (total[pair] - 1) - 1) * BOW * min(total[pair] - 1, 3)
            seen[pair] += 1
    return np.where(start < end, bow, -bow)
