"""Photos and logos. They are kept inside the case as data URIs, so a case file or a report restores them too."""

import base64
import binascii
import io
import re
from collections.abc import Mapping
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.core.files import File
from django.utils.datastructures import MultiValueDict
from django.utils.translation import gettext as _
from PIL import Image, ImageOps

from hydro_site.intake.fields import CaseField, InputError, is_blank, quoted

MAX_MEGABYTES = 20
MAX_MEGAPIXELS = 110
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


def tidy_picture(source: object, longest_side: int) -> str:
    """An upload or a data URI, turned upright, scaled down and without metadata. Raises `InputError`."""
    content = _content(source)
    words = {"name": quoted(getattr(source, "name", "…")), "megabytes": MAX_MEGABYTES, "megapixels": MAX_MEGAPIXELS}
    too_large = _("The picture “%(name)s” is over %(megabytes)s MB or %(megapixels)s megapixels.") % words
    if len(content) > MAX_MEGABYTES * 2**20:
        raise InputError(too_large)
    try:
        image = Image.open(io.BytesIO(content), formats=["JPEG", "PNG", "WEBP"])
        if image.width * image.height > MAX_MEGAPIXELS * 1e6:
            raise InputError(too_large)
        fits = max(image.size) <= longest_side
        image.thumbnail((longest_side, longest_side))
        image.load()
        # A picture that was tidied before passes unchanged: encoding it at every edit would wear it down.
        if fits and isinstance(source, str) and image.format != "WEBP" and image.info.keys() <= _HARMLESS:
            return data_uri(content, Image.MIME[image.format or ""])
        return _encode(ImageOps.exif_transpose(image), lossless=image.format == "PNG")
    except Image.DecompressionBombError:
        raise InputError(too_large) from None
    except (OSError, ValueError, SyntaxError, TypeError):
        raise InputError(_("“%(name)s” is damaged, or is not a JPEG, PNG or WebP picture.") % words) from None


def _encode(image: Image.Image, lossless: bool) -> str:
    flat = Image.new("RGB", image.size, "white")
    layer = image.convert("RGBA")
    flat.paste(layer, mask=layer)
    if lossless:
        flat.save(buffer := io.BytesIO(), "PNG")
        if buffer.tell() < 400_000:
            return data_uri(buffer.getvalue(), "image/png")
    flat.save(buffer := io.BytesIO(), "JPEG", quality=80)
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
