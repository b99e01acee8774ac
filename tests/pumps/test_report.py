"""The report as an auditor uses it: with a pocket calculator, and looking for each assumption."""

import html
import math
import re

import pytest
from django.utils import translation

from hydro_site.cases.report import report_html, template_context
from pumps import wording
from tests.pumps.cases import FLOW, NAMEPLATE, PRESSURE
from tests.pumps.forms import FLOW_EXAMPLE, PRESSURE_EXAMPLE, SCENARIO_A, SITE_EXAMPLE, pump, site

SMALL = {**NAMEPLATE, "flow_m3h": 7, "head_m": 12, "poles": 2, "motor_power_kw": 0.65, "new_pump_efficiency_pct": 60}
BY_CLASS = {"new_motor_efficiency_pct": None, "new_motor_class": "IE3"}
LOSS = {"new_pump_efficiency_pct": 70, "motor": "keep", "electricity_price_per_kwh": 0.2, "investment": 900}
CASES = [
    (SCENARIO_A, {}, ["cioè 6570 ore", "MEI ≥ 0,70", "supera di molto", "350,8 MWh", "PU-01a e non la sostituisce"]),
    (FLOW_EXAMPLE, {}, ["pompa esistente è mantenuta", "ridimensionata risparmia ", "si ripaga in 0,9 anni"]),
    (PRESSURE_EXAMPLE, {}, ["nel punto 2", "fonte secondaria", "durata è stabilita dal più piccolo", "MEI 0,66"]),
    (SMALL, BY_CLASS, ["rendimento minimo della classe IE3"]),
    (SMALL, {"motor_power_kw": 0.37, "motor_year": 2008}, ["sottodimensionato", "Si adotta la più alta"]),
    (NAMEPLATE, LOSS, ["Non c'è un risparmio", "non si ripaga", "inutilizzati: Rendimento del nuovo motore"]),
    (NAMEPLATE, {"poles": 6, "old_pump_efficiency_pct": 70}, ["dichiarato: 70 %", "MEI non è stimabile"]),
    (NAMEPLATE, {"old_pump_efficiency_pct": 70, "speed_rpm": 2900}, ["sostituisce quello prescritto", "termina a 80"]),
    (FLOW, {"alternative_pump_efficiency_pct": 70}, ["punto omologo", "variatore di velocità risparmia "]),
    (FLOW, {"static_pressure_kpa": None, "new_pressure_kpa": 300}, ["implicano una pressione statica di 169,2"]),
    (FLOW, {"static_pressure_kpa": None, "new_pressure_kpa": 100}, ["dichiarato: 130 m³/h a 100,0 kPa"]),
    (FLOW, {"new_speed_rpm": 2400, "max_flow_m3h": 200}, ["r = 0,80000", "a 3/4 di essa"]),
    (FLOW, {"poles": 8, "old_pump_efficiency_pct": 75}, ["il confronto non è possibile"]),
    (FLOW, {"measured_power_kw": 10}, ["il che è impossibile", "Il risparmio non è calcolato"]),
    (FLOW, {"required_flow_m3h": 179, "measured_power_kw": 25}, ["Nessuna delle due soluzioni"]),
    (PRESSURE, {}, ["pressione statica, se non indicata, è nulla", "serve solo al confronto"]),
]

_TO_PYTHON = [
    (r"\\text\{(−?)([\d\u00a0.]*\d)([^}]*)\}", lambda m: m[1].replace("−", "-") + m[2].replace("\u00a0", "")),
    (r"\\left|\\right", ""),
    (r"\\cdot", "*"),
    (r"\\log_\{10\} ?([\d.]+|\([^)]*\))", r"log10(\1)"),
    (r"\\ln ([\d.]+)", r"log(\1)"),
    (r"\\frac", "frac"),
    (r"\}\{", ","),
    (r"\\sqrt", "sqrt"),
    (r"\^", "**"),
    (r"\{", "("),
    (r"\}", ")"),
]


def by_hand(latex):
    for pattern, replacement in _TO_PYTHON:
        latex = re.sub(pattern, replacement, latex)
    return eval(latex, {**vars(math), "frac": lambda top, bottom: top / bottom})


def worked_sums(formula):
    """Each `numbers = result` of a formula. A line that starts with a sign continues the one before."""
    for line in re.split(r"\n(?![-+])|\\qquad", "\n".join(formula.worked_lines)):
        *_symbols, numbers, result = line.replace("\n", " ").split(" = ")
        if "Delta" not in numbers:
            yield numbers, result


@pytest.fixture
def text_of(undrawn):
    """A report's words."""
    return lambda calculation: " ".join(html.unescape(re.sub("<[^>]+>", " ", report_html(calculation))).split())


@pytest.mark.parametrize(("base", "changes", "_words"), CASES)
def test_the_printed_numbers_give_the_printed_results(base, changes, _words):
    with translation.override("en"):
        formulas = template_context(pump(base, **changes))["f"]
    sums = [pair for formula in formulas.values() for pair in worked_sums(formula)]
    assert len(sums) >= 9
    for numbers, result in sums:
        found, printed = by_hand(numbers), by_hand(result)
        if "%" in result and numbers.startswith(r"\frac"):
            found *= 100
        last_digit = 10 ** -len(re.search(r"\d(?:\.(\d+))?(?!\d|\.|\u00a0\d)", result)[1] or "")
        assert found == pytest.approx(printed, rel=3e-4, abs=last_digit), (numbers, result)


@pytest.mark.parametrize(("base", "changes", "words"), CASES)
def test_the_report_says_what_bears_on_the_case(text_of, base, changes, words):
    text = text_of(pump(base, **changes))
    assert [phrase for phrase in words if phrase not in text] == []


def test_the_report_leaves_out_what_does_not(text_of):
    text = text_of(pump(NAMEPLATE, speed_rpm=1450, water_density_kg_m3=1000, measured_power_kw=41.7))
    assert [phrase for phrase in ("350,8 MWh.", "41,7", "allegati I–III", "Costi") if phrase in text] == []


def test_a_sites_report_has_every_line_and_the_total(text_of):
    rows = [*SITE_EXAMPLE["pumps"], {**NAMEPLATE, "id": "<b>P6</b>", **LOSS}]
    del rows[-1]["electricity_price_per_kwh"]
    calculation = site(rows, electricity_price_per_kwh=0.22)
    text = text_of(calculation)
    assert "P4 processo 1 147 500 73 980 25 1378,5 1378,5" in text
    assert f"Totale 8 {calculation.result['saving_mwh']:.1f}".replace(".", ",") in text
    assert "1 riga non dà risparmio" in text
    assert "Nella riga «<b>P6</b>» l'intervento non riduce" in text


@pytest.mark.parametrize(("index", "shown"), [(0.399, "0,39"), (0.57, "0,57"), (0.1, "≤\u00a00,10"), (None, "—")])
def test_an_index_is_never_rounded_up(index, shown):
    assert wording.mei(index) == shown
