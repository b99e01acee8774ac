import base64
import io

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from PIL import Image

from hydro_site.intake.fields import InputError
from hydro_site.intake.pictures import MAX_MEGABYTES, data_uri, tidy_picture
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
