"""Storm and combined sewers by the kinematic method."""

import random
from collections import defaultdict

import pytest
from pytest import approx

from hydro_site.cases.calculation import Invalid, calculate
from sewer.calculators import SEWER
from sewer.services import storm
from sewer.services.apply import apply_design
from tests.sewer.networks import BORES, by_id, missed, random_network, random_terrain, reach, with_rain
from tests.sewer.test_sizing_placed import PLAIN, tangled

pytestmark = pytest.mark.filterwarnings("error")
RAIN = {"rain_a_mm": 45, "rain_n": 0.35, "rain_n_short": 0.5}


def pipe(start, end, area=None, **cells):
    rained_on = {"area_ha": area, "runoff_coefficient": 0.8} if area else {}
    return reach(start, end, **{"residents": None, "inner_diameter_mm": 800, **rained_on, **cells})


def run(*reaches, **fields):
    return calculate(SEWER, RAIN | {"reaches": list(reaches)} | fields)


def rows(found):
    return by_id(found.result["reaches"])


def rational(effective_ha, minutes):
    return effective_ha * 45 * (minutes / 60) ** ((0.5 if minutes < 60 else 0.35) - 1) / 0.36


def test_example_9_2_of_the_urban_drainage_design_manual():
    """The manual holds 7.1 in/h for any time up to 5 minutes, which is a curve with an exponent of nearly 1."""
    reaches = [
        pipe(f"N{at}", f"N{at + 1}", 0.404686 * area, runoff_coefficient=0.73)
        for at, area in enumerate([0.64, 0.99 - 0.64, 1.31 - 0.99])
    ]
    found = run(*reaches, rain_a_mm=7.1 * 25.4, rain_n=0.999, rain_n_short=0.999, entry_time_min=3)
    assert [row["storm_flow_ls"] / 28.3168 for row in found.result["reaches"]] == approx([3.3, 5.1, 6.75], rel=0.02)


@pytest.mark.parametrize("seed", range(6))
def test_every_reach_obeys_the_definition_and_carries_no_less_than_a_feeder(seed):
    data = with_rain(random_network(seed, 60, outfalls=2, spread=4, ovoids=0.3), seed, 0.02)
    chance = random.Random(seed)
    for row in data["reaches"]:
        row["inner_diameter_mm"] += 300
        if chance.random() < 0.2:
            sides = {"shape": "trapezoidal", "width_m": chance.choice([0, 0.5]), "height_m": 1, "side_slope": 1}
            row |= {"inner_diameter_mm": None} | sides
    result, feeders = calculate(SEWER, data).result, defaultdict(list)
    for row in result["reaches"]:
        feeders[row["to"]].append(row)
    for row in result["reaches"]:
        above = feeders[row["from"]]
        start = max([each["concentration_time_min"] for each in above], default=10)
        assert row["concentration_time_min"] == approx(start + row["length_m"] / row["velocity_ms"] / 60, rel=1e-4)
        assert row["design_flow_ls"] == approx(row["foul_flow_ls"] + row["storm_flow_ls"])
        assert all(row["storm_flow_ls"] >= each["storm_flow_ls"] for each in above)
        plain = rational(row["effective_area_ha"], row["concentration_time_min"])
        assert (
            row["storm_flow_ls"] == approx(plain) if row["storm_rule"] == "kinematic" else row["storm_flow_ls"] > plain
        )
    assert sum(row["drained_area_ha"] for row in result["outfalls"]) == approx(
        sum(r["area_ha"] for r in data["reaches"])
    )


def test_a_slow_foul_branch_does_not_lengthen_the_storm():
    alone = rows(run(pipe("B", "C", 1)))["B-C"]
    joined = rows(run(pipe("A", "B", residents=1, length_m=900), pipe("B", "C", 1)))
    assert joined["B-C"]["storm_flow_ls"] == approx(alone["storm_flow_ls"], rel=1e-4)
    assert joined["A-B"]["concentration_time_min"] is None


def test_a_remote_trickle_does_not_hide_the_nearer_areas():
    far = pipe("A", "B", 0.01, length_m=900, slope_permille=1)
    found = run(far, pipe("B", "C", 1), pipe("C", "D", 1))
    assert rows(found)["B-C"]["storm_flow_ls"] >= 0.999 * rows(run(pipe("B", "C", 1)))["B-C"]["storm_flow_ls"]
    assert not missed(found, "remote_area")


@pytest.mark.parametrize("cells", [{"inner_diameter_mm": 200}, {"slope_permille": 0}, {"slope_permille": -3}])
def test_a_pipe_without_uniform_flow_fails_and_does_not_relieve_the_next(cells):
    found, sound = (run(pipe("A", "B", 1, **each), pipe("B", "C", 1)) for each in (cells, {}))
    assert found.status == "fail"
    assert 10 < rows(found)["A-B"]["concentration_time_min"] < rows(sound)["A-B"]["concentration_time_min"]


def test_a_split_shares_the_areas_and_they_count_once_where_they_rejoin():
    split = pipe("B", "C", share_percent=30), pipe("B", "D", share_percent=70), pipe("C", "E"), pipe("D", "E")
    found = rows(run(pipe("A", "B", 2), *split, pipe("E", "F")))
    assert [found[name]["effective_area_ha"] for name in ("C-E", "D-E", "E-F")] == approx([0.48, 1.12, 1.6])
    flow = found["A-B"]["storm_flow_ls"]
    assert [found[name]["storm_flow_ls"] for name in ("C-E", "D-E", "E-F")] == approx([0.3 * flow, 0.7 * flow, flow])


def overflow(**cells):
    return pipe("A", "B", 1, residents=1000), pipe("B", "C", **cells), pipe("B", "R"), pipe("C", "D", 0.5)


def test_an_overflow_passes_on_a_multiple_of_the_mean_flow():
    found = run(*overflow(onward_dilution=5))
    reaches, onward = rows(found), 5 * 1000 * 300 * 0.8 / 86_400
    assert reaches["B-C"]["design_flow_ls"] == reaches["B-C"]["onward_flow_ls"] == approx(onward)
    assert reaches["B-R"]["design_flow_ls"] == approx(reaches["A-B"]["design_flow_ls"] - onward)
    assert reaches["C-D"]["design_flow_ls"] == approx(onward + rational(0.4, reaches["C-D"]["concentration_time_min"]))
    assert sum(row["drained_area_ha"] for row in found.result["outfalls"]) == approx(1.5)
    assert not missed(found, "dry_spill")


@pytest.mark.parametrize(("cells", "status"), [({"onward_dilution": 3}, "fail"), ({"onward_flow_ls": 8}, "warn")])
def test_an_overflow_that_spills_in_dry_weather(cells, status):
    assert [check.status for check in run(*overflow(**cells)).checks if check.id == "dry_spill"] == [status]


@pytest.mark.parametrize(("lifted", "short"), [(100, {"B-C"}), (400, set())])
def test_a_storm_pump_must_lift_the_storm_and_its_flow_adds_downstream(lifted, short):
    found = run(pipe("A", "B", 1), pipe("B", "C", type="pumped", pumped_flow_ls=lifted), pipe("C", "D", 0.1))
    first, _pump, last = found.result["reaches"]
    assert missed(found, "pump_capacity") == short
    own = rational(0.08, last["concentration_time_min"])
    assert (last["foul_flow_ls"], last["design_flow_ls"]) == approx((0, max(lifted, first["storm_flow_ls"]) + own))
    assert found.report_title == SEWER.report_title_of(run(pipe("A", "B", 1)))


def test_a_combined_sewer_cleanses_itself_in_dry_weather_and_a_storm_sewer_in_its_storm():
    combined, rain_only = run(pipe("A", "B", 1, residents=20)), run(pipe("A", "B", 1), infiltration_ls_km=0.1)
    assert missed(combined, "min_velocity") == {"A-B"}
    assert rows(combined)["A-B"]["dry_velocity_ms"] < 0.4 < rows(combined)["A-B"]["velocity_ms"]
    assert rain_only.status == "pass"
    assert missed(run(pipe("A", "B", 0.005, slope_permille=1)), "min_velocity") == {"A-B"}
    foul = calculate(SEWER, {"reaches": [reach("A", "B")]})
    assert len({each.report_title for each in (combined, rain_only, foul)}) == 3


def test_areas_by_surface_and_catchments_give_the_same_flow():
    by_kind = run(pipe("A", "B", impervious_area_ha=0.5, semipervious_area_ha=0.375, pervious_area_ha=0.125))
    drawn = run(pipe("A", "B"), catchments=[{"reach": "A-B", "area_ha": 0.5, "runoff_coefficient": 0.8}] * 2)
    for found in (by_kind, drawn):
        assert found.result["total_flow_ls"] == approx(run(pipe("A", "B", 1)).result["total_flow_ls"])


@pytest.mark.parametrize(
    ("data", "code"),
    [
        ({"reaches": [pipe("A", "B", 1)]}, "no_rain"),
        ({"reaches": [pipe("A", "B", pervious_area_ha=1)]}, "no_rain"),
        (
            {"reaches": [pipe("A", "B")], "catchments": [{"reach": "A-B", "area_ha": 1, "runoff_coefficient": 1}]},
            "no_rain",
        ),
        (RAIN | {"reaches": [pipe("A", "B", area_ha=1)]}, "no_runoff"),
        (RAIN | {"reaches": [pipe("A", "B", 1, pervious_area_ha=1)]}, "two_areas"),
        (RAIN | {"reaches": [pipe("A", "B", pervious_area_ha=1, runoff_coefficient=0.9)]}, "two_coefficients"),
        (RAIN | {"reaches": list(overflow(onward_dilution=5, onward_flow_ls=20))}, "two_onwards"),
        (RAIN | {"reaches": [pipe("A", "B", 1, onward_dilution=5)]}, "no_split"),
        (RAIN | {"reaches": [pipe("A", "B", 1), *overflow(onward_dilution=5)[1:]]}, "nothing_to_dilute"),
    ],
)
def test_refusals(data, code):
    with pytest.raises(Invalid) as refusal:
        calculate(SEWER, data)
    assert {problem.code for problem in refusal.value.problems} == {code}


@pytest.mark.parametrize(
    ("cells", "fields", "check"),
    [
        ({"residents": 500}, {}, "rain_unused"),
        ({"residents": 500, "runoff_coefficient": 0.5}, {}, "idle_coefficient"),
        ({"area": 150}, {}, "large_area"),
        ({"area": 0.0001}, {}, "small_area"),
        ({"area": 1, "runoff_coefficient": 0.008}, {}, "low_runoff"),
        ({"area": 300, "length_m": 2000}, {}, "large_catchment"),
        ({"area": 1}, {"entry_time_min": 60}, "long_entry"),
    ],
)
def test_doubts(cells, fields, check):
    found = run(pipe("A", "B", **cells), **fields)
    assert missed(found, check)
    assert all(found.message(each) for each in found.checks)


def same_when_applied(data):
    sized = calculate(SEWER, data)
    built = calculate(SEWER, apply_design(sized.input, sized.result))
    assert not built.result["designed"]
    assert not missed(sized, "storm_sizing")
    for name in ("design_flow_ls", "drained_area_ha"):
        assert [row[name] for row in built.result["reaches"]] == approx(
            [row[name] for row in sized.result["reaches"]], rel=1e-4
        )
    assert built.status == sized.status
    return sized


@pytest.mark.parametrize("seed", range(6))
def test_the_sizing_settles_and_passes_when_applied(seed):
    data = with_rain(random_terrain(seed, 25, most_residents=50), seed, 0.1)
    for row in data["reaches"][: 25 * (seed % 2)]:
        del row["residents"]
    assert same_when_applied(data | {"design_bores_mm": [*BORES, 800, 1000]}).status != "fail"


@pytest.mark.parametrize("seed", range(4))
def test_the_sizing_settles_among_splits_and_pumps(seed):
    same_when_applied(with_rain(tangled(seed, 20), seed, 0.05))


def test_placed_manholes_and_stations_neither_double_nor_lose_an_area():
    data = with_rain(PLAIN, 1, 0.02) | {"place_manholes": True, "manhole_spacing_m": 40, "place_stations": True}
    names = [row.get("id") or f"{row['from']}-{row['to']}" for row in data["reaches"]]
    data["catchments"] = [{"reach": name, "area_ha": 0.01, "runoff_coefficient": 0.5} for name in names]
    result = same_when_applied(data).result
    assert any(row["placed"] and row["type"] == "pumped" for row in result["reaches"])
    total = sum(row["area_ha"] + 0.01 for row in data["reaches"])
    assert sum(row["drained_area_ha"] for row in result["outfalls"]) == approx(total)


def test_a_sizing_that_does_not_settle_fails(monkeypatch):
    monkeypatch.setattr(storm, "MOST_ROUNDS", 1)
    found = calculate(SEWER, with_rain(random_terrain(1, 25), 1))
    assert missed(found, "storm_sizing")
    assert {row["status"] for row in found.result["reaches"]} == {"fail"}


def test_a_scenario_varies_the_rain_on_the_same_pipes():
    heavier = {"name": "Heavier", "changes": [{"field": "rain_a_mm", "value": 90}]}
    found = run(pipe("A", "B", 1, inner_diameter_mm=None), design_bores_mm=BORES, scenarios=[heavier])
    assert [check.reason for check in found.checks if check.id == "scenario"] == ["fail"]
    offered = SEWER.scenarios.settings(found.input)
    assert offered["rain_a_mm"]
    assert not offered["return_period_years"]


def test_a_longer_return_period_alone_proves_nothing_of_a_typed_curve():
    rarer = {"name": "Rarer", "changes": [{"field": "return_period_years", "value": 100}]}
    found = run(pipe("A", "B", 1, inner_diameter_mm=None), design_bores_mm=BORES, scenarios=[rarer])
    assert [(check.status, check.reason) for check in found.checks if check.id == "scenario"] == [("warn", "idle")]


def test_a_catchment_keeps_its_reach_once_the_plan_has_named_it():
    catchments = [{"reach": "A-B", "area_ha": 0.4, "runoff_coefficient": 0.5}]
    found = run(pipe("A", "B", None) | {"id": "A - B", "runoff_coefficient": None}, catchments=catchments)
    assert found.result["reaches"][0]["effective_area_ha"] == pytest.approx(0.2)
