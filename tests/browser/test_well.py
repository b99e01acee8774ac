import random
import re

import pytest
from django.http import QueryDict
from playwright.sync_api import expect

from hydro_site.cases.calculation import Invalid, calculate_form
from hydro_site.cases.models import Case
from hydro_site.intake.fields import InputError
from hydro_site.intake.numbers import NumberError, Range, parse_inches, parse_number
from tests.browser.support import PHONE, assert_accessible, download_report, ready
from tests.support import pdf_text, picture
from wells.calculators import WELL
from wells.forms import FIXTURES
from wells.wording import advice

FIGURES = ("current_flow_ls", "target_flow_ls", "reducer_diameter_in", "commercial_size_in", "expected_flow_ls")
FIGURES += ("real_bore_flow_ls", "nearer_size_in")
INCHES = [
    "1/2",
    "3/4",
    "1",
    '1"',
    "1 1/4",
    '1"1/4',
    "1¼",
    "1-1/2",
    "1 e 1/2",
    "2 pollici",
    "2in",
    "⅜",
    "1,250",
    "3",
    "2½",
]
ODD = ["", " ", "0", "-1", "−3", "1e1", "1e999", "inf", "1.500", "1'234.5", "1 000", "1,2,3", ",5", "5.", "11/4", "٣"]


@pytest.mark.parametrize("scripts", [True, False], ids=["with JavaScript", "without JavaScript"])
def test_from_the_home_page_to_the_report(open_page, scripts):
    page = open_page(viewport=PHONE, java_script_enabled=scripts)
    # axe is itself a script.
    check = assert_accessible if scripts else lambda page: None
    page.goto("/")
    check(page)
    page.get_by_role("link", name="Riduttore per pozzo artesiano").click()
    page.get_by_label("Diametro della bocca").fill("1 1/4")
    page.get_by_label("Volume del recipiente").fill("12")
    page.get_by_label("Valore 1").fill("0")
    for name in FIXTURES:
        page.locator(f"[name='fixtures.{name}']").fill("1")
    check(page)
    page.get_by_role("button", name="Calcola").click()
    expect(page.locator("#field-fill_times_s")).to_contain_text("almeno 0,1 s")
    check(page)
    page.get_by_label("Valore 1").fill("7,5")
    page.get_by_role("button", name="Calcola").click()
    expect(page.get_by_role("heading", level=1)).to_have_text("Montare un riduttore da ¾″.")
    check(page)
    assert "32 293 m³" in pdf_text(download_report(page))


def test_with_taps_alone_the_size_appears_before_calculating(open_page):
    position = {"latitude": 45.92, "longitude": 12.73, "accuracy": 7.2}
    page = open_page(viewport=PHONE, has_touch=True, geolocation=position, permissions=["geolocation"])
    page.goto("/new/well/")
    page.get_by_role("button", name="1″", exact=True).tap()
    expect(page.locator(".preview")).to_have_text("Scrivi il volume del recipiente")
    page.get_by_role("button", name="Avvia il cronometro").tap()
    expect(page.locator("#stopwatch")).to_contain_text(re.compile(r"· (2,[3-9]|[3-9],)"))
    page.locator("#stopwatch").tap()
    seconds = page.get_by_label("Valore 1").input_value()
    page.get_by_label("Volume del recipiente").fill(seconds)
    for _ in range(6):
        page.get_by_role("button", name="Vaso a cassetta: uno in più").tap()
    expect(page.locator(".preview")).to_have_text("Montare un riduttore da ¾″.Da 1,00 a 0,56 l/s")

    page.get_by_text("Sito, posizione e foto").tap()
    page.get_by_role("button", name="Rileva la posizione").tap()
    expect(page.locator("#position-status")).to_contain_text("precisione di 8 m")
    camera = page.locator("#field-photos [capture=environment]")
    camera.set_input_files({"name": "torn.jpg", "mimeType": "image/jpeg", "buffer": b"torn"})
    expect(page.locator("#field-photos")).to_contain_text("«torn.jpg» è danneggiato")
    camera.set_input_files({"name": "well.jpg", "mimeType": "image/jpeg", "buffer": picture((3200, 2400))})
    expect(page.locator("#field-photos img")).to_have_js_property("naturalWidth", 1600)
    too_small = page.eval_on_selector_all(
        "main :is(a, button, summary, select, input[type=text], label:has(input)):not(.unseen)",
        """all => all.filter(e => e.checkVisibility() && Math.min(e.offsetWidth, e.offsetHeight) < 48)
            .map(e => e.outerHTML)""",
    )
    assert too_small == []
    page.get_by_role("button", name="Calcola").tap()
    page.wait_for_url("**/cases/*/")
    stored = Case.objects.get().input
    assert (stored["latitude"], stored["position_accuracy_m"], len(stored["photos"])) == (45.92, 8, 1)


def test_the_preview_offers_the_size_that_is_nearer_by_real_bores(page):
    page.goto("/new/well/")
    for name, value in {"outlet_diameter_in": "1", "current_flow_ls": "1,5", "target_flow_ls": "0,2"}.items():
        page.locator(f"[name={name}]").fill(value)
    expect(page.locator(".preview small")).to_contain_text("lontana dall'obiettivo (¼″ si avvicina di più)")


def random_form(rng):
    def spelt(low, high):
        value = low * (high / low) ** rng.random()
        return (
            rng.choice(ODD) if rng.random() < 0.04 else f"{value:.{rng.randint(1, 4)}f}".replace(".", rng.choice(".,"))
        )

    pairs = [("outlet_diameter_in", rng.choice([*INCHES, spelt(0.3, 6)]))]
    pairs += [("use", rng.choice(["domestic", "ornamental"])), ("loading_unit_table", rng.choice(["friuli", "en806"]))]
    if is_timed := rng.random() < 0.6:
        time = rng.uniform(2, 30)
        pairs += [("bucket_litres", spelt(2, 50) + rng.choice([""] * 20 + ["l", " l ", " s"]))]
        pairs += [("fill_times_s", spelt(time, time * 1.2)) for _ in range(rng.randint(1, 3))]
        pairs += [("fill_times_s", rng.choice(["", "", "", "9,5; 10,5", "9.5, 10.5", "8 9", "0:12", "11 s 9 sec"]))]
    if rng.random() < (0.03 if is_timed else 0.97):
        pairs += [("current_flow_ls", spelt(0.1, 30))]
    if rng.random() < 0.4:
        pairs += [("target_flow_ls", spelt(0.05, 3))]
    counts = rng.choice([["0"] * 7 + ["1"], ["0", "1", "2", ""], ["40", "200", "0"], ["1"] * 12 + ["1,5", "1.000"]])
    return pairs + [(f"fixtures.{name}", rng.choice(counts)) for name in FIXTURES]


def servers_answer(pairs):
    data = QueryDict(mutable=True)
    for name, value in pairs:
        data.appendlist(name, value)
    try:
        found = calculate_form(WELL, WELL.form(data))
    except Invalid as invalid:
        return list(invalid.form.errors)
    warnings = [check.id for check in found.checks if check.status == "warn"]
    figures = {name: found.result[name] and pytest.approx(found.result[name], rel=1e-12) for name in FIGURES}
    return {"answer": advice(found), "warnings": warnings, **figures}


def test_the_page_and_the_server_give_the_same_answers(page):
    rng = random.Random(7)
    forms = [random_form(rng) for _ in range(3000)]
    page.goto("/new/well/")
    answers = page.evaluate(
        """async (forms) => {
            const { sizeReducer } = await import("/static/wells/reducer.js");
            const tables = JSON.parse(document.querySelector("#well-preview").textContent);
            return forms.map((pairs) => sizeReducer(new URLSearchParams(pairs), tables));
        }""",
        forms,
    )
    for pairs, answer in zip(forms, answers, strict=True):
        expected = servers_answer(pairs)
        if isinstance(expected, list):
            assert "missing" in answer or answer.get("wrong") in expected, pairs
        else:
            assert answer == expected, pairs
    assert 1500 < sum("answer" in answer for answer in answers) < 2900


def test_the_page_and_the_server_read_the_same_numbers(page):
    rng = random.Random(7)
    pieces = [*"0112345", "000", "250", *",.,. '’/-−+e\"″¼½⁄\u00a0", "in", " pollici", "''"]
    texts = [*INCHES, *ODD, *("".join(rng.choices(pieces, k=rng.randint(1, 5))) for _ in range(4000))]
    ranges = [Range(0.1, 900), Range(-1e6, 1e6), Range(0, 5000, whole=True)]
    page.goto("/new/well/")
    found = page.evaluate(
        """async ([texts, ranges]) => {
            const { parseNumber, parseInches } = await import("/static/wells/reducer.js");
            const read = (parse) => ranges.flatMap((range) => texts.map((text) => parse(text, range)));
            return JSON.parse(JSON.stringify([parseNumber, parseInches].flatMap(read)));
        }""",
        [texts, [vars(accepted) for accepted in ranges]],
    )
    trials = [
        (parse, accepted, text) for parse in (parse_number, parse_inches) for accepted in ranges for text in texts
    ]
    for (parse, accepted, text), number in zip(trials, found, strict=True):
        try:
            expected = parse(text, accepted)
        except NumberError:
            expected = None
        assert number == expected, (parse, accepted, text)


def test_the_page_and_the_server_read_the_same_times(page):
    rng = random.Random(7)
    pieces = [
        "1",
        "2",
        "30",
        "05",
        "75",
        "1,5",
        "1.30",
        "0:",
        *":::'’′\"″;,.",
        *"     \u00a0",
        "''",
        "s",
        " min",
        "m",
        " e ",
    ]
    texts = ["".join([rng.choice("129"), *rng.choices(pieces, k=rng.randint(1, 6))]) for _ in range(6000)]
    page.goto("/new/well/")
    found = page.evaluate(
        """async (texts) => {
            const { parseSeconds, splitTimes } = await import("/static/wells/reducer.js");
            const range = JSON.parse(document.querySelector("#well-preview").textContent).ranges.fill_times_s;
            const read = (text) => splitTimes(text).map((time) => parseSeconds(time, range));
            return JSON.parse(JSON.stringify(texts.map(read)));
        }""",
        texts,
    )
    field = WELL.form.base_fields["fill_times_s"]

    def read(text):
        try:
            return field.parse_one(text)
        except InputError:
            return None

    for text, times in zip(texts, found, strict=True):
        assert times == [read(part) for part in field.split(text)], text
    assert sum(None not in times for times in found) > 1000


def test_a_draft_does_not_bring_back_a_client_unseen(page):
    page.goto("/new/well/")
    ready(page).get_by_text("Intestazione della relazione").click()
    page.get_by_label("Committente").fill("Rossi")
    page.wait_for_function("async () => (await (await import('/static/offline/device.js')).drafts.all()).length")
    page.reload()
    expect(page.get_by_label("Committente")).to_have_value("Rossi")
    expect(page.get_by_label("Committente")).to_be_visible()
