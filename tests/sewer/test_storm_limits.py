"""What the kinematic flows alone would pass: a flow lowered by a remote area, and an overflow with no weir."""

import random

import pytest
from pytest import approx

from hydro_site.cases.calculation import calculate
from hydro_site.cases.report import report_html
from sewer.calculators import SEWER
from sewer.services import nearer
from tests.sewer.networks import missed
from tests.sewer.storms import rainy_network
from tests.sewer.test_storm import overflow, pipe, rows, run

NEAR = pipe("B", "J", 0.4), pipe("C", "J", 0.4)
FAR = pipe("A", "J", 0.05, length_m=600)


def check(found, name):
    return next(each for each in found.checks if each.id == name)


@pytest.mark.parametrize(
    "last",
    [
        [pipe("J", "K", inner_diameter_mm=800), pipe("K", "O", id="J-O", inner_diameter_mm=420)],
        [pipe("J", "O", type="pumped", pumped_flow_ls=160)],
        [pipe("J", "D", onward_flow_ls=100), pipe("J", "O", inner_diameter_mm=300)],
    ],
)
def test_a_remote_area_does_not_turn_a_failure_into_a_pass(last):
    less, more = run(*NEAR, *last), run(*NEAR, FAR, *last)
    assert (less.status, more.status) == ("fail", "warn")
    assert missed(more, "remote_area") == {"J-O"}
    assert check(more, "remote_area").value == approx(rows(less)["J-O"]["entering_flow_ls"], rel=0.01)


@pytest.mark.parametrize("seed", range(4))
def test_a_sized_network_holds_its_nearer_areas(seed):
    found = calculate(SEWER, rainy_network(seed, 25))
    assert not missed(found, "remote_area") | missed(found, "storm_sizing")


def test_a_thinned_hull_is_nowhere_lower():
    times = sorted(random.Random(1).sample(range(1, 1000), 80))
    points = [(time, time**0.5) for time in times]
    hull = nearer._upper(points)
    assert len(hull) == nearer.MOST_CORNERS
    for (_, area), (_, bound) in zip(points, nearer._raised([(time, 0) for time in times], hull), strict=True):
        assert area - 1e-9 <= bound < 1.05 * area


@pytest.mark.parametrize(("relief", "status"), [(17.9, "warn"), (18.02, "warn"), (18.2, "pass")])
def test_a_relief_below_the_dry_weather_level_needs_a_weir(relief, status):
    def laid(start, end):
        return {"invert_from_m": start, "invert_to_m": end, "slope_permille": None}

    found = run(
        pipe("A", "B", 0.3, residents=1500, **laid(18.7, 18.3)),
        pipe("B", "C", onward_dilution=6, **laid(18.02, 17.7)),
        pipe("B", "R", **laid(relief, 17.3)),
    )
    crest, onward = check(found, "overflow_crest"), rows(found)["B-C"]
    assert crest.status == status
    assert crest.value == onward["least_crest_m"] == approx(18.02 + onward["depth_m"], abs=0.002)


def test_a_low_dilution_is_questioned():
    assert [missed(run(*overflow(onward_dilution=each)), "low_dilution") for each in (2.9, 3)] == [{"B-C"}, set()]


@pytest.mark.django_db
def test_the_report_of_an_overflow_without_levels():
    found = run(*overflow(onward_dilution=6))
    assert check(found, "overflow_crest").value == approx(rows(found)["B-C"]["depth_m"])
    html = report_html(found)
    assert "Soglia dello sfioratore" in html and "Portata sfiorata" in html
    assert "Elevata a quella" not in html and ", alla portata di punta" not in html
