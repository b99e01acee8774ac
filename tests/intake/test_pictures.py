import base64
import io

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from PIL import Image, ImageChops

from hydro_site.intake.fields import InputError
from hydro_site.intake.pictures import MAX_MEGABYTES, data_uri, tidy_picture
from tests.support import blank_png, picture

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


@pytest.mark.parametrize(
    ("make", "limit"),
    [
        pytest.param(lambda: blank_png(12000, 9000), "45 megapixel", id="png-108"),
        pytest.param(lambda: blank_png(30_001, 1), "30000 pixel", id="png-thin"),
        pytest.param(lambda: picture((5100, 5100), progressive=True), "25 mega", id="progressive-26"),
        pytest.param(lambda: picture((3700, 3700), "WEBP", method=0), "13 megapixel", id="webp-14"),
    ],
)
def test_a_picture_that_would_take_too_much_memory_is_refused(make, limit):
    with pytest.raises(InputError, match=limit):
        tidy_picture(SimpleUploadedFile("a", make()), 2000)
