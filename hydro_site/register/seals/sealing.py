"""Putting the office's seal on a PDF."""

import logging
import time
from typing import TypedDict

from django.conf import settings
from django.utils.translation import gettext as _

from hydro_site.register.accounts.models import Office
from hydro_site.register.seals import keys
from hydro_site.register.seals.keys import CannotSeal as CannotSeal
from hydro_site.register.seals.models import SealKey

__all__ = ["CannotSeal", "Seal", "seal", "seal_and_describe"]

_PAUSE_SECONDS = 60
_failed_at: dict[str, float] = {}
logger = logging.getLogger(__name__)


class Seal(TypedDict):
    """What a manifest says of its report's seal."""

    certificate_sha256: str
    is_self_issued: bool
    is_time_stamped: bool


def seal(pdf: bytes, office: Office, reason: str) -> bytes:
    """The PDF with the office's PAdES seal. Raises `CannotSeal`: it never comes back unsealed."""
    return seal_and_describe(pdf, office, reason)[0]


def seal_and_describe(pdf: bytes, office: Office, reason: str) -> tuple[bytes, Seal]:
    """A time-stamp authority that fails does not stop the office: the seal goes without its stamp, and says so."""
    key = keys.current(office)
    private, url, stamped = keys.opened(key), settings.TIME_STAMP_URL, None
    # After a failure it is left alone for a while, or each document in a queue would wait for it in turn.
    if url and time.monotonic() - _failed_at.get(url, -_PAUSE_SECONDS) >= _PAUSE_SECONDS:
        stamped = _sealed(pdf, key, private, reason, url)
        if not stamped:
            _failed_at[url] = time.monotonic()
            logger.error("The time-stamp authority gave no stamp. Check PORTATA_TIME_STAMP_URL.")
    if not (sealed := stamped or _sealed(pdf, key, private, reason, "")):
        raise CannotSeal(_("The office's seal could not be put on the document. Tell the office."))
    return sealed, Seal(
        certificate_sha256=key.fingerprint, is_self_issued=key.is_self_issued, is_time_stamped=bool(stamped)
    )


def _sealed(pdf: bytes, key: SealKey, private: bytes, reason: str, url: str) -> bytes | None:
    """It is read back, since a frozen file whose seal does not hold could never be put right."""
    from hydro_site.register.seals import pades

    try:
        sealed = pades.sign(pdf, private, key.certificates, str(reason), url)
    except Exception as error:  # The authority's answer can fail anywhere in the parser, with any error.
        logger.error("A seal failed with %s.", type(error).__name__)
        return None
    found = pades.read(sealed)
    return sealed if found and found.fingerprint == key.fingerprint else None
