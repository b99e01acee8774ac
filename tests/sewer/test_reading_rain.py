"""Offices' storm tables: areas read rightly or asked about, and no rain ever dropped in silence."""

import pytest
from django.utils import translation

from hydro_site.cases import workbooks
from hydro_site.cases.calculation import Invalid, calculate
from hydro_site.cases.registry import calculators
from tests.intake.tables.samples import upload
from tests.sewer.test_reading import read, sheet

SEWER = calculators()["sewer"]
RAIN = {"rain_a_mm": 45, "rain_n": 0.3, "rain_n_short": 0.5}
OWN = [(0.5, 0.7), (0.2, 0.6), (0.3, 0.9)]
AREA = "area_ha", "runoff_coefficient"
KINDS = "impervious_area_ha", "pervious_area_ha", "area_ha"


@pytest.fixture(autouse=True)
def english():
    with translation.override("en"):
        yield


def table(headers, *columns):
    return sheet(headers, *map(";".join, zip(*map(str.split, columns), strict=True)))


HA, M2, PHI, PERCENT = "0,5 0,2 0,3", "5000 2000 3000", "0,7 0,6 0,9", "70 60 90"
TOTAL, REDUCED, REDUCED_TOTAL = "0,5 0,7 1,0", "0,35 0,12 0,27", "0,35 0,47 0,74"


@pytest.mark.parametrize(
    "columns",
    [
        ("Area scolante (ha);Coeff. di afflusso", HA, PHI),
        ("Superficie [m²];φ", M2, PHI),
        ("S (ha);ψ", HA, PHI),
        ("A (ha);ϕ [-]", HA, PHI),
        ("A [mq];Coeff. di deflusso (%)", M2, PERCENT),
        ("Area (km²);Coefficiente di afflusso %", "0,005 0,002 0,003", PERCENT),
        ("SUP_MQ;COEFF_DEFL", M2, "70% 60% 90%"),
        ("Area (ha);Φ;DN", HA, PHI, "300 400 500"),
        ("Area totale (ha);Area parziale (ha);φ", TOTAL, HA, PHI),
        ("A (ha);ΣA (ha);φ;φ·A (ha);Σφ·A (ha)", HA, TOTAL, PHI, REDUCED, REDUCED_TOTAL),
        ("Area (ha);Area a monte (ha);φ;A imp (ha)", HA, "0 0,5 0,7", PHI, REDUCED),
        ("Area (ha);φ;A (m²);Raggio idraulico (m);V (m/s)", HA, PHI, "0,05 0,07 0,1", "0,1 0,1 0,1", "1 2 2"),
        ("Area (ha);φ;Area bagnata (m²)", HA, PHI, "0,05 0,07 0,1"),
        (
            "S (ha);φ;tc (min);i (mm/h);u (l/(s·ha));Qp (l/s)",
            HA,
            PHI,
            "9 10 11",
            "110 105 99",
            "200 190 180",
            "99 130 190",
        ),
    ],
    ids=lambda columns: columns[0],
)
def test_own_areas_and_coefficients_are_read_without_a_question(columns):
    assert read(table(*columns), *AREA, "inflow_ls") == ([(*row, None) for row in OWN], [])


@pytest.mark.parametrize(
    ("columns", "rows"),
    [
        (("Superficie;φ", M2, PHI), OWN),
        (("Area scolante;φ", HA, PHI), OWN),
        (("Area (ha);φ", HA, PERCENT), OWN),
        (("Area (ha);C", HA, PHI), OWN),
        (("Area (ha);Area ridotta (ha)", HA, REDUCED), OWN),
        (("Area totale (ha);φ", HA, PHI), OWN),
        (("Area progressiva (ha);φ", TOTAL, "0,7 0,7 0,7"), [(0.5, 0.7), (0.2, 0.7), (0.3, 0.7)]),
        (("ΣA (ha);φ medio", "1 2 4", "0,8 0,6 0,7"), [(1, 0.8), (1, 0.4), (2, 0.8)]),
        (("Area (ha);φ", TOTAL, PHI), [(0.5, 0.7), (0.7, 0.6), (1, 0.9)]),
        (("φ·A (ha)", REDUCED), [(0.35, 1), (0.12, 1), (0.27, 1)]),
        (("Σφ·A (ha)", REDUCED_TOTAL), [(0.35, 1), (0.12, 1), (0.27, 1)]),
        (("Superficie scolante impermeabile (ha)", REDUCED), [(0.35, 1), (0.12, 1), (0.27, 1)]),
    ],
    ids=lambda value: value[0] if isinstance(value, tuple) else "",
)
def test_a_total_a_reduced_area_or_a_missing_unit_is_a_guess(columns, rows):
    found, doubts = read(table(*columns), *AREA)
    assert (found, set(doubts)) == (rows, {"guessed"})


@pytest.mark.parametrize(
    ("columns", "doubts"),
    [
        (("Sup. impermeabile (m²);Sup. permeabile (m²)", "4000 1000 3000", "1000 1000 0"), []),
        (("Area totale (ha);A imp (ha);A perm (ha)", HA, "0,4 0,1 0,3", "0,1 0,1 0"), []),
        (("Superficie impermeabile (ha);Superficie permeabile (ha)", "0,4 0,1 0,3", "0,1 0,1 0"), []),
        (("Area (ha);Aimp (ha)", HA, "0,4 0,1 0,3"), ["guessed"] * 2),
    ],
)
def test_areas_by_kind_of_surface_are_not_added_to_their_sum(columns, doubts):
    assert read(table(*columns), *KINDS) == ([(0.4, 0.1, None), (0.1, 0.1, None), (0.3, 0, None)], doubts)


@pytest.mark.parametrize(
    "columns",
    [
        ("Area totale (ha)", "3,5 3,7 4,0"),
        ("Area esterna (ha)", "3 0 0"),
        ("Qp (l/s)", "2900 3000 3100"),
        ("Q (l/s)", "99 130 190"),
        ("Tempo di accesso (min)", "5 5 5"),
    ],
    ids=lambda columns: columns[0],
)
def test_what_the_areas_do_not_account_for_is_asked_about(columns):
    text = table(f"Area propria (ha);φ;{columns[0]}", HA, PHI, columns[1])
    assert read(text, *AREA, "inflow_ls") == ([(*row, None) for row in OWN], ["unread"])


@pytest.mark.parametrize("header", ["A (m²)", "Area bagnata (m²)", "Area (mq)", "Area", "Sezione (m²)"])
def test_a_wetted_area_is_no_catchment(header):
    text = table(f"{header};R (m);V (m/s)", "0,05 0,07 0,1", "0,1 0,1 0,1", "1 2 2")
    assert read(text, "area_ha")[0] == [None] * 3


@pytest.mark.parametrize("header", ["Qp (l/s)", "Q pioggia (l/s)", "tc (min)", "i (mm/h)", "u (l/s/ha)", "Q bianca"])
def test_rain_without_areas_still_warns(header):
    calculation = calculate(
        SEWER, {"reaches": table(f"Di (mm);Abitanti;{header}", "250 " * 3, "900 " * 3, "290 290 290")}
    )
    assert [check.status for check in calculation.checks if check.id == "reading"] == ["warn"]


def test_a_foul_flow_beside_areas_is_still_read():
    text = table("Area (ha);φ;Q nera (l/s);Qp (l/s)", HA, PHI, "9 2 4", "99 130 190")
    assert read(text, "inflow_ls") == ([9, 2, 4], [])


def test_a_bare_i_beside_areas_is_not_believed_as_a_steep_slope():
    text = "Da;A;L (m);Area (ha);φ;i\nA;B;50;0,5;0,7;120\nB;C;50;0,2;0,7;110"
    assert read(text, "slope_permille")[1] == ["guessed"]
    with_slopes = text.replace(";i\n", ";i;Pendenza (‰)\n").replace("120", "120;5").replace("110", "110;4")
    assert read(with_slopes, "slope_permille") == ([5, 4], [])


@pytest.mark.parametrize("header", ["Tratto;L (m);A (ha);φ", "Tratto;L;A;φ\n;(m);(ha);(-)"])
def test_an_area_headed_a_is_not_the_downstream_node(header):
    assert read(f"{header}\nP1-P2;50;0,5;0,7", "to", *AREA) == ([("P2", 0.5, 0.7)], [])


def test_a_foul_table_keeps_its_point_flows_and_its_districts():
    text = table("Portata concentrata (l/s);Area", "9 2 4", "1 1 2")
    assert read(text, "inflow_ls", "area_ha") == ([(9, None), (2, None), (4, None)], ["unread"])


def test_phi_with_no_areas_is_still_a_diameter():
    assert read(table("Φ (mm)", "300 400 500"), "inner_diameter_mm")[0] == [300, 400, 500]


def test_a_table_of_catchments_takes_square_metres_and_percentages():
    text = "Bacino;Tratto;S (m²);φ (%)\nB1;A-B;5000;70"
    assert read(text, *AREA, table="catchments") == ([(0.5, 0.7)], [])


def test_one_percentage_among_fractions_is_asked_about_in_its_cell():
    with pytest.raises(Invalid) as refusal:
        calculate(SEWER, {**RAIN, "reaches": table("Di (mm);Area (ha);φ", "500 " * 3, HA, "0,7 60 0,9")})
    (error,) = refusal.value.form.error_rows()
    assert (error["row"], error["column"]) == (2, "runoff_coefficient")
    assert "percentage? Then write 0.6" in error["message"]


def test_a_storm_table_fails_a_small_pipe_and_survives_its_workbook():
    text = table("Di (mm);Superficie [m²];φ (%);Qp (l/s)", "250 " * 3, M2, PERCENT, "99 130 190")
    with pytest.raises(Invalid):
        calculate(SEWER, {"reaches": text})
    first = calculate(SEWER, {**RAIN, "reaches": text})
    again = calculate(SEWER, workbooks.read(SEWER, upload(workbooks.write(first), "case.xlsx")).data)
    assert first.status == "fail"
    assert again.input["reaches"] == first.input["reaches"]


def above(calculation):
    return [
        (each.subject, each.value, each.details["header"]) for each in calculation.checks if each.id == "stated_flow"
    ]


@pytest.mark.parametrize(
    ("header", "flows", "more"),
    [
        ("Q pioggia (l/s)", "99 560,5 190", {}),
        ("Qp (m³/s)", "0,099 0,5605 0,19", {}),
        ("Q tot (l/s)", "99 560,5 -", {"columns": {"reaches": {"Q tot (l/s)": "-"}}}),
    ],
)
def test_a_set_aside_flow_well_above_ours_warns_and_goes_on_warning(header, flows, more):
    text = table(f"Di (mm);Area (ha);φ;{header}", "800 " * 3, HA, PHI, flows)
    first = calculate(SEWER, {**RAIN, "reaches": text, **more})
    expected = [(first.result["reaches"][1]["id"], pytest.approx(560.5), header)]
    assert above(first) == above(calculate(SEWER, first.input)) == expected
    assert above(calculate(SEWER, workbooks.read(SEWER, upload(workbooks.write(first), "c.xlsx")).data)) == expected
    assert header in first.message(next(each for each in first.checks if each.id == "stated_flow"))
    assert not above(calculate(SEWER, first.input | {"rain_a_mm": 180}))


def test_square_metres_with_a_thousands_mark_are_a_guess_that_shows_its_reading():
    text = table("Area (m²);φ", "5.000 2.000 3.000", "0.7 0.6 0.9")
    assert read(text, *AREA) == (OWN, ["guessed"])
