"""A calculation's report: the calculator's sections inside the shared frame, with the case attached."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from django.template.loader import render_to_string
from django.utils.safestring import mark_safe
from django.utils.text import slugify

from hydro_site.cases import casefile
from hydro_site.cases.calculation import Calculation
from hydro_site.cases.report_store import stored_or_made
from hydro_site.cases.signals import report_given
from hydro_site.cases.title_block import title_block
from hydro_site.findings import Progress, no_progress
from hydro_site.reports import sections
from hydro_site.reports.document import Document, break_long_words, keep_units_whole
from hydro_site.reports.glyphs import MISSING, printable
from hydro_site.reports.pdf import html_to_pdf
from hydro_site.reports.word import html_to_docx


@dataclass(frozen=True)
class Stamp:
    """An office's mark on the first page: a QR code as a data URI, and a few lines beside it."""

    qr_uri: str
    lines: Sequence[str]


def template_context(calculation: Calculation) -> dict[str, Any]:
    """What a calculator's result and report templates receive."""
    calculator = calculation.calculator
    shared = {"calculation": calculation, "calculator": calculator, "input": calculation.input}
    return {**shared, "result": calculation.result, **calculator.context(calculation)}


def _sections(calculation: Calculation, context: Mapping[str, Any]) -> str:
    sections.take_passages(context["document"], calculation.input)
    return sections.finish(context["document"], render_to_string("reports/sections.html", context))


def outline(calculation: Calculation) -> Document:
    """The report's headings and optional parts."""
    document, body = Document(), f"{calculation.calculator.templates}report.html"
    _sections(calculation, {**template_context(calculation), "document": document, "body": body})
    return document


def report_html(calculation: Calculation, stamp: Stamp | None = None, extra: Mapping[str, Any] | None = None) -> str:
    """`extra` adds to the context, and can replace the `body` template and the `report_title`."""
    calculator, document = calculation.calculator, Document()
    cover = title_block(calculation)
    context = {
        **template_context(calculation),
        "document": document,
        "body": f"{calculator.templates}report.html",
        "report_title": calculation.report_title,
        "cover": cover,
        "day": cover.day,
        "stamp": stamp,
        **(extra or {}),
    }
    # The sections are rendered first, so that the contents can list them.
    context["sections"] = mark_safe(keep_units_whole(_sections(calculation, context)))
    html = render_to_string("reports/frame.html", context)
    if MISSING in printable(html):
        html = render_to_string("reports/frame.html", {**context, "missing_mark": MISSING})
    return break_long_words(document.resolve(html))


def report_pdf(
    calculation: Calculation,
    stamp: Stamp | None = None,
    *,
    progress: Progress = no_progress,
    case_id: int | None = None,
) -> bytes:
    """The report of a saved case, named by `case_id`, is kept for the next download."""
    html, attachments = report_html(calculation, stamp), {casefile.ATTACHMENT: casefile.write(calculation)}
    if case_id is None:
        return html_to_pdf(html, attachments, progress)
    content = stored_or_made(case_id, html, attachments, lambda: html_to_pdf(html, attachments, progress))
    report_given.send(None, case_id=case_id, calculation=calculation, content=content)
    return content


def report_docx(calculation: Calculation, *, progress: Progress = no_progress) -> bytes:
    html = report_html(calculation, extra={"for_word": True})
    return html_to_docx(html, {casefile.ATTACHMENT: casefile.write(calculation)}, progress)


def file_name(calculation: Calculation, suffix: str) -> str:
    number = calculation.input.get("document_number", "").replace(".", "-").replace("/", "-")
    stem = slugify(f"{number} {calculation.calculator.title} {calculation.title}")
    if len(stem) > 80:
        stem = stem[:81].rsplit("-", 1)[0][:80]
    return f"{stem}{suffix}"
