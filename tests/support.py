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
