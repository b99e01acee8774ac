"""The rain curve: its fit against scipy, its questions, and its warnings."""

import numpy as np
import pytest
from django.utils import translation
from scipy import stats

from hydro_site.cases.calculation import calculate
from hydro_site.cases.registry import calculators
from hydro_site.cases.report import report_html
from hydro_site.intake.measures import MeasureField
from hydro_site.intake.tables.units import conversion
from sewer.rain.forms import RainForm
from sewer.rain.wording import CHECKS
from sewer.services import rain
from sewer.services.gumbel import Series

HOURS = (1, 3, 6, 12, 24)
REACH = {"from": "A", "to": "B", "length_m": 50, "inner_diameter_mm": 600, "slope_permille": 5}


@pytest.fixture(autouse=True)
def english():
    with translation.override("en"):
        yield


def record(years=30, n=0.3, n_short=0.45, minutes=()):
    """Maxima that scale exactly with the duration."""
    hourly = stats.gumbel_r(25, 8).ppf((np.arange(years) + 0.5) / years).tolist()
    factors = {f"depth_{m}min_mm": (m / 60) ** n_short for m in minutes} | {f"depth_{h}h_mm": h**n for h in HOURS}
    return [{"year": 1990 + at, **{name: h * by for name, by in factors.items()}} for at, h in enumerate(hourly)]


def curve(**data):
    form = RainForm(data)
    assert form.is_valid(), form.errors
    return form.rain_curve()


def fitted(rows, period=20):
    return curve(rain_maxima=rows, return_period_years=period)


def reasons(found, shortest_h=1 / 6, longest_h=2):
    checks = rain.doubts(found, shortest_h, longest_h)
    assert all(check.status == "warn" and "%(" not in CHECKS[check.id].message(check) for check in checks)
    return [check.reason for check in checks]


def test_the_law_has_the_samples_moments_and_scipys_quantiles():
    sample = stats.gumbel_r(30, 9).rvs(40, random_state=1)
    series = Series(1, tuple(sorted(sample)))
    law = stats.gumbel_r(series.location_mm, series.scale_mm)
    assert (law.mean(), law.std()) == pytest.approx((sample.mean(), sample.std(ddof=1)))
    assert [series.quantile_mm(years) for years in (2, 50, 500)] == pytest.approx(law.isf([0.5, 0.02, 0.002]))
    # scipy's own moments divide by N, not by N − 1.
    assert series.scale_mm * (39 / 40) ** 0.5 == pytest.approx(stats.gumbel_r.fit(sample, method="MM")[1], rel=1e-3)


def test_the_fit_finds_both_exponents_and_the_hourly_quantile():
    found = fitted(record(minutes=(5, 15, 30)))
    assert (found.n, found.n_short) == pytest.approx((0.3, 0.45))
    assert found.a_mm == pytest.approx(stats.gumbel_r(25, 8).isf(1 / 20), rel=0.02)
    assert reasons(found) == []


@pytest.mark.parametrize(
    "header",
    [
        "Anno;15 min;1 ora;3 ore;24 ore",
        "ANNO;15';1h;3h;24h",
        "Year;15 min (mm);60 min;h3;24 h [mm]",
        "Anno;15 minuti;1;3;24",
    ],
)
def test_a_table_of_the_annali_is_read_with_its_gaps(header):
    lines = [
        f"{2000 + at};{'' if at == 2 else 12 + at};{20 + at};{'-' if at < 2 else 30 + at},0;{60 + at}"
        for at in range(8)
    ]
    found = fitted("\n".join([header, *lines]).replace("-,0", "-"))
    assert [(row["duration_h"], row["years"]) for row in rain.summary(found)["durations"]] == [
        (0.25, 7),
        (1, 8),
        (3, 6),
        (24, 8),
    ]


@pytest.mark.parametrize("header", ["2 ore", "25 min", "1,5 h", "2,4 h", "1 giorno"])
def test_another_duration_is_asked_about_and_a_date_is_not(header):
    lines = [f"{2000 + at};{20 + at};{at + 1};{at + 2};{30 + at};{40 + at}" for at in range(6)]
    text = "\n".join([f"Anno;1 ora;giorno;mese;3 ore;{header}", *lines])
    form = RainForm({"rain_maxima": text, "return_period_years": 5})
    assert form.is_valid()
    assert [(note["header"], note["state"]) for note in form.reading if note["state"] != "unused"] == [
        (header, "unread")
    ]


@pytest.mark.parametrize(
    ("data", "field", "words"),
    [
        (
            {"rain_a_mm": 0.0465, "rain_n": 0.3},
            "rain_a_mm",
            "in metres? The rain of one hour is asked in millimetres: 46.5",
        ),
        ({"rain_a_mm": "4,6", "rain_n": 0.3}, "rain_a_mm", "centimetres"),
        ({"rain_a_mm": 900, "rain_n": 0.3}, "rain_a_mm", "a day or a year"),
        ({"rain_a_mm": 46, "rain_n": "-0,7"}, "rain_n", "n − 1? Then write 0.3"),
        ({"rain_a_mm": 46, "rain_n": 0.3, "rain_n_short": 1}, "rain_n_short", "between 0 and 1"),
        ({"rain_a_mm": 46}, "rain_n", "both a and n"),
        ({"rain_n_short": 0.5, "rain_maxima": record(), "return_period_years": 10}, "rain_maxima", "not both"),
        ({"rain_maxima": record()}, "return_period_years", "2 years or more"),
        ({"rain_maxima": record(), "return_period_years": 1}, "return_period_years", "2 years or more"),
        ({"rain_maxima": record(4), "return_period_years": 10}, "rain_maxima", "at least 5 years"),
        ({"rain_maxima": record(n=-0.7), "return_period_years": 10}, "rain_maxima", "intensities"),
        ({"rain_maxima": record(n_short=-0.5, minutes=[15]), "return_period_years": 10}, "rain_maxima", "intensities"),
        ({"rain_maxima": record(9) * 2, "return_period_years": 10}, "rain_maxima", "1990 is given twice"),
    ],
)
def test_a_slip_gets_the_question_that_names_it(data, field, words):
    (error,) = RainForm(data).error_rows()
    assert error["field"] == field
    assert words in error["message"]


@pytest.mark.parametrize("typed", ["36 mm", "0,036 m", "36 mm/h", "100 l/(s·ha)"])
def test_a_may_have_a_unit(typed):
    assert curve(rain_a_mm=typed, rain_n=0.3).a_mm == 36


def test_areas_and_intensities_convert():
    field = MeasureField("", unit="ha", maximum=1000)
    assert [field.clean(typed) for typed in ("25000 m²", "2,5 ha", "0,025 km²", "25.000,0 mq", "2,5")] == [2.5] * 5
    assert conversion("l/s/ha", "mm/h") == pytest.approx(0.36)


@pytest.mark.parametrize(
    ("typed", "expected"),
    [
        ((45, 0.3, None), []),
        ((45, 0.62, 0.5), []),
        ((45, 0.62, None), ["minutes"]),
        ((45, 0.72, 0.5), ["odd_n"]),
        ((45, 0.3, 0.85), ["odd_n_short"]),
        ((9, 0.4, None), ["low_a"]),
        ((170, 0.3, None), ["high_a"]),
    ],
)
def test_a_typed_curve_is_doubted_only_where_it_is_odd_or_unsafe(typed, expected):
    assert reasons(curve(**dict(zip(("rain_a_mm", "rain_n", "rain_n_short"), typed, strict=True)))) == expected


def test_a_curve_is_doubted_by_the_durations_that_it_is_used_at():
    steep = curve(rain_a_mm=45, rain_n=0.62)
    assert (reasons(steep, 1, 5), reasons(steep, 1, 40)) == ([], ["beyond"])


def test_a_record_is_doubted_for_each_of_its_faults():
    def changed(row, **cells):
        return [each | cells if at == row else each for at, each in enumerate(record())]

    assert reasons(fitted(record(12))) == ["short"]
    assert reasons(fitted(record(), 200)) == ["far"]
    assert reasons(fitted(changed(20, depth_3h_mm=15))) == ["falling"]
    assert reasons(fitted(changed(20, depth_15min_mm=15))) == ["left_out"]
    assert "stray" in reasons(fitted(changed(20, depth_24h_mm=850)))
    assert reasons(fitted([row | {"depth_24h_mm": row["depth_24h_mm"] * 1.6} for row in record()])) == ["misfit"]


def test_the_report_shows_the_fit():
    data = {"rain_maxima": record(minutes=[15]), "return_period_years": 20}
    calculation = calculate(
        calculators()["sewer"], data | {"reaches": [REACH | {"area_ha": 1, "runoff_coefficient": 0.5}]}
    )
    html = report_html(calculation)
    assert "method of moments" in html
    assert f">{calculation.result['rain']['durations'][-1]['quantile_mm']:.1f}<" in html


def test_a_steep_exponent_under_an_hour_is_doubted_unless_it_was_measured():
    typed = [reasons(curve(rain_a_mm=45, rain_n=0.3, rain_n_short=n)) for n in (0.55, 0.74)]
    assert typed == [[], ["steep_n_short"]]
    assert reasons(fitted(record(n_short=0.65, minutes=(10, 30)))) == []


def test_a_curve_of_long_durations_is_doubted_below_them():
    long = fitted([{name: row[name] for name in row if name not in ("depth_1h_mm", "depth_3h_mm")} for row in record()])
    assert (reasons(long), reasons(long, 2, 9), reasons(long, 6, 9)) == (["below"], ["below"], [])


def test_a_typed_return_period_under_two_years_is_questioned():
    assert [reasons(curve(rain_a_mm=45, rain_n=0.3, return_period_years=t)) for t in (1, 2)] == [["frequent"], []]
