"""The plan's editing operations and its queue of edits, run in one page with no screen."""

from collections import Counter
from pathlib import Path

import pytest

from hydro_site.cases import changes

ROOT = Path(__file__).parents[2]
NODES = [{"id": "A", "x": 0, "y": 0}, {"id": "B", "x": 100, "y": 0}]
LINE = {"id": "T1", "from": "A", "to": "B", "length_m": 100}


@pytest.fixture(scope="module")
def run(browser):
    def serve(route):
        path = route.request.url.removeprefix("http://localhost/")
        return route.fulfill(path=ROOT / path) if path.endswith(".js") else route.fulfill(body="")

    with browser.new_context() as context:
        context.route("**/*", serve)
        page = context.new_page()
        page.goto("http://localhost/")
        call = "async ([name, args]) => (await import('/tests/browser/plan_at_random.js'))[name](...args)"
        yield lambda name, *args: page.evaluate(call, [name, list(args)])


@pytest.mark.parametrize("kind", ["gas", "sewer"])
def test_random_edits_keep_the_graph_and_the_demand_and_undo_exactly(run, kind):
    counts = Counter()
    for seed in range(15):
        found = run("editAtRandom", kind, seed, 60)
        counts.update(found["counts"])
        filled = {name: rows for name, rows in found["after"].items() if rows}
        saved = changes.apply(found["before"], found["changes"])
        assert {name: rows for name, rows in saved.items() if rows} == filled
    assert len(counts) == 10
    assert min(counts.values()) >= 10


def test_two_tabs_on_a_bad_connection_lose_and_double_nothing(run):
    set_aside = sum(run("twoTabsAtRandom", seed, 20) for seed in range(20))
    assert 0 < set_aside < 40


def test_a_split_shares_a_typed_length_the_users_and_the_connections(run):
    tables = {
        "nodes": NODES,
        "pipes": [LINE | {"length_m": 120, "users": 10, "size": "PE 63"}],
        "connections": [{"id": "U1", "pipe": "T1", "users": 4}],
    }
    after = run("edited", "gas", tables, {}, "splitLine", {"id": "T1", "at": [25, 3]})
    assert after["nodes"][2] == {"id": "N1", "x": 25, "y": 0}
    assert after["pipes"] == [
        {"id": "T1", "from": "A", "to": "N1", "length_m": 30, "users": 3, "size": "PE 63"},
        {"id": "T2", "from": "N1", "to": "B", "length_m": 90, "users": 7, "size": "PE 63"},
    ]
    assert [(row["pipe"], row["users"]) for row in after["connections"]] == [("T1", 1), ("T2", 3)]


def test_a_split_reach_keeps_its_fall_and_its_share_of_a_divide(run):
    tables = {"nodes": NODES, "reaches": [LINE | {"invert_from_m": 10, "invert_to_m": 9, "share_percent": 40}]}
    after = run("edited", "sewer", tables, {}, "splitLine", {"id": "T1", "at": [25, 0]})
    assert after["nodes"][2]["invert_m"] == 9.75
    cells = [[row.get(name) for name in ("invert_from_m", "invert_to_m", "share_percent")] for row in after["reaches"]]
    assert cells == [[10, None, 40], [None, 9, None]]


def test_a_split_shares_the_areas_and_leaves_the_overflow_at_the_head(run):
    cells = {"area_ha": 2, "runoff_coefficient": 0.6, "pervious_area_ha": 1, "onward_dilution": 5}
    tables = {"nodes": NODES, "reaches": [LINE | cells]}
    after = run("edited", "sewer", tables, {}, "splitLine", {"id": "T1", "at": [25, 0]})
    assert [[row.get(name) for name in cells] for row in after["reaches"]] == [
        [0.5, 0.6, 0.25, 5],
        [1.5, 0.6, 0.75, None],
    ]


@pytest.mark.parametrize(
    ("gone", "heir", "expected"),
    [
        ((1, 0.9, None), (3, 0.5, None), [[4, 0.6, None]]),
        ((1, 0.9, None), (None, None, None), [[1, 0.9, None]]),
        ((None, None, 1), (None, None, 2), [[None, None, 3]]),
        ((1, None, None), (3, 0.5, None), [[1, None, None], [3, 0.5, None]]),
    ],
)
def test_a_merge_keeps_the_area_and_its_runoff_or_is_not_made(run, gone, heir, expected):
    names = ("area_ha", "runoff_coefficient", "impervious_area_ha")
    reaches = [
        row | {name: cell for name, cell in zip(names, cells, strict=True) if cell}
        for row, cells in ((LINE, gone), ({"id": "T2", "from": "B", "to": "C"}, heir))
    ]
    tables = {"nodes": [*NODES, {"id": "C", "x": 200, "y": 0}], "reaches": reaches}
    after = run("edited", "sewer", tables, {}, "mergeNodes", {"from": "A", "into": "B"})
    assert [[row.get(name) for name in names] for row in after["reaches"]] == expected


def test_a_reversal_swaps_the_ends_their_levels_and_the_bends(run):
    tables = {"nodes": NODES, "reaches": [LINE | {"invert_from_m": 10, "vertices": "1 2, 3 4"}]}
    after = run("edited", "sewer", tables, {}, "reverse", {"items": [{"table": "reaches", "id": "T1"}]})
    assert after["reaches"] == [LINE | {"from": "B", "to": "A", "invert_to_m": 10, "vertices": "3 4, 1 2"}]


@pytest.mark.parametrize(
    ("length", "x", "frame", "expected"),
    [(100, 60, {}, 60), (120, 60, {}, 120), (120, 110, {}, 120), (120, 200, {}, 220), (100, 60, {"schematic": 1}, 100)],
)
def test_a_move_changes_only_lengths_that_the_drawing_gave_or_outgrew(run, length, x, frame, expected):
    tables = {"nodes": NODES, "pipes": [LINE | {"length_m": length}]}
    after = run("edited", "gas", tables, frame, "moveNode", {"id": "B", "at": [x, 0]})
    assert after["pipes"][0]["length_m"] == expected


@pytest.mark.parametrize(("frame", "expected"), [({}, 100), ({"metres": [3, 2]}, 300), ({"schematic": True}, None)])
def test_a_new_pipe_takes_its_length_from_a_plan_to_scale_only(run, frame, expected):
    after = run("edited", "gas", {"nodes": NODES}, frame, "drawLine", {"from": {"node": "A"}, "to": {"node": "B"}})
    assert after["pipes"][0].get("length_m") == expected


def test_downstream_follows_the_reaches(run):
    tables = {"nodes": [*NODES, {"id": "C"}], "reaches": [LINE, {"id": "T2", "from": "B", "to": "C"}]}
    assert run("edited", "sewer", tables, {}, "downstream", {"items": [{"table": "nodes", "id": "B"}]}) == (
        ["B", "T2", "C"]
    )
