"""What PDF/A asks of pictures and characters. `make check-pdf` puts the same cases to veraPDF."""

import io
import json
import logging
import warnings

import pytest
from pypdf import PdfReader

from hydro_site.cases.calculation import calculate
from hydro_site.cases.registry import calculators
from hydro_site.cases.report import report_html, report_pdf
from hydro_site.reports.charts import Chart
from hydro_site.reports.outputs import Output
from hydro_site.reports.pdf import html_to_pdf
from hydro_site.reports.tables import DataTable
from tests.reports.samples import PASTED, awkward_case
from tests.support import pdf_text

NOTE = "caratteri che non è possibile stampare"


@pytest.mark.parametrize("kind", ["well", "gas"])
def test_a_report_has_no_smoothed_picture_and_no_box_and_keeps_what_was_typed(kind, undrawn, caplog):
    with caplog.at_level(logging.WARNING, "weasyprint"):
        content = report_pdf(awkward_case(calculators()[kind]))
    reader = PdfReader(io.BytesIO(content))
    pictures = {image.name: image.indirect_reference.get_object() for page in reader.pages for image in page.images}
    assert [picture["/Interpolate"].value for picture in pictures.values()] == [False, False]
    assert [message for message in caplog.messages if "notdef" in message] == []
    assert "•pompa✓[?][?]♂⚠✓[?]m[?]3Жук1¼″" in pdf_text(content).replace(" ", "")
    assert NOTE in pdf_text(content)
    assert json.loads(reader.attachments["portata-case.json"][0])["input"]["notes"] == PASTED


def test_an_ordinary_report_has_no_note_on_characters(undrawn):
    well = calculators()["well"]
    assert NOTE not in report_html(calculate(well, well.examples[0].load() | {"notes": "\uf0b7 Ø 1¼″"}))


def test_no_font_of_the_machine_is_used():
    content = html_to_pdf("<p>″ ⚠ ☎\ufe0f ⚡ ☝ 😀 <b>″ ᚠ 𝐀</b></p><div class=long-table><pre>α ⚠</pre></div>")
    fonts = PdfReader(io.BytesIO(content)).pages[0]["/Resources"]["/Font"].values()
    names = {font.get_object()["/BaseFont"].partition("+")[2] for font in fonts}
    assert names and all(name.startswith(("Fira-Sans", "Plex-Mono", "Portata-Symbols")) for name in names), names


def test_a_look_alike_never_becomes_markup():
    assert pdf_text(html_to_pdf("<p>＜b＞x</p>")).startswith("[?]b[?]x")


def _labelled(figure, text):
    axes = figure.subplots()
    axes.plot([0, 1], label=text)
    axes.set_yticks([0], [text])
    axes.annotate(text, (0, 0))
    axes.legend()


def test_a_chart_draws_no_box():
    with warnings.catch_warnings():
        warnings.filterwarnings("error", "Glyph")
        drawn = Chart(_labelled, "P\uf0b7北").svg()
    assert drawn.count("<!-- P•[?] -->") == 3


def test_a_long_table_stays_aligned():
    rows = [{"id": "北", "to": "x"}, {"id": "abcd", "to": "x"}]
    (page,) = DataTable("t", [Output("id", "Id"), Output("to", "To")], rows).text_pages(False)["pages"]
    first, second = page.splitlines()
    assert first.strip().startswith("[?]") and first.index("x") == second.index("x")
