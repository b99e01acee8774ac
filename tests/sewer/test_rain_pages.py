"""The pages, the report, the plan and the stations of a sewer that takes rain."""

import html
import io
import json
import re
import zipfile
from pathlib import Path

import pytest
from django.urls import reverse

from hydro_site.cases import store
from hydro_site.cases.calculation import Invalid, calculate
from hydro_site.cases.report import report_html
from hydro_site.plan.state import schema
from hydro_site.reports import word
from sewer.calculators import SEWER
from sewer.plan import PLAN
from sewer.presentation import NetworkPresentation, to_scale
from sewer.station import links, pumped, tasks
from sewer.station.calculators import STATION

pytestmark = [pytest.mark.django_db, pytest.mark.usefixtures("undrawn")]
DEVELOPMENT = json.loads((Path(__file__).parents[2] / "sewer/examples/development.json").read_text("utf-8"))
CURVE = {"rain_a_mm": 45, "rain_n": 0.3, "rain_n_short": 0.5}
PIPE = {"length_m": 60, "inner_diameter_mm": 600, "slope_permille": 5}
HEAD = PIPE | {"id": "T1", "from": "A", "to": "B", "area_ha": 1, "runoff_coefficient": 0.6}
OF_SEWAGE = "abitant|resident|dotazione|liquam|nera|tempo asciutto|bassa stagione|portata media"


def combined():
    """The development with its people, and an overflow before the works."""
    reaches = [row | {"residents": 120} for row in DEVELOPMENT["reaches"][:-1]]
    reaches += [
        {"from": "A7", "to": "Depuratore", "length_m": 45, "onward_dilution": 6},
        {"from": "A7", "to": "Vasca", "length_m": 39},
    ]
    nodes = [*DEVELOPMENT["nodes"], {"id": "Depuratore", "ground_m": 29.8, "x": 184, "y": -5}]
    return DEVELOPMENT | {"subject": "Lotto 2", "reaches": reaches, "nodes": nodes}


def words(page):
    return " ".join(html.unescape(re.sub(r"<(style|script).*?</\1>|<[^>]+>", " ", page, flags=re.DOTALL)).split())


def test_a_storm_sewer_says_nothing_of_sewage(client):
    calculation = calculate(SEWER, DEVELOPMENT)
    assert calculation.status == "pass" and calculation.result["designed"]
    case, report = store.create(calculation), words(report_html(calculation))
    reach = client.get(reverse("sewer:reach", args=[case.token]), {"id": "A6"})
    for text in (report, words(client.get(case.get_absolute_url()).text), words(reach.text)):
        assert not re.findall(f".{{40}}(?:{OF_SEWAGE}).{{20}}", text, re.IGNORECASE)
        assert "Tempo di corrivazione" in text
    assert "Rete di fognatura bianca" in report and "Drena 2,71 ha" in report
    assert len(to_scale.content(calculation).sections) == 3


def test_a_combined_sewer_has_both_flows_and_its_overflow():
    page = report_html(calculate(SEWER, combined()))
    for said in ("Rete di fognatura mista", "Metodo della corrivazione", "Dotazione", "Autopulizia in tempo asciutto"):
        assert said in words(page)
    assert "multiplo della portata nera media" in page and "??" not in page
    document = zipfile.ZipFile(io.BytesIO(word.html_to_docx(page, {}))).read("word/document.xml").decode()
    assert "Portate di pioggia con il metodo della corrivazione" in document


def test_a_street_needs_its_residents_once_any_reach_has_some():
    first, *others = DEVELOPMENT["reaches"]
    with pytest.raises(Invalid, match="non è tra le vie"):
        calculate(SEWER, DEVELOPMENT | {"reaches": [first | {"residents": 50}, *others]})


def test_a_foul_sewer_shows_no_rain():
    calculation = calculate(SEWER, {"reaches": [PIPE | {"from": "A", "to": "B", "residents": 900}]})
    assert not re.findall("corrivazione|di pioggia|afflusso m|tempo asciutto", words(report_html(calculation)))


def test_the_worked_reach_can_be_followed_by_hand():
    storm = NetworkPresentation(calculate(SEWER, DEVELOPMENT)).storm

    def figures(name):
        return [float(each.replace(",", ".")) for each in re.findall(r"text\{([\d,]+)", storm.formulas[name].worked)]

    head, length, velocity, time = figures("time")
    assert head > 10 and head + length / (60 * velocity) == pytest.approx(time, abs=0.02)
    a, minutes, n, intensity = figures("intensity")
    assert (minutes, n) == (time, 0.5) and a * (time / 60) ** (n - 1) == pytest.approx(intensity, rel=1e-3)
    again, area, factor, flow = figures("flow")
    assert again == intensity and again * area / factor == pytest.approx(flow, rel=1e-3)


def test_the_areas_add_up_where_the_sizing_cuts_the_reaches():
    calculation = calculate(SEWER, DEVELOPMENT | {"place_manholes": True, "manhole_spacing_m": 20})
    total = NetworkPresentation(calculation).storm.areas.total
    assert total["impervious_area_ha"] == pytest.approx(1.25) and total["area_ha"] == pytest.approx(2.71)


def test_a_catchment_is_listed_with_its_reach():
    catchments = [{"id": "Piazza", "reach": "T1", "area_ha": 0.5, "runoff_coefficient": 0.9}]
    report = words(report_html(calculate(SEWER, CURVE | {"reaches": [HEAD], "catchments": catchments})))
    assert "Piazza T1 0,500 0,90 0,450" in report and "1,500 0,70 1,050" in report


def test_the_plan_shows_the_storm_and_sizes_a_selection_for_it():
    data = CURVE | {"reaches": [HEAD | {"inner_diameter_mm": 200}]}
    calculation = calculate(SEWER, data)
    shown = {column.name: values for column, values in PLAN.show(calculation)[0]["reaches"].columns}
    assert calculation.status == "fail" and shown["storm_flow_ls"][0] == shown["design_flow_ls"][0] > 150
    sizing = PLAN.sizing(calculation.input, {"T1"}, {})
    sized = calculate(SEWER, sizing.accept(calculate(SEWER, sizing.trial)))
    assert sized.status == "pass" and sized.input["reaches"][0]["area_ha"] == 1


@pytest.mark.parametrize(
    ("data", "expected"),
    [({}, set()), (CURVE | {"reaches": [HEAD]}, {"area_ha"}), (DEVELOPMENT, {"impervious_area_ha"})],
)
def test_the_plan_keeps_at_hand_the_areas_that_the_case_uses(data, expected):
    usual = {column["name"] for column in schema(SEWER, data)["tables"]["reaches"]["columns"] if column["usual"]}
    assert usual & {"area_ha", "impervious_area_ha"} == expected


@pytest.mark.parametrize("residents", [0, 1080])
def test_a_station_takes_the_storm_peak_and_the_low_flow_of_dry_weather(residents):
    main = {"id": "M", "from": "B", "to": "C", "length_m": 100, "type": "pumped"}
    network = calculate(SEWER, CURVE | {"reaches": [HEAD | {"residents": residents}, main]})
    peak = network.result["reaches"][0]["design_flow_ls"]
    expected = {"inflow_ls": peak, "low_inflow_ls": 3 if residents else peak / 4}
    [reach] = pumped.pumped_reaches(network.result)
    fields = pumped.fields_of(reach, network.input)
    assert peak > 150 and fields == pytest.approx(expected | {"main_length_m": 100}, abs=0.01)
    assert links.flows_of(network.result["outfalls"][0]) == pytest.approx(expected, abs=0.01)

    station = calculate(STATION, fields | {"static_head_m": 4})
    extra = {"body": "station/joint_report.html", "station": station, "station_outfall": "C"}
    report = words(report_html(network, extra=extra))
    assert ("In tempo asciutto non arriva nulla" in report) == (not residents)
    assert tasks.joint_title(network).startswith("Fognatura mista" if residents else "Fognatura bianca")
