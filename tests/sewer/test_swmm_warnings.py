"""What an import leaves out or guesses warns wherever the case goes."""

import html
import json
import re

from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from hydro_site.cases import exchange
from hydro_site.cases.calculation import calculate
from hydro_site.cases.models import Case
from hydro_site.cases.reading import DOUBTS, MAX_DOUBTS_LENGTH, kept_doubts
from sewer import swmm_files
from sewer.calculators import SEWER
from tests.sewer.test_swmm import line
from tests.support import pdf_text, run_calculate

RAINY = line("[SUBCATCHMENTS]\n<b>Basin Gauge U 1 100")


def warnings(checks):
    return [check["message"] for check in checks if check["id"] == "reading" and check["status"] == "warn"]


def test_a_sound_model_raises_no_alarm_and_rain_does():
    assert calculate(SEWER, swmm_files.read(line().encode()).data).status == "pass"
    assert calculate(SEWER, swmm_files.read(RAINY.encode()).data).status == "warn"


def test_the_command_warns_and_so_do_the_files_that_it_writes(tmp_path):
    (model := tmp_path / "model.inp").write_text(RAINY)
    exports = [part for kind in ("xlsx", "json") for part in ("--export", f"{kind}={tmp_path / f'case.{kind}'}")]
    _code, printed = run_calculate("sewer", "--import", model, *exports)
    assert ["<b>Basin" in message for message in warnings(printed["checks"])] == [True, True]
    for kind in ("xlsx", "json"):
        upload = SimpleUploadedFile(f"case.{kind}", (tmp_path / f"case.{kind}").read_bytes())
        again = calculate(SEWER, exchange.open_file(upload, SEWER).imported.data)
        assert warnings(again.as_json()["checks"]) == warnings(printed["checks"])


def test_the_page_keeps_the_warning_until_it_is_deleted(client, db, undrawn):
    def sent_back(page):
        areas = re.findall(r'<textarea[^>]* name="(\w+)"[^>]*>(.*?)</textarea>', page.text, re.S)
        return {name: html.unescape(text) for name, text in areas}

    address = reverse("cases:new", args=["sewer"])
    assert DOUBTS not in client.get(address).text
    opened = client.post(address, {"import_file": SimpleUploadedFile("rete.inp", RAINY.encode())})
    assert "&lt;b&gt;Basin" in client.post(address, sent_back(opened), follow=True).text
    case = Case.objects.get()
    client.post(reverse("cases:change", args=[case.token, "recalculate"]))
    assert "Basin" in json.dumps(Case.objects.get().calculation().stored_checks())
    assert "<b>Basin" in pdf_text(client.get(reverse("sewer:report", args=[case.token])).content)

    address = reverse("cases:edit", args=[case.token])
    typed = sent_back(client.get(address))
    assert "<b>Basin" in typed[DOUBTS]
    client.post(address, typed | {DOUBTS: "", "version": Case.objects.get().version})
    assert Case.objects.get().calculation().status == "pass"


def test_long_doubts_are_cut_and_none_is_lost():
    text = kept_doubts([f"{number}\n{'x' * 5000}" for number in range(30)])[DOUBTS]
    assert len(text) <= MAX_DOUBTS_LENGTH
    assert [row.split()[0] for row in text.splitlines()] == [str(number) for number in range(30)]


def pumped(curve):
    model = line("[PUMPS]\nP B U pc ON 0 0", f"[CURVES]\npc {curve}", pipes=["C1 A B"], inflow="A FLOW 20")
    return calculate(SEWER, swmm_files.read(model.replace("U 9 FREE", "U 30 FREE").encode()).data)


def test_a_well_stands_where_its_pump_keeps_up():
    def well(curve):
        return next(node for node in pumped(curve).input["nodes"] if node["id"] == "B").get("water_level_m", 9.5)

    assert round(well("PUMP4 0 0 4 40"), 3) == 11.5
    assert (well("PUMP2 1 5 2 10 3 25"), well("PUMP2 1 25")) == (11.5, 9.5)


def test_a_pump_beyond_its_curve_lifts_nothing():
    failed = {check.id for check in pumped("PUMP3 2 60 10 25").checks if check.status == "fail"}
    assert "pump_capacity" in failed
