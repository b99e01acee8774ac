import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from hydro_site.hydraulics.friction import colebrook, friction_factor


@given(st.floats(100, 1e9), st.floats(0, 0.1))
def test_colebrook_satisfies_its_equation(reynolds, roughness):
    root = math.sqrt(colebrook(reynolds, roughness))
    assert 1 / root == pytest.approx(-2 * math.log10(roughness / 3.71 + 2.51 / (reynolds * root)), rel=1e-12)


@pytest.mark.parametrize("reynolds", [0.001, 1, 500])
def test_slow_flow_is_laminar(reynolds):
    assert friction_factor(reynolds, 0.001) == pytest.approx(64 / reynolds)
