"""Helpers that tests of every domain share."""

import io
import json

from django.core.management import call_command
from PIL import Image
from pypdf import PdfReader


def pdf_pages(content):
    """The text of each page, with all white space as single spaces."""
    return [" ".join(page.extract_text().split()) for page in PdfReader(io.BytesIO(content)).pages]


def pdf_text(content):
    return " ".join(pdf_pages(content))


def run_calculate(*arguments):
    """The exit code of `portata calculate` and the JSON that it prints."""
    printed, code = io.StringIO(), 0
    try:
        call_command("calculate", *map(str, arguments), stdout=printed, stderr=io.StringIO())
    except SystemExit as stop:
        code = stop.code
    return code, json.loads(printed.getvalue())


def picture(size=(64, 48), image_format="JPEG", **options):
    Image.new("RGB", size, "teal").save(buffer := io.BytesIO(), image_format, **options)
    return buffer.getvalue()


def tiny_pdf(content=b""):
    """The least that can be sealed: one page, whose stream is `content`."""
    objects = [
        b"<</Type/Catalog/Pages 2 0 R>>",
        b"<</Type/Pages/Kids[3 0 R]/Count 1>>",
        b"<</Type/Page/Parent 2 0 R/MediaBox[0 0 595 842]/Resources<<>>/Contents 4 0 R>>",
        b"<</Length %d>>\nstream\n%s\nendstream" % (len(content), content),
    ]
    pdf, table = b"%PDF-1.7\n", b"xref\n0 5\n0000000000 65535 f \n"
    for number, each in enumerate(objects, 1):
        table += b"%010d 00000 n \n" % len(pdf)
        pdf += b"%d 0 obj\n%s\nendobj\n" % (number, each)
    return pdf + table + b"trailer\n<</Size 5/Root 1 0 R>>\nstartxref\n%d\n%%%%EOF\n" % len(pdf)
