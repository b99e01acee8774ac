"""Files sent with a submission. They are stored as they came and handed back as downloads, never shown or opened."""

import re
from collections.abc import Sequence
from pathlib import PurePosixPath
from typing import Any

from django.core.files import File
from django.utils.translation import gettext as _

from hydro_site.cases.registry import Json
from hydro_site.intake.fields import quoted
from hydro_site.register.frozen import file_sha256
from hydro_site.register.workflow import Refusal

MAX_COUNT = 10
MAX_MEGABYTES = 20
SUFFIXES = ("pdf", "p7m", "jpg", "jpeg", "png", "webp", "xlsx", "ods", "csv", "docx", "odt", "txt", "dxf", "dwg", "zip")


def name_of(file: "File[Any]") -> str:
    """A name that is safe in a header, in an archive and on any desktop."""
    printable = "".join(letter if letter.isprintable() else " " for letter in file.name or "")
    path = PurePosixPath(re.sub(r'[\\/:*?"<>|]', "_", printable).strip())
    return path.stem[:100] + path.suffix[:10]


def new_among(files: Sequence["File[Any]"], kept: Sequence[Json]) -> list["File[Any]"]:
    """The files that are not attached already. Raises `Refusal` for one that cannot be accepted."""
    seen, new = {entry["sha256"] for entry in kept}, []
    for file in files:
        _check(file)
        if (digest := file_sha256(file)) not in seen:
            seen.add(digest)
            new.append(file)
        if len(seen) > MAX_COUNT:
            raise Refusal(_("At most %(limit)s attachments are accepted.") % {"limit": MAX_COUNT}, "attachments")
    return new


def _check(file: "File[Any]") -> None:
    words = {"name": quoted(name_of(file)), "megabytes": MAX_MEGABYTES, "types": ", ".join(SUFFIXES)}
    if PurePosixPath(name_of(file)).suffix.lower()[1:] not in SUFFIXES:
        raise Refusal(_("“%(name)s” is not of an accepted type: %(types)s.") % words, "attachments")
    if not 0 < file.size <= MAX_MEGABYTES * 2**20:
        raise Refusal(_("“%(name)s” is empty, or over %(megabytes)s MB.") % words, "attachments")
