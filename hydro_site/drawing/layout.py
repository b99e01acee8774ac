"""Where each node goes: at its own coordinates where it has them, and otherwise where it reads well."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array
from scipy.sparse.csgraph import breadth_first_order, connected_components, laplacian
from scipy.sparse.linalg import splu

from hydro_site.drawing.mesh_layout import spread
from hydro_site.drawing.tree_layout import Points, fishbone

PAGE_ASPECT = 1.5
GAP = 1.5
SPREAD_PARTS = 30
"""Only the largest separate parts get the costly layout for loops."""


def place(given: Points, start: NDArray[np.intp], end: NDArray[np.intp], roots: Sequence[int] = ()) -> Points:
    """Positions x + iy of all nodes. `given` is NaN where unknown; link k joins nodes `start[k]` and `end[k]`."""
    known = np.isfinite(given)
    if known.all():
        return given
    count = len(given)
    apart = start != end
    graph = csr_array((np.ones(apart.sum()), (start[apart], end[apart])), shape=(count, count))
    graph = (graph + graph.T).sign()
    _, part_of = connected_components(graph, directed=False)
    by_part = np.argsort(part_of, kind="stable")
    parts = sorted(np.split(by_part, np.cumsum(np.bincount(part_of))[:-1]), key=len, reverse=True)
    is_root = np.zeros(count, bool)
    is_root[list(roots)] = True

    position = given.copy()
    loose, units = [], []
    for rank, part in enumerate(parts):
        if known[part].all():
            continue
        if len(part) <= 2:
            position[part] = np.arange(len(part))
        else:
            position[part] = _lay_part(graph[part][:, part], int(is_root[part].argmax()), rank < SPREAD_PARTS)
        if len(set(given[part][known[part]].tolist())) > 1:
            position[part], unit = _pin(position[part], given[part], graph[part][:, part])
            units.append(unit)
        else:
            loose.append(part)

    lengths = np.abs(given[start] - given[end])
    unit = float(np.median([*lengths[lengths > 0], *units] or [_spacing(given[known])]))
    for part in loose:
        position[part] *= unit
        if known[part].any():
            anchor = part[known[part].argmax()]
            position[part] += given[anchor] - position[anchor]
    position[known] = given[known]
    _shelve(position, [part for part in loose if not known[part].any()], GAP * unit)
    return position


def _spacing(points: Points) -> float:
    """A likely length of link, where no link has both its ends given."""
    extent = max(np.ptp(points.real), np.ptp(points.imag)) if len(points) else 0
    return extent / (4 * np.sqrt(len(points))) if extent else 1.0


def _lay_part(graph: csr_array, root: int, afford_loops: bool) -> Points:
    if graph.nnz >= 2 * graph.shape[0] and afford_loops:
        return spread(graph, root)
    order, parent = breadth_first_order(graph, root)
    position = fishbone(order.tolist(), parent.tolist())
    return position * -1j if np.ptp(position.imag) > PAGE_ASPECT * np.ptp(position.real) else position


def _pin(automatic: Points, given: Points, graph: csr_array) -> tuple[Points, float]:
    """Fit an automatic layout, or its mirror image, to the known nodes, and let the rest follow what remains to move.

    Also returns the length that one link takes.
    """
    known = np.isfinite(given)
    centre = given[known].mean()
    target = given[known] - centre
    fits = []
    for image in (automatic, automatic.conj()):
        image = image - image[known].mean()
        factor = np.vdot(image[known], target) / max(np.vdot(image[known], image[known]).real, 1e-12)
        fits.append((float(np.abs(factor * image[known] - target).sum()), factor * image, abs(factor)))
    _, fitted, unit = min(fits, key=lambda fit: fit[0])
    springs = laplacian(graph).tocsr()[~known]
    pull = -(springs[:, known] @ (target - fitted[known]))
    shift = splu(springs[:, ~known].tocsc()).solve(np.column_stack([pull.real, pull.imag]))
    fitted[~known] += shift[:, 0] + 1j * shift[:, 1]
    return fitted + centre, unit or _spacing(target)


def _shelve(position: Points, parts: list[NDArray[np.intp]], gap: float) -> None:
    """Move the parts that nothing anchors into rows below everything else."""
    settled = np.ones(len(position), bool)
    sizes = []
    for part in parts:
        settled[part] = False
        points = position[part]
        points -= complex(points.real.min(), points.imag.max())
        position[part] = points
        sizes.append((points.real.max() + gap, gap - points.imag.min()))
    left, top = (position[settled].real.min(), position[settled].imag.min() - gap) if settled.any() else (0, 0)
    row_width = np.sqrt(PAGE_ASPECT * sum(width * height for width, height in sizes))
    x = row_height = 0.0
    for part, (width, height) in zip(parts, sizes, strict=True):
        if x and x + width > row_width:
            x, top, row_height = 0.0, top - row_height, 0.0
        position[part] += complex(left + x, top)
        x, row_height = x + width, max(row_height, height)
