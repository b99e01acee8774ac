"""Photos and logos. They are kept inside the case as data URIs, so a case file or a report restores them too."""

import base64
import binascii
import io
import math
import re
import threading
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
from django import forms
from django.core.exceptions import ValidationError
from django.core.files import File
from django.utils.datastructures import MultiValueDict
from django.utils.translation import gettext as _
from PIL import ExifTags, Image, ImageOps

from hydro_site.intake.fields import CaseField, InputError, is_blank, quoted

MAX_MEGABYTES = 20
MAX_MEGAPIXELS = 110
MAX_SIDE = 30_000
_PNG = b"\x89PNG\r\n\x1a\n"
_DEEP_GREY = ("I", "I;16")
# The threads of a web process share its memory.
_ONE_AT_A_TIME = threading.Lock()
_DATA_URI = r"^data:image/(?:jpeg|png|webp);base64,"
_HARMLESS = {"jfif", "jfif_version", "jfif_unit", "jfif_density"}


def data_uri(content: bytes, media_type: str) -> str:
    return f"data:{media_type};base64,{base64.b64encode(content).decode()}"


def _content(source: object) -> bytes:
    if isinstance(source, File):
        source.seek(0)
        return source.read(MAX_MEGABYTES * 2**20 + 1)
    if isinstance(source, str) and (prefix := re.match(_DATA_URI, source)):
        try:
            return base64.b64decode(source[prefix.end() :], validate=True)
        except (binascii.Error, ValueError):
            pass
    return b""


def _is_read_in_one_pass(jpeg: bytes) -> bool:
    """Only a baseline JPEG whose first scan has every colour can be scaled down without holding all of it."""
    at, colours = 2, 0
    while at + 10 <= len(jpeg) and jpeg[at] == 0xFF:
        marker = jpeg[at + 1]
        if marker == 0xDA:
            return jpeg[at + 4] == colours
        if marker in (0xC0, 0xC1):
            colours = jpeg[at + 9]
        at += 1 if marker == 0xFF else 2 + int.from_bytes(jpeg[at + 2 : at + 4])
    return False


def _megapixels_allowed(content: bytes) -> int:
    """As many as its decoder can hold in about 200 MB."""
    if content.startswith(_PNG):
        is_animated = b"acTL" in content[: content.find(b"IDAT")]
        return 13 if is_animated else 45
    if content.startswith(b"\xff\xd8"):
        return MAX_MEGAPIXELS if _is_read_in_one_pass(content) else 25
    return 13


def tidy_picture(source: object, longest_side: int) -> str:
    """An upload or a data URI, turned upright, scaled down and without metadata. Raises `InputError`."""
    content = _content(source)
    megapixels = _megapixels_allowed(content)
    words = {"name": quoted(getattr(source, "name", "…")), "megabytes": MAX_MEGABYTES, "megapixels": megapixels}
    too_large = _("The picture “%(name)s” is over %(megabytes)s MB or %(megapixels)s megapixels.") % words

    def check(width: int, height: int) -> None:
        if width * height > megapixels * 1e6:
            raise InputError(too_large)
        if max(width, height) > MAX_SIDE:
            message = _("The picture “%(name)s” is over %(pixels)s pixels wide or high.")
            raise InputError(message % {**words, "pixels": MAX_SIDE})

    if len(content) > MAX_MEGABYTES * 2**20:
        raise InputError(too_large)
    if content.startswith(_PNG) and content[12:16] == b"IHDR":
        # Merely opening an animated PNG fills a canvas.
        check(int.from_bytes(content[16:20]), int.from_bytes(content[20:24]))
    try:
        with _ONE_AT_A_TIME:
            return _tidy(content, longest_side, check, was_stored=isinstance(source, str))
    except Image.DecompressionBombError:
        raise InputError(too_large) from None
    except (OSError, ValueError, SyntaxError, TypeError):
        raise InputError(_("“%(name)s” is damaged, or is not a JPEG, PNG or WebP picture.") % words) from None


def _tidy(content: bytes, longest_side: int, check: Callable[[int, int], None], was_stored: bool) -> str:
    image = Image.open(io.BytesIO(content), formats=["JPEG", "PNG", "WEBP"])
    check(*image.size)
    scale = min(1, longest_side / max(image.size))
    size = max(1, round(image.width * scale)), max(1, round(image.height * scale))
    image.draft(None, size)
    image.load()
    # A picture that was tidied before passes unchanged: encoding it at every edit would wear it down.
    is_plain = image.format != "WEBP" and image.mode not in _DEEP_GREY and image.info.keys() <= _HARMLESS
    if scale == 1 and was_stored and is_plain:
        return data_uri(content, Image.MIME[image.format or ""])
    exif, lossless = image.getexif(), image.format == "PNG"
    small = _narrowed(image, size[0])
    del image  # Its memory is needed for what follows.
    small = small.resize(size, Image.Resampling.BICUBIC)
    small.getexif()[ExifTags.Base.Orientation] = exif.get(ExifTags.Base.Orientation, 1)
    return _encode(ImageOps.exif_transpose(small), lossless)


def _narrowed(image: Image.Image, width: int) -> Image.Image:
    """On white, `width` wide and less tall. It goes strip by strip: converting the whole would double its memory."""
    step = max(1, round(image.width / width / 2))
    narrow = Image.new("RGB", (width, math.ceil(image.height / step)))
    rows = step * max(1, 1_000_000 // (image.width * step))
    for top in range(0, image.height, rows):
        strip = _on_white(image.crop((0, top, image.width, min(top + rows, image.height)))).reduce((1, step))
        narrow.paste(strip.resize((width, strip.height), Image.Resampling.BICUBIC), (0, top // step))
    return narrow


def _on_white(image: Image.Image) -> Image.Image:
    if image.mode in _DEEP_GREY:
        # Pillow's own conversion clips 16 bits to 8 instead of scaling them.
        levels = np.asarray(image)
        greys = np.where(levels == image.info.get("transparency", -1), 255, levels >> 8)
        return Image.fromarray(greys.astype(np.uint8)).convert("RGB")
    if not image.has_transparency_data:
        return image.convert("RGB")
    flat, layer = Image.new("RGB", image.size, "white"), image.convert("RGBA")
    flat.paste(layer, mask=layer)
    return flat


def _encode(image: Image.Image, lossless: bool) -> str:
    if lossless:
        image.save(buffer := io.BytesIO(), "PNG")
        if buffer.tell() < 400_000:
            return data_uri(buffer.getvalue(), "image/png")
    image.save(buffer := io.BytesIO(), "JPEG", quality=80)
    return data_uri(buffer.getvalue(), "image/jpeg")


class _PictureInput(forms.Widget):
    """Pictures already accepted travel in hidden inputs, so an error elsewhere in the form does not lose them."""

    template_name = "intake/pictures.html"
    needs_multipart_form = True

    def value_from_datadict(self, data: Mapping[str, Any], files: Any, name: str) -> Any:
        if not isinstance(data, MultiValueDict):
            return data.get(name)
        removed = data.getlist(f"{name}.remove")
        kept = [uri for number, uri in enumerate(data.getlist(name)) if str(number) not in removed]
        added = files.getlist(f"{name}.add") if files else []
        return kept + added if self.attrs["max_count"] > 1 else added or kept

    def format_value(self, value: Any) -> Any:
        return [{"uri": uri, "thumbnail": tidy_picture(uri, 160)} for uri in value or []]


class PictureField(CaseField):
    """One picture, or with `max_count` a list of them. `camera` adds a button that opens the phone's camera."""

    in_workbook = False

    def __init__(
        self, label: Any, *, max_count: int = 1, longest_side: int = 1600, camera: bool = False, **kwargs: Any
    ) -> None:
        self.max_count = max_count
        self.longest_side = longest_side
        super().__init__(
            label,
            widget=_PictureInput({"max_count": max_count, "camera": camera, "longest_side": longest_side}),
            **kwargs,
        )

    def _read(self, value: Any) -> tuple[list[str], list[Any]]:
        sources = value if isinstance(value, list) else [] if is_blank(value) else [value]
        pictures, errors = [], []
        if len(sources) > self.max_count:
            errors.append(InputError(_("At most %(limit)s pictures are accepted.") % {"limit": self.max_count}))
        for source in sources[: self.max_count]:
            try:
                pictures.append(tidy_picture(source, self.longest_side))
            except InputError as error:
                errors.append(error)
        return pictures, errors

    def parse(self, value: Any) -> list[str] | str | None:
        pictures, errors = self._read(value)
        if errors:
            raise ValidationError(errors)
        return None if not pictures else pictures if self.max_count > 1 else pictures[0]

    def prepare_value(self, value: Any) -> list[str]:
        return self._read(value)[0]

    def schema(self) -> dict[str, Any]:
        one = {"type": "string", "pattern": _DATA_URI}
        return {"type": "array", "items": one, "maxItems": self.max_count} if self.max_count > 1 else one
