"""Invented tables in the wordings of offices and GIS programs, each beside its model-labelled clean rows."""

import json
from pathlib import Path

import pytest
from django.http import QueryDict

from hydro_site.cases.calculation import calculate, calculate_form
from hydro_site.cases.registry import calculators
from tests.intake.tables.samples import upload

CASES = sorted((Path(__file__).parent / "offices").glob("*.json"))
# Guesses from a unit or a single letter, plain m³/h, and materials that are rougher than the default Ks.
ASKED = {f"sewer_reaches_0{n}": 1 for n in (2, 7, 8)} | {"second_gas_nodes_05": 1, "second_gas_pipes_03": 2}
ASKED |= {f"second_sewer_reaches_0{n}": count for n, count in {2: 1, 3: 2, 4: 1, 6: 2, 7: 2, 8: 1}.items()}
SAVED_AS = {
    "as written": lambda text: text.encode(),
    "for Windows": lambda text: text.replace("\n", "\r\n").encode("utf-8-sig"),
    "UTF-16 under a title": lambda text: f"Allegato 4\n\n{text}".encode("utf-16"),
}


def figures(calculation):
    result = calculation.result
    if "reaches" in result:
        names = "design_flow_ls", "depth_m", "slope_permille", "cover_m"
        return [row.get(name) or 0 for row in result["reaches"] for name in names]
    if "pipes" in result:
        return [row[name] for row in result["pipes"] for name in ("min_pressure_mbar", "max_velocity_ms")]
    return [result["saving_mwh"]]


def doubts(calculation):
    return [check.details["header"] for check in calculation.checks if (check.id, check.status) == ("reading", "warn")]


def load(path):
    case = json.loads(path.read_text("utf-8"))
    calculator = calculators()[case["kind"]]
    clean = figures(calculate(calculator, case["input"] | {case["table"]: case["clean"]}))
    return case, calculator, path.with_suffix(".csv").read_text("utf-8"), pytest.approx(clean, rel=2e-3, abs=1e-4)


@pytest.mark.parametrize("saved", SAVED_AS)
@pytest.mark.parametrize("path", CASES, ids=lambda path: path.stem)
def test_a_table_gives_the_result_of_its_clean_rows(path, saved):
    case, calculator, text, clean = load(path)
    read = calculate(calculator, case["input"] | {case["table"]: upload(SAVED_AS[saved](text))})
    assert figures(read) == clean
    assert len(doubts(read)) == ASKED.get(path.stem, 0)


@pytest.mark.parametrize("path", CASES, ids=lambda path: path.stem)
def test_a_table_reads_the_same_through_the_grid_and_from_its_stored_case(path):
    case, calculator, text, clean = load(path)
    form = calculator.form(case["input"] | {case["table"]: upload(text)})
    first = calculate_form(calculator, form)
    for shown in (form, calculator.form(initial=first.input)):
        posted = QueryDict(mutable=True)
        values = {name: shown[name].value() for name in shown.fields}
        posted.update({name: value for name, value in values.items() if isinstance(value, str)})
        again = calculate_form(calculator, calculator.form(posted))
        assert (figures(again), doubts(again)) == (clean, doubts(first))
    assert calculate(calculator, first.input).as_json() == first.as_json()
