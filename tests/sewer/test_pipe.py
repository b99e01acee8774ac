import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hydro_site.findings import Refused
from sewer.services.pipe import PipeCase, calculate


@settings(max_examples=15)
@given(
    st.floats(100, 2000),
    st.floats(0.5, 50),
    st.floats(0.02, 0.9),
    st.sampled_from(["circular", "ovoid"]),
    st.sampled_from(["depth_m", "fill_ratio"]),
)
def test_any_three_give_back_the_fourth(bore, slope, fill, shape, depth):
    whole = calculate(PipeCase(None, bore, slope, fill_ratio=fill, shape=shape)).result
    known = {name: whole[name] for name in ("flow_ls", "inner_diameter_mm", "slope_permille", depth)}
    for name, value in known.items():
        assert calculate(PipeCase(**known | {name: None}, shape=shape)).result[name] == pytest.approx(value, rel=1e-6)


def test_the_last_reach_of_tirrenia():
    result = calculate(PipeCase(38.82, 400, 3)).result
    assert (result["depth_m"], result["velocity_ms"]) == pytest.approx((0.15745, 0.845), abs=1e-3)


def test_the_catalogue_gives_the_next_pipe_up():
    result = calculate(PipeCase(20, None, 3, fill_ratio=0.7, catalogue="pvc_sn8")).result
    assert 188.2 < result["inner_diameter_mm"] < result["catalogue_pipe"]["inner_diameter_mm"] == 235.4


def test_too_much_flow_is_a_finding():
    outcome = calculate(PipeCase(100, 200, 3))
    assert outcome.result["depth_m"] is None
    assert [(check.id, check.status) for check in outcome.checks] == [("capacity", "fail")]


@pytest.mark.parametrize(
    ("case", "code"),
    [
        (PipeCase(1, 200), "one_blank"),
        (PipeCase(1, 200, 3, 0.1), "one_blank"),
        (PipeCase(None, 200, 3, 0.1, 0.5), "depth_and_fill"),
        (PipeCase(None, 200, 3, 0.3), "deeper_than_pipe"),
        (PipeCase(1, None, 3, 0.3), "no_bore_fits"),
        (PipeCase(5000, 200, None, 0.1), "no_slope_fits"),
    ],
)
def test_refusals(case, code):
    with pytest.raises(Refused) as refused:
        calculate(case)
    assert refused.value.problems[0].code == code
