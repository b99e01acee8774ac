from itertools import product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sewer.services.apply import apply_design
from tests.sewer.networks import BORES, by_id, missed, random_network, random_terrain, reach, solve

pytestmark = pytest.mark.filterwarnings("error")
terrains = st.builds(random_terrain, st.integers(0, 10**6), st.integers(1, 25))
HARD = ("slope", "capacity", "max_fill", "max_velocity", "min_cover", "narrowing", "invert_step")


def sound(outcome):
    return not any(missed(outcome, check) for check in HARD)


def dug(outcome):
    return sum(row["excavation_m3"] for row in outcome.result["reaches"])


def blank(start, end, **cells):
    return reach(start, end, **{"inner_diameter_mm": None, "slope_permille": None} | cells)


def on_ground(rows, ground, **fields):
    nodes = [
        {"id": node, **(level if isinstance(level, dict) else {"ground_m": level})} for node, level in ground.items()
    ]
    return solve({"reaches": rows, "nodes": nodes, "design_bores_mm": BORES, **fields})


@given(terrains)
def test_a_design_meets_every_limit(data):
    outcome = solve(data)
    assert sound(outcome)
    for row in outcome.result["reaches"]:
        assert row["inner_diameter_mm"] in BORES
        assert row["drop_m"] is None or row["drop_m"] >= 0
        assert row["invert_from_m"] - row["invert_to_m"] == pytest.approx(
            row["slope_permille"] * row["length_m"] / 1000
        )
        assert not row["flushing"] or row["slope_permille"] >= 5


@settings(max_examples=20)
@given(terrains)
def test_an_applied_design_checks_the_same(data):
    designed = solve(data)
    applied = solve(apply_design(data, designed.result))
    assert not applied.result["designed"]
    assert sound(applied)
    flags = {"bore_designed": False, "slope_designed": False}
    assert applied.result["reaches"] == [pytest.approx(row | flags, abs=1e-7) for row in designed.result["reaches"]]


@pytest.mark.parametrize("seed", range(6))
def test_no_other_choice_of_bores_digs_less(seed):
    data = random_terrain(seed, 4, most_residents=1500) | {"design_bores_mm": BORES[:4]}
    design, rivals = solve(data), []
    for bores in product(BORES[:4], repeat=4):
        rows = [row | {"inner_diameter_mm": bore} for row, bore in zip(data["reaches"], bores, strict=True)]
        leaving = {row["from"]: row["inner_diameter_mm"] for row in rows}
        if all(row["inner_diameter_mm"] <= leaving.get(row["to"], 1e9) for row in rows):
            rivals.append(solve(data | {"reaches": rows}))
    fair = [
        rival for rival in rivals if sound(rival) and missed(rival, "min_velocity") <= missed(design, "min_velocity")
    ]
    assert dug(design) == pytest.approx(min(map(dug, fair)))


def test_no_other_levels_dig_less():
    """Two reaches, with every start and fall on a 5 cm grid tried through the checks alone."""
    ground = {"A": 10.0, "B": 10.1, "C": 9.5}
    design = on_ground(
        [blank("A", "B", inner_diameter_mm=200, residents=200), blank("B", "C", inner_diameter_mm=200)], ground
    )
    passing = []
    for start, fall, drop, last in product(
        [8.85, 8.8, 8.75], [0.1, 0.15, 0.2, 0.25], [0, 0.05], [0.25, 0.3, 0.35, 0.4]
    ):
        levels = [(start, start - fall), (start - fall - drop, start - fall - drop - last)]
        rows = [reach("A", "B", residents=200, slope_permille=None), reach("B", "C", slope_permille=None)]
        rival = on_ground(
            [row | {"invert_from_m": a, "invert_to_m": b} for row, (a, b) in zip(rows, levels, strict=True)], ground
        )
        if sound(rival) and not missed(rival, "min_velocity"):
            passing.append(dug(rival))
    assert dug(design) <= min(passing) <= 1.02 * dug(design)


@settings(max_examples=15)
@given(st.integers(0, 10**6))
def test_with_slopes_given_each_bore_is_the_least_that_serves(seed):
    rows = random_network(seed, 8, spread=3, most_residents=1500)["reaches"]
    outcome = solve({"reaches": [row | {"inner_diameter_mm": None} for row in rows], "design_bores_mm": BORES})
    chosen = [
        row | {"inner_diameter_mm": found["inner_diameter_mm"]}
        for row, found in zip(rows, outcome.result["reaches"], strict=True)
    ]
    assert sound(outcome)
    assert [row["slope_permille"] for row in outcome.result["reaches"]] == [row["slope_permille"] for row in rows]
    for row in chosen:
        if size := BORES.index(row["inner_diameter_mm"]):
            smaller = [other | {"inner_diameter_mm": BORES[size - 1]} if other is row else other for other in chosen]
            assert not sound(solve({"reaches": smaller}))


def test_a_trickle_is_laid_at_the_flushing_slope_and_listed():
    (row,) = on_ground([blank("A", "B", residents=10)], {"A": 10, "B": 10}).result["reaches"]
    assert (row["inner_diameter_mm"], row["slope_permille"], row["flushing"]) == (188.2, 5, True)
    assert row["cover_m"] == pytest.approx(1, abs=1e-3)


def test_a_cliff_takes_a_drop_rather_than_a_torrent():
    rows = [blank("A", "B", residents=3000), blank("B", "C")]
    first, second = on_ground(rows, {"A": 30, "B": 29.5, "C": 15}).result["reaches"]
    assert first["drop_m"] > 1
    assert second["velocity_ms"] == pytest.approx(4, abs=0.01)


def test_a_deep_drop_on_a_cliff_calls_for_no_lift_station():
    rows = [reach(*ends, residents=3000, inner_diameter_mm=None, slope_permille=None) for ends in ("AB", "BC")]
    nodes = [{"id": node, "ground_m": level} for node, level in zip("ABC", (50, 49, 20), strict=True)]
    outcome = solve({"reaches": rows, "nodes": nodes, "design_bores_mm": BORES})
    assert missed(outcome, "max_depth") == {"B-C"}
    assert outcome.result["lift_stations"] == []


def test_rising_ground_calls_for_one_lift_station():
    rows = [blank(a, b) for a, b in ("AB", "BC", "CD")]
    outcome = on_ground(rows, {"A": 10, "B": 11, "C": 13, "D": 14})
    assert [place["id"] for place in outcome.result["lift_stations"]] == ["C"]
    assert missed(outcome, "max_depth") == {"B-C", "C-D"}


def test_a_given_outfall_level_is_reached_with_a_wider_flatter_pipe():
    rows = [blank("A", "B", residents=2000, length_m=100)]
    free = on_ground(rows, {"A": 10, "B": 10}).result["reaches"][0]
    held = on_ground(rows, {"A": 10, "B": {"ground_m": 10, "invert_m": 8.55}})
    assert free["invert_to_m"] < 8.55 <= held.result["reaches"][0]["invert_to_m"]
    assert sound(held)


def test_a_given_bore_is_kept_and_caps_those_upstream():
    rows = [blank("A", "B", residents=3000, length_m=400), blank("B", "C", inner_diameter_mm=200)]
    found = by_id(on_ground(rows, {"A": 10, "B": 10, "C": 10}).result["reaches"])
    assert (found["A-B"]["inner_diameter_mm"], found["B-C"]["inner_diameter_mm"]) == (188.2, 200)


def test_where_no_bore_serves_the_widest_is_chosen_and_fails():
    outcome = solve({"reaches": [reach("A", "B", inner_diameter_mm=None, residents=10**5)], "design_bores_mm": BORES})
    assert outcome.result["reaches"][0]["inner_diameter_mm"] == BORES[-1]
    assert missed(outcome, "capacity") == {"A-B"}
