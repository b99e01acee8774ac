"""What every registered calculator owes its users, tried on each of its examples."""

import json

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.utils import translation

from hydro_site.cases import exchange
from hydro_site.cases.calculation import calculate
from hydro_site.cases.models import Case
from hydro_site.cases.registry import calculators
from hydro_site.cases.report import report_html, report_pdf
from hydro_site.reports.outputs import OutputGroup, OutputTable
from tests.support import pdf_pages

MARKUP = '<b id="x">&amp;$\\frac{{ 7 }}'
every_example = pytest.mark.parametrize(
    ("calculator", "example"),
    [
        pytest.param(calculator, example, id=f"{kind}-{example.name}")
        for kind, calculator in calculators().items()
        for example in calculator.examples
    ],
)


def undescribed(outputs, values):
    described = {output.name: output for output in outputs}
    for name, value in values.items():
        output = described.get(name)
        if output is None:
            yield name
        elif isinstance(output, OutputGroup):
            yield from undescribed(output.members, value or {})
        elif isinstance(output, OutputTable):
            yield from (missing for row in value or [] for missing in undescribed(output.columns, row))


@every_example
def test_the_result_is_described_and_the_printed_input_gives_it_again(calculator, example):
    first = calculate(calculator, example.load())
    printed = json.loads(json.dumps(first.as_json(), allow_nan=False))
    assert set(undescribed(calculator.outputs, printed["result"])) == set()
    assert calculate(calculator, printed["input"]).as_json() == first.as_json()


@every_example
def test_an_exported_workbook_imports_unchanged(calculator, example):
    first = calculate(calculator, example.load())
    workbook = SimpleUploadedFile("case.xlsx", exchange.exporters(calculator)["xlsx"].write(first))
    assert calculate(calculator, exchange.open_file(workbook, calculator).imported.data).input == first.input


@every_example
def test_pages_and_report_render_in_both_languages_and_keep_text_as_text(client, db, calculator, example, request):
    heading = dict.fromkeys(["subject", "client", "place", "author", "premise", "notes"], MARKUP)
    whole = {"kind": calculator.kind, "input": example.load() | heading}
    address = client.post("/", {"import_file": SimpleUploadedFile("case.json", json.dumps(whole).encode())}).url
    calculation = Case.objects.get().calculation()
    answers = set()
    for language in ("it", "en"):
        pages = [client.get(url, {"language": language}) for url in (address, f"{address}edit/")]
        assert [page.status_code for page in pages] == [200, 200]
        with translation.override(language):
            answers.add(calculation.answer)
            for html in (report_html(calculation), *(page.text for page in pages)):
                assert '<b id="x">' not in html and "%(" not in html.replace("%(size)s", "")
        # The same charts and formulas need not be drawn again in English.
        request.getfixturevalue("undrawn")
    assert len(answers) == 2


@pytest.mark.parametrize("calculator", calculators().values(), ids=calculators())
def test_the_report_restores_its_case(calculator):
    first = calculate(calculator, calculator.examples[0].load() | {"subject": MARKUP})
    report = report_pdf(first)
    pages = pdf_pages(report)
    assert MARKUP in pages[0] and f"Pagina {len(pages)} di {len(pages)}" in pages[-1]
    assert exchange.open_file(SimpleUploadedFile("report.pdf", report)).imported.data == first.input
