import io

import openpyxl
import pytest

from hydro_site.cases import exchange
from pumps.calculators import SITE
from pumps.columns import MAX_LINES, line_input
from tests.pumps.cases import NAMEPLATE
from tests.pumps.forms import SITE_EXAMPLE, errors, pump, site

ROWS = SITE_EXAMPLE["pumps"]
PRICE = {"electricity_price_per_kwh": 0.22}
LINE = {"id": "A", **NAMEPLATE}


def test_each_line_saves_what_it_would_alone_and_the_total_is_their_sum():
    calculation = site(ROWS, **PRICE)
    alone = [pump(line_input(row), **PRICE).result["saving_mwh"] for row in ROWS]
    assert [row["saving_mwh"] for row in calculation.result["pumps"]] == alone
    assert calculation.facts.energy_saved_mwh == pytest.approx(sum(alone))
    assert calculation.status == "pass"


def test_a_consultants_own_sheet_is_read_with_its_headers_and_units():
    text = (
        "Sigla;Tipo;Poli;Potenza (kW);Anno;Portata (l/s);Prevalenza (m);Pressione (bar);Ore (h/giorno);Ore (h/anno);"
        "Rendimento nuova pompa (%);Rendimento nuovo motore (%);Quantità;Stadi\n"
        "A;esob;4;22,5;2002;111,1111;15;;18;;88,1;98,9;2;\n"
        "B;MSV;2;11;1995;8,88889;;7;;4.000;76;92,6;;4\n"
    )
    savings = [row["saving_mwh"] for row in site(text).result["pumps"]]
    assert savings == pytest.approx([720.8, 78.01], abs=0.01)


def test_a_line_with_a_correction_is_a_needs_analysis():
    row = {name: value for name, value in ROWS[3].items() if name != "method"}
    assert site([row], **PRICE).result["pumps"][0]["method"] == "needs_analysis"


@pytest.mark.parametrize(
    ("changes", "column", "words"),
    [
        ({"id": "A"}, "id", "è già il nome della riga 1"),
        ({"motor_power_kw": 90}, "motor_power_kw", "75 kW"),
        ({"motor_year": 2102}, "motor_year", "Anno del motore: "),
        ({"new_pump_efficiency_pct": 0.88}, "new_pump_efficiency_pct", "nuova pompa: Intendevi 88 %?"),
        ({"poles": 8}, "old_pump_efficiency_pct", "a 8 poli"),
    ],
)
def test_a_refusal_names_the_row_and_the_column(changes, column, words):
    (error,) = errors(site, [LINE, {**LINE, "id": "B", **changes}])
    assert (error["field"], error["row"], error["column"]) == ("pumps", 2, column)
    assert words in error["message"]


def test_a_missing_price_is_asked_for_once():
    assert [error["field"] for error in errors(site, ROWS)] == ["electricity_price_per_kwh"]


def test_too_many_lines_are_refused():
    (error,) = errors(site, [{**LINE, "id": str(number)} for number in range(MAX_LINES + 1)])
    assert str(MAX_LINES) in error["message"]


def test_a_losing_line_lowers_the_total_and_is_named():
    losing = {**LINE, "id": "B", "new_pump_efficiency_pct": 70, "new_motor_efficiency_pct": None}
    calculation = site([LINE, losing])
    assert calculation.result["saving_mwh"] < calculation.result["pumps"][0]["saving_mwh"]
    (check,) = (check for check in calculation.checks if check.id == "positive_saving")
    assert calculation.message(check).startswith("Nella riga «B» l'intervento non riduce il consumo")


def test_many_warnings_are_worded_worst_first_and_every_line_is_named():
    calculation = site([{**LINE, "id": f"P{n}", "motor_power_kw": 11 + n / 2} for n in range(12, 0, -1)])
    messages = [calculation.message(check) for check in calculation.checks if check.id == "old_motor_load"]
    assert [message.split(" il motore")[0] for message in messages[:-1]] == [f"Nella riga «P{n}»" for n in range(1, 11)]
    assert messages[-1].startswith("Altre righe con questo esito: P11, P12.")
    assert all("old_motor_load" in row["warnings"] for row in calculation.result["pumps"])


def test_the_site_pays_back_only_when_every_line_has_a_cost():
    assert site(ROWS, **PRICE).result["payback_years"] == pytest.approx(65_400 / (0.22 * 130_765), abs=0.001)
    assert site([*ROWS, LINE], **PRICE).result["payback_years"] is None


def test_the_workbook_has_each_lines_saving_and_the_total():
    calculation = site([LINE, {**LINE, "id": "=1+1", "units": 1}])
    book = openpyxl.load_workbook(io.BytesIO(exchange.exporters(SITE)["xlsx"].write(calculation)))
    sheet = book["→ Pompe"]
    head, *rows = (row[:2] for row in sheet.values)
    assert head == ("Pompa", "Risparmio computabile [MWh]")
    assert [(name, round(saving, 1)) for name, saving in rows] == [("A", 720.8), ("=1+1", 360.4), ("Totale", 1081.2)]
    assert sheet["A3"].data_type == "s"


@pytest.mark.django_db
def test_only_a_line_of_a_saved_site_can_be_opened_alone(client):
    text = "id;pump_type;poles;motor_power_kw;motor_year;flow_m3h;head_m;hours_per_day;new_pump_efficiency_pct\n"
    saved = client.post("/new/pump-site/", {"pumps": text + "A;ESOB;4;22;2002;400;15;18;88"})
    token = saved.url.split("/")[2]
    initial = client.get("/new/pump/", {"site": token, "line": "A"}).context["form"].initial
    assert (initial["flow_m3h"], initial["motor"], initial["plant"]) == (400, "keep", "A")
    assert client.get("/new/pump/", {"site": token, "line": "B"}).status_code == 404
    assert client.get("/new/pump/", {"site": "none", "line": "A"}).status_code == 404
