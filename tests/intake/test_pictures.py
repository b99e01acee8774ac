import base64
import io
import struct
import subprocess
import sys
import zlib

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from PIL import Image, ImageChops

from hydro_site.intake.fields import InputError
from hydro_site.intake.pictures import MAX_MEGABYTES, data_uri, tidy_picture
from tests.servers import ROOT
from tests.support import picture

ORIENTATION, CAMERA_MAKE = 0x0112, 0x010F


def sideways_photo(size):
    exif = Image.Exif()
    exif.update({ORIENTATION: 6, CAMERA_MAKE: "Secret"})
    return picture(size, exif=exif, comment="Secret")


@pytest.mark.parametrize(("size", "upright"), [((400, 200), (50, 100)), ((40, 20), (20, 40))])
@pytest.mark.parametrize("as_upload", [True, False])
def test_a_photo_is_turned_upright_scaled_down_and_stripped(size, upright, as_upload):
    photo = sideways_photo(size)
    uri = tidy_picture(SimpleUploadedFile("a.jpg", photo) if as_upload else data_uri(photo, "image/jpeg"), 100)
    content = base64.b64decode(uri.partition(",")[2])
    assert Image.open(io.BytesIO(content)).size == upright
    assert b"Secret" not in content
    assert tidy_picture(uri, 100) == uri


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        (SimpleUploadedFile("a.svg", b"<svg/>"), "danneggiato"),
        (SimpleUploadedFile("a.jpg", picture() + bytes(MAX_MEGABYTES * 2**20)), "supera"),
        ("file:///picture.jpg", "danneggiato"),
        ("data:image/png;base64,@@", "danneggiato"),
        (7, "danneggiato"),
    ],
)
def test_anything_else_is_refused(source, cause):
    with pytest.raises(InputError, match=cause):
        tidy_picture(source, 100)


def opened(uri):
    return Image.open(io.BytesIO(base64.b64decode(uri.partition(",")[2])))


@pytest.mark.parametrize("side", [50, 150, 900])
@pytest.mark.parametrize("as_upload", [True, False])
def test_a_16_bit_grey_png_keeps_its_greys(side, as_upload):
    Image.new("I;16", (side, side), 100 * 257).save(buffer := io.BytesIO(), "PNG")
    source = SimpleUploadedFile("a.png", buffer.getvalue()) if as_upload else data_uri(buffer.getvalue(), "image/png")
    assert opened(tidy_picture(source, 100)).convert("L").getextrema() == (100, 100)


@pytest.mark.parametrize(
    ("mode", "colour", "options"),
    [("RGBA", (0, 0, 0, 0), {}), ("P", 0, {"transparency": 0}), ("I;16", 300, {"transparency": 300})],
)
def test_what_is_transparent_becomes_white(mode, colour, options):
    Image.new(mode, (1001, 3003), colour).save(buffer := io.BytesIO(), "PNG", **options)
    tidied = opened(tidy_picture(data_uri(buffer.getvalue(), "image/png"), 99))
    assert (tidied.size, tidied.convert("L").getextrema()) == ((33, 99), (255, 255))


def test_a_scaled_picture_is_the_same_picture():
    original = Image.radial_gradient("L").resize((3001, 2003)).convert("RGB")
    original.save(buffer := io.BytesIO(), "PNG", compress_level=1)
    tidied = opened(tidy_picture(SimpleUploadedFile("a.png", buffer.getvalue()), 300))
    assert ImageChops.difference(tidied, original.resize((300, 200))).convert("L").getextrema()[1] <= 2


def blank_png(width, height):
    """With an alpha channel, and written row by row so that the test itself needs no memory."""

    def chunk(kind, body):
        return struct.pack(">I", len(body)) + kind + body + struct.pack(">I", zlib.crc32(kind + body))

    packer = zlib.compressobj(1)
    rows = b"".join(packer.compress(bytes(1 + 4 * width)) for _ in range(height)) + packer.flush()
    header = struct.pack(">IIBBBBB", width, height, 8, 6, 0, 0, 0)
    return b"\x89PNG\r\n\x1a\n" + chunk(b"IHDR", header) + chunk(b"IDAT", rows) + chunk(b"IEND", b"")


UPLOAD = """
import re, sys, django
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
django.setup()
from django.core.files.base import ContentFile
from hydro_site.intake.pictures import tidy_picture
content = sys.stdin.buffer.read()
with ThreadPoolExecutor() as pool:
    uploads = [pool.submit(tidy_picture, ContentFile(content, "a"), 2000) for _ in range(2)]
print(re.search(r"VmHWM:\\s*(\\d+)", Path("/proc/self/status").read_text())[1], uploads[1].exception() or "accepted")
"""


@pytest.mark.parametrize(
    ("make", "outcome"),
    [
        pytest.param(lambda: blank_png(12000, 9000), "45 megapixel", id="png-108"),
        pytest.param(lambda: blank_png(6700, 6700), "accepted", id="png-45"),
        pytest.param(lambda: blank_png(40_000_000, 1), "30000 pixel", id="png-thin"),
        pytest.param(lambda: picture((12000, 9000)), "accepted", id="jpeg-108"),
        pytest.param(lambda: picture((7900, 7900)), "accepted", id="jpeg-62"),
        pytest.param(lambda: picture((5000, 5000), progressive=True, subsampling=0), "accepted", id="progressive-25"),
        pytest.param(lambda: picture((7000, 7000), progressive=True, subsampling=0), "25 mega", id="progressive-49"),
        pytest.param(lambda: picture((4032, 3024), "WEBP", method=0), "accepted", id="webp-12"),
        pytest.param(lambda: picture((5000, 5000), "WEBP", method=0), "13 megapixel", id="webp-25"),
    ],
)
def test_two_large_pictures_at_once_take_under_400_mb_or_are_refused(make, outcome):
    run = subprocess.run([sys.executable, "-c", UPLOAD], cwd=ROOT, input=make(), capture_output=True, check=True)
    kilobytes, said = run.stdout.decode().split(maxsplit=1)
    assert int(kilobytes) < 350_000, "the rest of the 400 MB is for what a web process has loaded besides"
    assert outcome in said
