import json
from dataclasses import replace
from xml.etree import ElementTree

import pytest
from django.utils import translation

from hydro_site.drawing.model import Detail, Link, Marks, Network, Node, Scale, Statuses
from hydro_site.drawing.scene import arrange
from hydro_site.drawing.style import INK, paint
from hydro_site.drawing.svg import draw
from hydro_site.drawing.view import interactive

STREET = Network(
    "Street",
    [Node("<a&>", 0, 0), Node("b", 10, 0), Node("c", 10, 5)],
    [Link("p", "<a&>", "b"), Link("q", "b", "c", 0)],
    marks=[Marks("source", "Supply", nodes=["<a&>"]), Marks("fail", "Failing")],
)


def elements(svg, tag):
    return list(ElementTree.fromstring(svg).iter("{http://www.w3.org/2000/svg}" + tag))


def test_text_stays_text_and_only_text_is_localised():
    with translation.override("it"):
        svg = draw(arrange(STREET), Scale("Speed", [1.5, 2.25]))
    texts = {text.text for text in elements(svg, "text")}
    assert {"<a&>", "b", "p", "1,50", "2,25", "Supply"} <= texts
    assert "Failing" not in texts
    assert not any("," in path.get("d") for path in elements(svg, "path"))


def test_north_is_up():
    _, south, north = elements(draw(arrange(STREET)), "circle")
    assert float(north.get("cy")) < float(south.get("cy"))


@pytest.mark.parametrize("direction", [1, -1])
def test_the_arrow_points_with_the_flow(direction):
    svg = draw(arrange(replace(STREET, links=[Link("p", "<a&>", "b", direction), STREET.links[1]])))
    (arrows,) = [path.get("d") for path in elements(svg, "path") if path.get("fill") == INK]
    tip, tail, _ = (float(corner.split()[0]) for corner in arrows.strip("MZ").split("L"))
    assert (tip - tail) * direction > 0


def test_parallel_links_are_drawn_apart():
    scene = arrange(replace(STREET, links=[Link("p", "b", "c"), Link("q", "c", "b"), Link("r", "b", "c")]))
    assert len(set(scene.middles(scene.points).round(3).tolist())) == 3


def test_coordinates_that_are_all_zero_are_replaced():
    scene = arrange(replace(STREET, nodes=[Node(node.id, 0, 0) for node in STREET.nodes]))
    assert len(set(scene.points.tolist())) == 3
    assert not scene.to_scale


@pytest.mark.parametrize(
    "colouring", [Scale("", [0, 1, 3, 5, 7, 10, None]), Statuses("", ["pass", "warn", "fail", None] + ["pass"] * 3)]
)
def test_bands_differ_by_more_than_colour(colouring):
    painted = paint(colouring, 0, 7)
    assert set(painted.links) == set(range(len(painted.bands)))
    assert len({(band.width, band.dashes) for band in painted.bands}) == len(painted.bands)


def test_a_large_network_takes_few_elements():
    nodes = [Node(str(index), index % 100, index // 100) for index in range(5000)]
    links = [Link(str(index), str(index), str(index + 100)) for index in range(4900)]
    paths = elements(draw(arrange(Network("Town", nodes, links))), "path")
    assert len(paths) < 50
    assert sum(path.get("d").count("L") for path in paths) == 4900


def test_the_view_holds_strict_json():
    network = replace(STREET, link_details=[Detail("Speed", [1.23456, float("nan")])])
    data = json.loads(json.dumps(interactive(arrange(network))["data"], allow_nan=False))
    assert data["links"]["details"][0]["values"] == [1.23, None]


def test_bands_of_a_few_repeated_values_end_on_those_values():
    painted = paint(Scale("", [50, 60, 70, 90, 110, 400] * 2, decimals=0), 0, 12)
    assert [band.label for band in painted.bands] == ["50 – 60", "70", "90", "110", "400"]


def test_a_link_named_by_its_ends_shows_only_its_value():
    network = replace(STREET, links=[STREET.links[0], Link("b - c", "b", "c")])
    texts = [text.text for text in elements(draw(arrange(network), Scale("Speed", [1, 7], decimals=0)), "text")]
    assert "b - c" not in texts
    assert texts.count("7") == 2


def test_a_figure_can_leave_out_marks_and_arrows():
    svg = draw(arrange(STREET), symbols=["fail"], arrows=False)
    assert "Supply" not in svg
    assert not [path for path in elements(svg, "path") if path.get("fill") == INK]
