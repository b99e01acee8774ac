"""The basin's volumes against independent solutions, and the verdicts that it must not give."""

import numpy as np
import pytest
from django.utils import translation

from hydro_site.cases.calculation import Invalid, calculate
from sewer.detention.calculators import DETENTION
from sewer.detention.services import storage
from sewer.detention.services.basin import rounded_up
from sewer.services.rain import RainCurve

SITE = {"area_ha": 4, "runoff_coefficient": 0.5, "rain_a_mm": 25.718, "rain_n": 0.4, "outflow_ls": 20}


def run(**changes):
    return calculate(DETENTION, SITE | changes)


def flagged(**changes):
    return {check.id: check.status for check in run(**changes).checks if check.status != "pass"}


def test_rain_alone():
    found = run()
    figures = [found.result[name] for name in ("volume_m3", "critical_duration_h", "emptying_time_h")]
    assert figures == pytest.approx([621.4624, 5.754282, 8.631423], rel=1e-6)
    assert found.status == "pass"


def test_figures_may_carry_their_units():
    assert run(area_ha="40000 m²", runoff_coefficient="50%").result == run(area_ha="0,04 km²").result == run().result


def test_no_duration_needs_more_whichever_side_of_an_hour_it_lies():
    hours, sides = np.append(np.geomspace(1e-4, 1e4, 20_000), 1), set()
    for n, n_short, outflow in np.random.default_rng(0).uniform((0.1, 0.1, 20), (0.7, 0.8, 250), (200, 3)):
        catchment = storage.Catchment(RainCurve(50, n, n_short), 2)
        storm = storage.constant_outflow(catchment, outflow)
        assert storm.volume_m3 == pytest.approx((catchment.runoff_m3(hours) - 3.6 * outflow * hours).max(), rel=1e-5)
        assert storage.through_orifice(catchment, outflow).volume_m3 > storm.volume_m3
        sides.add(np.sign(storm.duration_h - 1))
    assert sides == {-1, 0, 1}


@pytest.mark.parametrize("steady", [0, 6])
def test_the_worst_storm_just_fills_the_basin_behind_an_orifice(steady):
    result = run(head_m=1.2, steady_inflow_ls=steady).result
    volume, full = result["design_volume_m3"] / (1 + 0.046 / 1.2), result["orifice"]["flow_ls"]
    hours = np.append(np.geomspace(0.5, 60, 40), result["orifice_duration_h"])
    inflow, held = 20 * 25.718 * hours**-0.6 + 3.6 * steady, np.full(41, volume * (steady / full) ** 2)
    for _ in range(4000):
        held += (inflow - 3.6 * full * np.sqrt(held / volume)) * hours / 4000
    assert held.argmax() == 40 and held[40] == pytest.approx(volume, rel=1e-3)
    assert full <= 20 and result["orifice"]["diameter_mm"] == 92


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({"provided_volume_m3": 621}, {"volume": "fail"}),
        ({"provided_volume_m3": 0}, {"volume": "fail"}),
        ({"provided_volume_m3": 630}, {"volume": "warn"}),
        ({"provided_volume_m3": 630, "head_m": 1}, {"volume": "fail"}),
        ({"provided_volume_m3": 830, "head_m": 1}, {}),
        ({"provided_volume_m3": 830, "head_m": 1, "orifice_diameter_mm": 80}, {"volume": "fail"}),
        ({"provided_volume_m3": 800, "least_volume_m3_ha": 500}, {"volume": "fail"}),
        ({"head_m": 1, "orifice_diameter_mm": 98}, {"outflow": "fail"}),
        ({"head_m": 4}, {"clogging": "warn"}),
        ({"head_m": 0.2}, {"orifice_head": "warn"}),
        ({"least_volume_m3_ha": 1800}, {"emptying": "fail"}),
        ({"least_volume_m3_ha": 900}, {"emptying": "warn"}),
        ({"least_volume_m3_ha": 900, "head_m": 1}, {"emptying": "fail"}),
        ({"outflow_ls": 7, "max_emptying_h": 200}, {"rain_curve": "warn"}),
        ({"outflow_ls": 300}, {"short_storm": "warn", "unusual_input": "warn"}),
        ({"outflow_ls": 100, "concentration_time_min": 40}, {"short_storm": "warn"}),
        ({"area_ha": 400, "outflow_ls": 2000}, {"large_area": "warn"}),
        ({"preset": "lombardia-a", "least_volume_m3_ha": 0}, {"preset": "warn"}),
    ],
)
def test_verdicts(changes, expected):
    assert flagged(**changes) == expected


def test_a_basin_built_to_the_printed_volume_passes():
    assert flagged(head_m=1, provided_volume_m3=rounded_up(run(head_m=1).result["design_volume_m3"])) == {}


def test_the_preset_fills_blanks_and_the_smaller_outflow_holds():
    def figures(**changes):
        result = run(preset="lombardia-a", **changes).result
        return result["outflow_ls"], result["design_volume_m3"], round(result["emptying_time_h"], 1)

    assert figures(outflow_ls=None) == figures(outflow_ls=50) == (20, 1600, 22.2)
    assert figures(outflow_ls=16) == figures(outflow_ls_ha=8) == (16, 1600, 27.8)
    assert figures(least_volume_m3_ha=900) == (20, 1800, 25)


@pytest.mark.parametrize(
    ("changes", "field", "words"),
    [
        ({"area_ha": 40_000}, "area_ha", "square metres"),
        ({"runoff_coefficient": 70}, "runoff_coefficient", "percentage"),
        ({"rain_a_mm": 0.0257}, "rain_a_mm", "metres"),
        ({"rain_n": 1.4}, "rain_n", "1"),
        ({"rain_a_mm": None, "rain_n": None}, "rain_a_mm", "rain curve"),
        ({"outflow_ls": None}, "outflow_ls", "allowed outflow"),
        ({"outflow_ls": 0.02}, "outflow_ls", "units"),
        ({"rain_n": 0.99}, "outflow_ls", "exponent"),
        ({"steady_inflow_ls": 20}, "steady_inflow_ls", "never empties"),
        ({"orifice_diameter_mm": 200}, "head_m", "head"),
    ],
)
def test_refusals(changes, field, words):
    with translation.override("en"), pytest.raises(Invalid) as refused:
        run(**changes)
    with translation.override("en"):
        [error] = refused.value.form.error_rows()
    assert error["field"] == field and words in error["message"]


@pytest.mark.parametrize(
    "changes",
    [
        {"outflow_ls": 1e5, "area_ha": 0.001, "head_m": 1, "rain_n": 0.99},
        {"outflow_ls": 70, "rain_n": 0.3, "rain_n_short": 0.6},
        {"head_m": 1, "steady_inflow_ls": 5},
    ],
)
def test_odd_cases_are_drawn(changes):
    shown = DETENTION.context(run(**changes))
    assert all("<svg" in shown[name].svg() for name in ("volumes_chart", "flows_chart"))
