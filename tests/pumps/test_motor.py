import csv

import pytest

from pumps.services import motor
from tests.pumps.cases import DATA


def test_formula_agrees_with_every_tabulated_efficiency():
    table = list(csv.DictReader((DATA / "motor_efficiency.csv").read_text().splitlines()))
    assert len(table) == 4 * 4 * 29
    for row in table:
        found = motor.efficiency_pct(row["ie_class"], int(row["poles"]), float(row["power_kw"]))
        assert found == pytest.approx(float(row["efficiency_pct"]), abs=0.051), row


def test_efficiency_is_linear_between_the_two_polynomials():
    assert motor.efficiency_pct("IE3", 4, 0.65) == pytest.approx((80.8 + 82.5) / 2, abs=0.05)


@pytest.mark.parametrize(
    ("year", "expected"), [(1998, "IE1"), (1999, "IE2"), (2007, "IE2"), (2008, "IE3"), (2015, "IE3"), (2016, "IE4")]
)
def test_a_year_in_two_classes_takes_the_higher(year, expected):
    assert motor.class_of_year(year) == expected


def test_drive_efficiency_where_the_logarithm_is_whole():
    assert motor.drive_efficiency_pct(2.5) == pytest.approx(90)
    assert motor.drive_efficiency_pct(0.25) == pytest.approx(79)
