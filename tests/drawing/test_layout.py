from itertools import combinations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial.distance import pdist

from hydro_site.drawing.layout import place


def lay(pairs, known=None, count=None):
    start, end = np.array(pairs).T
    given = np.full(count or max(start.max(), end.max()) + 1, np.nan, complex)
    for node, point in (known or {}).items():
        given[node] = point
    return place(given, start, end, [0])


def grid(side):
    across = [(row * side + column, row * side + column + 1) for row in range(side) for column in range(side - 1)]
    return across + [(node, node + side) for node in range(side * (side - 1))]


def crossings(points, pairs):
    def side(a, b, c):
        return ((points[b] - points[a]).conjugate() * (points[c] - points[a])).imag

    return sum(
        side(a, b, c) * side(a, b, d) < -1e-9 and side(c, d, a) * side(c, d, b) < -1e-9
        for (a, b), (c, d) in combinations(pairs, 2)
    )


def closest(points):
    return pdist(np.column_stack([points.real, points.imag])).min()


@given(st.lists(st.integers(0, 1000), min_size=1, max_size=40))
def test_a_tree_has_no_crossings_and_no_crowding(choices):
    pairs = [(choice % node, node) for node, choice in enumerate(choices, 1)]
    points = lay(pairs)
    assert crossings(points, pairs) == 0
    assert closest(points) >= 1 - 1e-9


def test_a_grid_of_streets_unfolds():
    points = lay(grid(7))
    assert crossings(points, grid(7)) == 0
    assert closest(points) > 0.7


def test_dead_ends_on_one_node_of_a_loop_stand_apart():
    assert closest(lay([(0, 1), (1, 2), (2, 0), (2, 3), (2, 4), (2, 5)])) > 0.5


def test_a_chain_far_longer_than_the_recursion_limit_is_a_line():
    assert lay([(node, node + 1) for node in range(5000)]).tolist() == list(range(5001))


def test_given_nodes_stay_and_the_others_fall_between_them():
    corners = {0: 1000 + 500j, 4: 1400 + 500j, 24: 1400 + 900j}
    points = lay(grid(5), corners)
    assert {node: points[node] for node in corners} == corners
    assert points[12] == pytest.approx(1200 + 700j, abs=20)


def test_separate_parts_and_lone_nodes_do_not_overlap():
    assert closest(lay([(0, 1), (1, 2), (3, 4), (5, 6), (6, 7), (7, 5)], {0: 0j, 1: 10 + 0j}, count=10)) > 5
