"""A branched network as a fishbone: each main runs straight, and its branches leave sideways."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Points = NDArray[np.complex128]


@dataclass
class Box:
    """The room that a main and all its branches take, with the main running along the real axis from 0."""

    behind: float = 0.0
    ahead: float = 0.0
    left: float = 0.0
    right: float = 0.0


def fishbone(order: list[int], parent: list[int]) -> Points:
    """Positions of a tree's nodes. `order` starts at the root and lists every node after its parent."""
    count = len(order)
    size = [1] * count
    children: list[list[int]] = [[] for _ in range(count)]
    for node in reversed(order[1:]):
        size[parent[node]] += size[node]
        children[parent[node]].append(node)
    for siblings in children:
        siblings.sort(key=lambda node: (-size[node], node))

    heads = [node for node in order if node == order[0] or children[parent[node]][0] != node]
    step, turn = [0j] * count, [1 + 0j] * count
    boxes: dict[int, Box] = {}
    for head in reversed(heads):
        boxes[head] = _lay_main(head, children, boxes, step, turn)

    position, heading = [0j] * count, [1 + 0j] * count
    for node in order[1:]:
        position[node] = position[parent[node]] + heading[parent[node]] * step[node]
        heading[node] = heading[parent[node]] * turn[node]
    return np.array(position)


def _lay_main(
    head: int, children: list[list[int]], boxes: dict[int, Box], step: list[complex], turn: list[complex]
) -> Box:
    """Walk the main that starts at `head`, noting each node's step and turn from its parent in `step` and `turn`."""
    box = Box()
    taken = {1: -np.inf, -1: -np.inf}
    node, at = head, 0.0
    while True:
        branches = children[node][1:]
        first = 1 if taken[1] <= taken[-1] else -1
        sides = {first: branches[::2], -first: branches[1::2]}
        if node != head:
            needed = [taken[side] + 1 + _span(boxes[row[0]], side)[0] for side, row in sides.items() if row]
            step[node] = max([at + 1, *needed]) - at
            at += step[node].real
        for side, row in sides.items():
            across = 1 + max((boxes[branch].behind for branch in row), default=0) + max(len(row) - 1, 0) / 4
            for rank, branch in enumerate(row):
                inner = boxes.pop(branch)
                before, after = _span(inner, side)
                along = taken[side] + 1 + before if rank else at
                step[branch], turn[branch] = complex(along - at, side * across), side * 1j
                taken[side] = along + after
                box.behind = max(box.behind, before - along)
                box.ahead = max(box.ahead, taken[side])
                if side == 1:
                    box.left = max(box.left, across + inner.ahead)
                else:
                    box.right = max(box.right, across + inner.ahead)
        box.ahead = max(box.ahead, at)
        if not children[node]:
            return box
        node = children[node][0]


def _span(branch: Box, side: int) -> tuple[float, float]:
    """How far a branch, turned to one side, reaches backwards and forwards along its main."""
    return (branch.left, branch.right) if side == 1 else (branch.right, branch.left)
