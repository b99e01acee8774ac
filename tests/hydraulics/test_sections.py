import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from hydro_site.hydraulics.sections import CIRCLE, OVOID, SECTIONS, central_angle, flow_scale

each_section = pytest.mark.parametrize("section", SECTIONS.values(), ids=SECTIONS)


def test_half_full_circle():
    assert CIRCLE.wetted(np.array(0.5)) == pytest.approx((np.pi / 8, np.pi / 2))
    assert central_angle(0.5) == pytest.approx(np.pi)
    assert CIRCLE.conveyance(0.5) == pytest.approx(CIRCLE.conveyance(1) / 2)


def test_circle_carries_most_just_below_its_crown():
    assert CIRCLE.peak_fill == pytest.approx(0.938, abs=5e-4)
    assert CIRCLE.peak_conveyance / CIRCLE.conveyance(1) == pytest.approx(1.0757, abs=1e-4)


def test_full_ovoid_has_the_tabulated_area_and_perimeter():
    area, perimeter = OVOID.wetted(np.array(1.0))
    assert (area / 0.5**2, perimeter / 0.5) == pytest.approx((4.59413, 7.92989), abs=1e-5)


def test_full_bore_flow_by_hand():
    assert flow_scale(80, 0.2, 0.005) * CIRCLE.conveyance(1) == pytest.approx(
        80 * np.pi * 0.1**2 * 0.05 ** (2 / 3) * 0.005**0.5
    )


@each_section
@pytest.mark.parametrize("fill", [0.03, 0.3, 0.7, 0.95])
def test_area_and_perimeter_are_those_of_the_outline(section, fill):
    fills = fill * np.linspace(0, 1, 4001) ** 2
    half, depth = section.half_width(fills), fills * section.height
    outline = 2 * np.trapezoid(half, depth), 2 * np.hypot(np.diff(half), np.diff(depth)).sum()
    assert section.wetted(np.array(fill)) == pytest.approx(outline, rel=1e-5)


@each_section
@given(share=st.floats(1e-9, 0.999))
def test_depth_to_flow_and_back(section, share):
    fill = share * section.peak_fill
    assert section.fill_for(section.conveyance(fill)) == pytest.approx(fill, rel=1e-6)
    assert section.fill_for_area(section.wetted(np.array(fill))[0]) == pytest.approx(fill, rel=1e-4)


@each_section
def test_no_depth_carries_more_than_the_peak(section):
    dry, peak, beyond = section.fill_for(np.array([0, 1, 1.0001]) * section.peak_conveyance)
    assert dry == 0
    assert peak == pytest.approx(section.peak_fill, abs=1e-6)
    assert np.isnan(beyond)
