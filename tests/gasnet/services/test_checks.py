import pytest

from gasnet.services.catalogue import catalogues, find_size
from gasnet.services.tiers import species_of
from tests.gasnet.services.cases import grid, pipe, reference, run


def findings(case, name):
    return [(check.status, check.subject, check.reason) for check in run(case).checks if check.id == name]


def line(supply=24, **far_end):
    return {
        "nodes": [{"id": "A", "fixed_pressure_mbar": supply}, {"id": "B"} | far_end],
        "pipes": [pipe("a", "A", "B")],
    }


@pytest.mark.parametrize(
    ("pressure", "species"), [(40, 7), (40.1, 6), (500, 6), (1500, 5), (5000, 4), (12e3, 3), (24e3, 2), (24_001, 1)]
)
def test_a_species_includes_its_upper_bound(pressure, species):
    assert species_of(pressure) == species


def test_a_passing_check_names_the_closest_element():
    checks = {check.id: check for check in run(reference("verona")["input"]).checks}
    assert [(check.status, check.subject, check.limit) for check in checks.values()] == [
        ("pass", "1", 5),
        ("pass", "8", 18),
        ("pass", "1", 40),
        ("warn", "8", None),
    ]
    assert checks["max_velocity"].value == pytest.approx(4.5148, abs=1e-3)


def test_only_the_worst_failures_are_listed_but_all_are_counted():
    outcome = run(grid(20, 20) | {"limits": [{"species": 5, "min_pressure_mbar": 1400}]})
    listed = [check.value for check in outcome.checks if check.id == "min_pressure"]
    assert listed == sorted(row["pressure_mbar"] for row in outcome.result["nodes"])[:200]
    assert outcome.result["check_counts"]["min_pressure"] == {"fail": 400, "warn": 0}


def test_a_low_point_inside_a_pipe_fails_though_its_ends_pass():
    case = reference("distributed-two-way")["input"] | {"limits": [{"species": 7, "min_pressure_mbar": 23}]}
    assert findings(case, "min_pressure") == [("fail", "a", "")]


def test_too_much_pressure_warns_if_height_causes_it_and_fails_otherwise():
    assert findings(line(39, elevation_m=100), "max_pressure") == [("warn", "B", "elevation")]
    assert findings(line(39, demand_sm3h=-200), "max_pressure") == [("fail", "B", "")]
    lowered = line(39, demand_sm3h=200) | {"limits": [{"species": 7, "max_pressure_mbar": 38}]}
    assert findings(lowered, "max_pressure") == [("fail", "A", "")]
    assert findings(line(50_000), "max_pressure") == []


@pytest.mark.parametrize(
    ("name", "bore"),
    [
        ("PE 110", 90),
        ("pe  dn225", 184),
        ("PE100", None),
        ("PE100 De 110 S8", 96.8),
        ("PEAD 63 SDR 17", 55.4),
        ("Acciaio DN 100", 107.9),
        ("110", None),
        ("HDPE-110", 90),
        ("PE 100-RC Ø110x6,6", 96.8),
        ("Acc. DN80", 82.5),
        ("PE 110x3", None),
        ("PE 110 SDR 17,6", 97.4),
        ("PE De 110 SDR 11", 90),
        ("PE 110 SDR 26", None),
        ('acciaio 2"', 54.5),
        ("acciaio 114,3x3,6", 107.1),
        ("ghisa DN 100", 100),
        ("PE 110 SDR11 S8", None),
        ("acciaio PE 50", None),
    ],
)
def test_sizes_are_found_as_people_write_them(name, bore):
    assert getattr(find_size(name), "bore_mm", None) == bore


def test_catalogues_are_ordered_consistent_and_found_by_their_names():
    for sizes in catalogues().values():
        assert list(sizes) == sorted(sizes, key=lambda size: size.bore_mm)
        for size in sizes:
            assert size.bore_mm == pytest.approx(size.outer_mm - 2 * size.wall_mm)
            assert find_size(size.name) == size


def test_the_bill_prices_pipes_by_size_or_bore_and_says_what_is_missing():
    by_size = {"inner_diameter_mm": None, "roughness_mm": None, "size": "acciaio 50"}
    pipes = [pipe("a", "A", "B", 10), pipe("b", "A", "B", 20, roughness_mm=0.1), pipe("c", "A", "B", 5, **by_size)]
    prices = [
        {"inner_diameter_mm": 90, "price_eur_m": 12},
        {"size": "Steel DN50", "price_eur_m": 30},
        {"size": "PE 32", "price_eur_m": 2},
    ]
    case = line() | {"pipes": pipes, "prices": prices, "trench_price_eur_m": 40}
    result = run(case | {"connections": [{"id": "s", "pipe": "a", "users": 1}]}).result
    assert [(row["size"], row["roughness_mm"], row["wall_mm"], row["length_m"]) for row in result["materials"]] == [
        ("Steel DN50", 0.07, 2.9, 5),
        (None, 0.01, None, 10),
        (None, 0.1, None, 20),
    ]
    assert [(row["item"], row["quantity"], row["cost_eur"]) for row in result["bill"]["items"]] == [
        ("pipe", 5, 150),
        ("pipe", 30, 360),
        ("trench", 35, 1400),
        ("connection", 1, None),
    ]
    assert (result["bill"]["total_eur"], result["bill"]["complete"]) == (1910, False)
    assert {note["code"]: note["ids"] for note in result["notes"]} == {
        "default_roughness": ["c"],
        "prices_unused": ["3"],
    }
