"""What a basin doubts in its input."""

import pytest

from hydro_site.cases.calculation import calculate
from hydro_site.reports.document import keep_units_whole
from sewer.detention.calculators import DETENTION

BASIN = {"area_ha": 2, "runoff_coefficient": 0.5, "rain_a_mm": 45, "rain_n": 0.3, "outflow_ls": 20}


@pytest.mark.parametrize(
    ("changes", "reasons"),
    [
        ({"preset": "lombardia-b"}, ["no_period"]),
        ({"preset": "lombardia-b", "return_period_years": 49}, ["period"]),
        ({"preset": "lombardia-b", "return_period_years": 50}, []),
        ({"return_period_years": 2}, []),
        ({"runoff_coefficient": 0.07, "outflow_ls": 5}, ["runoff"]),
        ({"runoff_coefficient": 0.1, "head_m": 6}, []),
        ({"outflow_ls": 101}, ["outflow"]),
        ({"head_m": 6.5}, ["head"]),
    ],
)
def test_doubtful_figures_are_questioned(changes, reasons):
    basin = calculate(DETENTION, BASIN | changes)
    found = [check for check in basin.checks if check.id in ("preset", "unusual_input")]
    assert [check.reason for check in found] == reasons
    assert all(check.status == "warn" and "%(" not in basin.message(check) for check in found)


def test_a_line_may_break_on_both_sides_of_an_unbroken_flow():
    html = keep_units_whole("<p>La bocca tarata della vasca scarica fino a 47,37\u00a0l/s. Si svuota.</p>")
    assert ' <span class="unbroken">47,37\u00a0l/s.</span> ' in html
