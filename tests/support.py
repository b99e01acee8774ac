"""Helpers that tests of every domain share."""

import io
import json
import struct
import zlib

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


def blank_png(width, height):
    """With an alpha channel, and written row by row so that the test itself needs no memory."""

    def chunk(kind, body):
        return struct.pack(">I", len(body)) + kind + body + struct.pack(">I", zlib.crc32(kind + body))

    packer = zlib.compressobj(1)
    rows = b"".join(packer.compress(bytes(1 + 4 * width)) for _ in range(height)) + packer.flush()
    header = struct.pack(">IIBBBBB", width, height, 8, 6, 0, 0, 0)
    return b"\x89PNG\r\n\x1a\n" + chunk(b"IHDR", header) + chunk(b"IDAT", rows) + chunk(b"IEND", b"")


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
