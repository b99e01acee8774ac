import io

import pytest
from pypdf import PdfReader

from hydro_site.cases.calculation import calculate
from hydro_site.cases.report import report_pdf
from hydro_site.intake.pictures import data_uri
from hydro_site.reports.document import break_long_words, keep_units_whole
from hydro_site.reports.formatting import inches, number, quantity
from hydro_site.reports.grammar import with_articles
from hydro_site.reports.pdf import html_to_pdf
from tests.support import picture
from wells.calculators import WELL


def test_a_report_is_pdf_a_3_with_embedded_fonts_bookmarks_and_its_case():
    reader = PdfReader(io.BytesIO(report_pdf(calculate(WELL, WELL.examples[0].load()))))
    assert reader.xmp_metadata.pdfaid_part == "3"
    assert any("Verifiche" in entry.title for entry in reader.outline)
    assert list(reader.attachments) == ["portata-case.json"]
    fonts = [font.get_object() for font in reader.pages[0]["/Resources"]["/Font"].values()]
    assert fonts and all("/FontFile2" in font["/DescendantFonts"][0]["/FontDescriptor"] for font in fonts)


def test_rendering_reads_no_file(tmp_path):
    (path := tmp_path / "private.jpg").write_bytes(picture())

    def pictures(source):
        return len(PdfReader(io.BytesIO(html_to_pdf(f'<p>Text</p><img src="{source}" alt="x">'))).pages[0].images)

    assert (pictures(data_uri(picture(), "image/jpeg")), pictures(path.as_uri())) == (1, 0)


@pytest.mark.parametrize(
    ("shown", "text"),
    [
        (lambda: number(1234.5, 1), "1234,5"),
        (lambda: number(32292.86, 0), "32\u00a0293"),
        (lambda: number(-0.001, 2), "0,00"),
        (lambda: number(-3.25), "−3,25"),
        (lambda: number(None), "—"),
        (lambda: inches(1.25), "1¼″"),
        (lambda: inches(0.7134), "0,713″"),
    ],
)
def test_figures_are_written_as_an_italian_reads_them(shown, text):
    assert shown() == text


def test_a_unit_in_a_sentence_is_kept_on_one_line():
    words = "In the main the water moves at no more than"
    html = f'<p title="{words} 1 m/s">{words} 3,5\u00a0m/s since 1/2/2026.</p><pre>{words} 2 l/s</pre>'
    assert keep_units_whole(html) == html.replace("3,5\u00a0m/s", '<span class="unbroken">3,5\u00a0m/s</span>')


def test_a_long_name_breaks_and_leaves_the_last_column_on_the_page():
    def right_edge(html):
        page = PdfReader(io.BytesIO(html_to_pdf(html))).pages[0]
        places = {}
        page.extract_text(visitor_text=lambda text, cm, tm, *font: places.update({text.strip(): tm[4] * cm[0] + cm[4]}))
        return places["last"] / float(page.mediabox.width)

    table = f"<table><tr><td>{'Via_&amp;_' * 40}</td><td>last</td></tr></table>"
    assert right_edge(break_long_words(table)) < 0.9 < right_edge(table)


@pytest.mark.parametrize(
    ("value", "words"),
    [(2.7, "del 2,7"), (0.5, "dello 0,5"), (1, "dell'1"), (11.2, "dell'11,2"), (86, "dell'86"), (100, "del 100")],
)
def test_a_percentage_takes_its_italian_article(value, words):
    assert with_articles(f"di {quantity(value, '%')} a 5 m") == f"{words}\u00a0% a 5 m"


def test_progress_rises_page_by_page():
    told = []
    html_to_pdf('<p style="break-after: page">Text</p>' * 3, progress=told.append)
    assert told == sorted(told) and len(set(told)) > 4 and told[-1] < 1
