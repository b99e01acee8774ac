import html
import io
import re
from dataclasses import replace
from functools import cache

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from django.utils import translation
from django.utils.html import strip_tags
from PIL import Image

from hydro_site.cases import casefile, store
from hydro_site.cases.calculation import Invalid, calculate
from hydro_site.cases.registry import calculators
from hydro_site.cases.report import outline, report_html
from hydro_site.intake.pictures import data_uri
from hydro_site.reports import references
from hydro_site.reports.authored import OPTIONAL, marked_up

pytestmark = pytest.mark.usefixtures("undrawn")
every_calculator = pytest.mark.parametrize("kind", calculators())
Image.new("RGB", (8, 8), "teal").save(_buffer := io.BytesIO(), "PNG")
PNG = _buffer.getvalue()
PICTURE = {"picture": data_uri(PNG, "image/png"), "caption": "Scavo <b>"}
UNSOUND = {
    "well": {"target_flow_ls": 5},
    "gas": {"limits": [{"species": 7, "min_pressure_mbar": 24}]},
    "sewer": {"max_velocity_ms": 0.7},
    "sewer-pipe": {"max_fill_ratio": 0.1},
    "lift-station": {"standby_pumps": 0},
    "detention": {"provided_volume_m3": 100},
    "pump": {"motor_year": 1902},
    "pump-site": {},
}


@cache
def example(kind):
    calculator = calculators()[kind]
    return calculate(calculator, calculator.examples[0].load())


def with_text(calculation, **text):
    return replace(calculation, input=calculation.input | {"report_text": text})


def words(page):
    return " ".join(html.unescape(strip_tags(page.replace("><", "> <"))).split())


def passage(section, place="after", **given):
    return {"section": section, "place": place, **given}


def keys(calculation):
    return [heading.key for heading in outline(calculation).headings]


@every_calculator
def test_leaving_out_all_that_can_be_keeps_the_verdict_and_every_check(kind):
    given = example(kind).input | UNSOUND[kind]
    if kind == "pump-site":
        given["pumps"] = [row | UNSOUND["pump"] for row in given["pumps"]]
    base = calculate(calculators()[kind], given)
    assert base.status != "pass"
    removed = [each["id"] for each in references.references_of(kind)]
    whole, short = report_html(base), report_html(with_text(base, omit=list(OPTIONAL), removed_references=removed))
    assert len(short) < len(whole) and words(base.answer) in words(short)
    for pattern in ('<p class="answer.*?</p>', '<table class="checks.*?</table>', 'class="status (?:warn|fail)'):
        before, after = (re.findall(pattern, re.sub(r"Tabella \d+", "", page), re.DOTALL) for page in (whole, short))
        assert before == after != []
    assert words(whole.rpartition("<h2")[2]).split()[2:] == words(short.rpartition("<h2")[2]).split()[2:]
    # The basin's example takes its limits from a regional preset.
    status = "non riscontrate" if kind == "detention" else "e non derivano"
    assert f"ipotesi di progetto, {status}" in short


@pytest.mark.parametrize("part", ["checks", "conclusions", "verdict"])
def test_nothing_else_can_be_left_out(part):
    with pytest.raises(Invalid) as refusal:
        calculate(example("well").calculator, example("well").input | {"report_text": {"omit": [part]}})
    assert list(refusal.value.form.errors) == ["report_text"]


@every_calculator
def test_text_opens_and_closes_every_section_in_either_language(kind):
    with translation.override("en"):
        found = keys(example(kind))
    assert "rules-and-standards" in found and len(set(found)) == len(found)
    passages = [passage(key, place, body=f"[{place} {key}]") for key in found for place in ("before", "after")]
    page = report_html(with_text(example(kind), passages=passages))
    assert re.findall(r"\[before (\S+)\]", page) == found and "Ulteriori considerazioni" not in page
    for key in found:
        assert page.count(f"[after {key}]") == 1 and page.index(f"[before {key}]") < page.index(f"[after {key}]")
    assert not re.search("[\x02-\x05]", page)


def test_the_keys_that_stored_text_relies_on_stay():
    assert keys(example("well")) == [
        "premise-and-site", "rules-and-standards", "the-calculation", "checks-and-conclusion", "how-to-fit-it",
    ]  # fmt: skip
    assert {"theory/friction-factor", "model-of-the-network/demand", "results/pipes"} < set(keys(example("gas")))


def test_added_sections_and_pictures_are_numbered_and_references_follow():
    added = [passage("premise", "before", title="Incarico", pictures=[PICTURE]), passage("results/nodes", title="Note")]
    calculation = with_text(example("gas"), passages=added, omit=["theory"])
    text, numbers = words(report_html(calculation)), {each.title: each for each in outline(calculation).headings}
    assert "1 Incarico 2 Premessa 3 Normativa di riferimento" in text
    assert "Figura 1. Scavo <b>" in text and "Figura 2 mostra" in text and "Figura 2. " in text
    assert numbers["Note"].level == 2 and "Colebrook-White" not in text


def test_text_stays_outside_the_box_that_opens_the_next_section():
    page = report_html(with_text(example("well"), passages=[passage("checks-and-conclusion", body="Fine")]))
    assert page.index("<p>Fine</p>") < page.rindex('<section class="whole">')


def test_text_of_a_section_that_is_gone_is_printed_at_the_end():
    lost = [passage("theory/friction-factor", title="Mio", body="Secondo"), passage("sizing-of-old", body="Primo")]
    text = words(report_html(with_text(example("gas"), passages=lost, omit=["theory"])))
    assert re.search(r"Ulteriori considerazioni Primo \d+ Mio Secondo", text)


def test_a_joint_report_has_the_text_and_references_of_both_cases():
    station = with_text(
        example("lift-station"), passages=[passage("wet-well", body="V1"), passage("premise", body="V2")]
    )
    network = with_text(example("sewer"), passages=[passage("premise", body="R1")])
    extra = {"body": "station/joint_report.html", "station": station, "station_outfall": "X"}
    page = report_html(network, extra=extra)
    assert re.findall(r"<p>([RV]\d)</p>", page) == ["R1", "V1", "V2"]
    assert page.count("Norme tecniche relative alle tubazioni") == 1 and "n. 11633 (titolo" in page
    assert "Aggiornamento delle" in page


@pytest.mark.parametrize(
    "typed",
    ["<script>x</script>", "[a](http://example.org)", "![a](a.png)", "# 1", "2*3*4", "q_max e q_min", "{{ x }} &amp;"],
)
def test_other_markup_stays_text(typed):
    assert marked_up(typed) == f"<p>{html.escape(typed, quote=False)}</p>\n"


def test_paragraphs_and_lists():
    page = marked_up("**Uno**\n\n• a\n• b\n\n3. c")
    assert "<strong>Uno</strong>" in page and page.count("<li>") == 3 and 'start="3"' in page
    assert "fondo" in marked_up("- " * 40 + "fondo")


def test_each_reference_has_a_status_and_a_title_only_if_confirmed():
    for row in references.table()["references"].values():
        assert row["status"] in references.STATUSES and set(row.get("use", ())) <= set(row["kinds"])
        assert row["confirmed"] or ("title" not in row and "non confermato" in row["name"]["it"])
    assert references.table()["assumptions"].keys() == calculators().keys()


@pytest.mark.parametrize(
    "text",
    [
        [], "{", {"x": 1}, {"passages": 1}, {"passages": [{}]}, {"passages": [passage("a")]}, {"omit": [[]]},
        {"passages": [passage("a", [], body="b")]}, {"passages": [passage("a", pictures=[{"picture": "a.png"}])]},
        {"passages": [passage("a", pictures=[PICTURE] * 3)] * 5}, {"added_references": [None]},
    ],
)  # fmt: skip
def test_bad_text_is_refused_by_its_field(text):
    with pytest.raises(Invalid) as refusal:
        calculate(example("well").calculator, example("well").input | {"report_text": text})
    assert list(refusal.value.form.errors) == ["report_text"]


@pytest.fixture
def case(db):
    return store.create(example("well"))


def post(client, name, case, *further, **data):
    response = client.post(reverse(f"cases:{name}", args=[case.token, *further]), {"version": case.version} | data)
    case.refresh_from_db()
    return response


def test_the_pages_add_change_and_remove_text_and_references(client, case):
    upload = SimpleUploadedFile("a.png", PNG)
    post(client, "new_passage", case, **passage("the-calculation", body="Uno"), **{"picture_1.add": upload})
    assert len(case.input["report_text"]["passages"][0]["pictures"]) == 1
    post(client, "passage", case, 1, **passage("how-to-fit-it", body="Due"))
    post(client, "text", case, omit="remarks", kept="fvg-wells", added="Regolamento <comunale>\n\n")
    page = report_html(case.calculation())
    assert "<p>Due</p>" in page and "Regolamento &lt;comunale&gt;" in page
    assert "Specifiche relative" not in page and "Tabella 2 del documento" not in page
    assert "Due" in client.get(reverse("cases:text", args=[case.token])).text
    post(client, "passage", case, 1, remove="1")
    post(client, "text", case, kept=["fvg-wells", "uni-en-806-3"])
    assert case.input == example("well").input


def test_a_broken_picture_is_named_by_its_field_and_the_text_is_kept(client, case):
    broken = {"picture_0.add": SimpleUploadedFile("rotta.png", PNG[:30])}
    response = post(client, "new_passage", case, **passage("the-calculation", body="Lungo testo"), **broken)
    assert response.status_code == 422 and "Lungo testo" in response.text and "report_text" not in case.input
    assert "rotta.png" in response.context["form"].errors["picture_0"][0]


def test_a_stale_page_overwrites_nothing_and_keeps_what_was_typed(client, case):
    post(client, "new_passage", case, **passage("the-calculation", body="Uno"))
    response = post(client, "passage", case, 1, **passage("the-calculation", body="Due"), version=1)
    assert response.status_code == 409 and "Due" in response.text and 'text/new/"' in response.text
    assert post(client, "passage", case, 1, remove="1", version=1).status_code == 409
    assert case.input["report_text"]["passages"][0]["body"] == "Uno"


@every_calculator
def test_the_form_and_the_case_file_carry_the_text(client, db, kind):
    text = {"passages": [passage("gone", body='Riga "uno"\n\n- due', pictures=[PICTURE])], "omit": ["theory"]}
    calculation = with_text(example(kind), **text)
    page = client.get(reverse("cases:edit", args=[store.create(calculation).token])).text
    (carried,) = re.findall(r'type="hidden" name="report_text" value="([^"]*)"', page)
    form = calculation.calculator.form(calculation.input | {"report_text": html.unescape(carried)})
    assert form.is_valid() and form.case_input()["report_text"] == text
    assert casefile.read_json(casefile.write(calculation)).input["report_text"] == text


def test_an_edit_on_the_plan_keeps_the_text(client, db):
    calculation = with_text(example("gas"), passages=[passage("gone", body="Uno", pictures=[PICTURE])])
    case = store.create(calculation)
    body = {"base": 1, "key": "k", "changes": [{"field": "temperature_c", "value": 3}]}
    client.post(reverse("plan:edit", args=[case.token]), body, content_type="application/json")
    case.refresh_from_db()
    assert case.input == calculation.input | {"temperature_c": 3}
