import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.wells.printed import diameter_in, table_2
from wells.services import demand, reducer
from wells.services.well import Well, calculate

ONE_OF_EACH = dict.fromkeys(demand.LOADING_UNITS["friuli"], 1)
outlets = st.sampled_from(reducer.TABLE_OUTLETS_IN[:7])
ratios = st.floats(0.02, 0.99)


def statuses(well):
    return {check.id: check.status for check in calculate(well).checks}


def test_table_2_is_reproduced_but_for_its_misprinted_column():
    printed = table_2()
    differing = {cell for cell, value in printed.items() if round(diameter_in(*cell), 4) != value}
    assert len(printed) == 150
    assert differing == {(ratio, 1.5) for ratio in reducer.TABLE_RATIOS}
    assert all(printed[ratio, 1.5] == printed[ratio, 1.25] for ratio in reducer.TABLE_RATIOS)


def test_the_annexs_two_examples():
    first = calculate(Well(1, 1.0, target_flow_ls=0.6)).result
    assert (round(first["reducer_diameter_in"], 4), first["commercial_size_in"]) == (0.7746, 0.75)
    bucket = Well(2, bucket_litres=5, fill_times_s=[10], target_flow_ls=0.2)
    second = calculate(bucket).result
    assert (round(second["reducer_diameter_in"], 4), second["commercial_size_in"]) == (1.2649, 1.25)
    assert statuses(bucket)["outlet_runs_full"] == "warn"


def test_a_house_with_one_of_each_fixture():
    result = calculate(Well(1.25, bucket_litres=12, fill_times_s=[7.4, 7.6, 7.5], fixtures=ONE_OF_EACH)).result
    assert result["total_loading_units"] == 13
    assert result["target_flow_ls"] == pytest.approx(0.52118, abs=1e-5)
    assert result["saving_m3_year"] == pytest.approx(32292.86, abs=0.01)
    assert [row["size_in"] for row in result["sizes"]] == [0.5, 0.75]


def test_real_bores_keep_more_area_than_nominal_sizes():
    result = calculate(Well(1, 1.0, target_flow_ls=0.6)).result
    assert (round(result["expected_flow_ls"], 2), round(result["real_bore_flow_ls"], 2)) == (0.56, 0.63)


@pytest.mark.parametrize("target", [0.29, 0.3, 0.5])
def test_no_size_is_given_where_it_would_be_no_reduction(target):
    result = calculate(Well(0.75, 0.3, target_flow_ls=target)).result
    assert (result["commercial_size_in"], result["saving_m3_year"]) == (None, 0)


@pytest.mark.parametrize(("times", "status"), [([9.5, 10.5], "pass"), ([9.5, 10.6], "warn")])
def test_timings_may_differ_by_a_tenth(times, status):
    assert statuses(Well(1, bucket_litres=10, fill_times_s=times, target_flow_ls=0.5))["timings_agree"] == status


@given(st.sampled_from([2, 3, 4, 8]), st.floats(0.5, 5000))
def test_the_curve_rises_without_steps_and_never_passes_the_sum_of_the_fixtures(curve, units):
    flow, next_flow = demand.design_flow_ls(units, curve), demand.design_flow_ls(units * 1.001, curve)
    assert flow < next_flow <= flow * 1.0011
    assert flow <= 0.1 * units * (1 + 1e-12)


@given(outlets, ratios)
def test_the_size_is_sold_is_one_of_its_neighbours_and_saves_water(outlet, ratio):
    result = calculate(Well(outlet, 1.0, target_flow_ls=ratio)).result
    if size := result["commercial_size_in"]:
        assert size in reducer.sold_sizes_in() and size < outlet
        assert size in [row["size_in"] for row in result["sizes"]]
        assert result["saving_m3_year"] > 0


@given(outlets, ratios, st.floats(51, 200), st.floats(1, 500))
def test_equation_3_leaves_the_same_head_before_and_after(outlet, ratio, bore_mm, length):
    """The head is summed here from friction, the contraction and the two velocity heads, and not from β."""
    diameter = reducer.balanced_diameter_in(reducer.WellPipe(bore_mm, length, 80), outlet, ratio)
    d = bore_mm / 1000

    def head(flow, size_in):
        x, v = size_in * 0.0254, flow / (math.pi * d**2 / 4)
        friction = length * v**2 / (80**2 * (d / 4) ** (4 / 3))
        return friction + v**2 / (2 * 9.81) * ((d / x) ** 4 - 1 + (d**2 / x**2 - 1) ** 2 + 0.5)

    assert head(ratio * 1e-3, diameter) == pytest.approx(head(1e-3, outlet), rel=1e-9)
