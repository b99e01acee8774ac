"""Making and reading a PAdES seal, with pyHanko. Importing this takes half a second, so callers do it when needed."""

import asyncio
import base64
import hashlib
import io
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from datetime import datetime
from http.client import HTTPConnection, HTTPSConnection
from typing import Any, NamedTuple
from urllib.parse import unquote, urlsplit

from asn1crypto import keys, pem, tsp, x509
from pyhanko.pdf_utils.incremental_writer import IncrementalPdfFileWriter
from pyhanko.pdf_utils.reader import PdfFileReader
from pyhanko.sign import fields, signers, timestamps
from pyhanko.sign.general import extract_certificate_info, extract_signer_info
from pyhanko.sign.validation.generic_cms import validate_sig_integrity
from pyhanko.sign.validation.status import SignatureCoverageLevel
from pyhanko_certvalidator.registry import SimpleCertificateStore

__all__ = ["Found", "read", "sign"]

_TIME_STAMP = "signature_time_stamp_token"
_TIME_STAMP_SECONDS = 5
_TIME_STAMP_BYTES = 16_000
_SIGNATURE_BYTES = 3_000


class Found(NamedTuple):
    """A seal that is sound and covers its whole file."""

    fingerprint: str
    time_stamped_at: datetime | None


class _Authority(timestamps.TimeStamper):
    """Unlike pyHanko's own client, this follows no redirect: the address that was configured is the only one asked."""

    def __init__(self, url: str) -> None:
        super().__init__()
        self.url = urlsplit(url)

    async def async_request_tsa_response(self, req: Any) -> Any:
        url, headers = self.url, {"Content-Type": "application/timestamp-query"}
        if url.username:
            login = unquote(f"{url.username}:{url.password or ''}")
            headers["Authorization"] = f"Basic {base64.b64encode(login.encode()).decode()}"
        connect = HTTPSConnection if url.scheme == "https" else HTTPConnection
        with closing(connect(url.hostname or "", url.port, timeout=_TIME_STAMP_SECONDS)) as connection:
            connection.request("POST", (url.path or "/") + (url.query and f"?{url.query}"), req.dump(), headers)
            response = connection.getresponse()
            if response.status != 200:
                raise ConnectionError(response.status)
            return tsp.TimeStampResp.load(response.read(_TIME_STAMP_BYTES))


def sign(pdf: bytes, private_key: bytes, certificates: str, reason: str, time_stamp_url: str = "") -> bytes:
    """Append an invisible signature, which leaves a PDF/A as it is and lets others sign after it."""
    chain = [x509.Certificate.load(der) for *_, der in pem.unarmor(certificates.encode(), multiple=True)]
    signer = signers.SimpleSigner(
        chain[0], keys.PrivateKeyInfo.load(private_key), SimpleCertificateStore.from_certs(chain[1:])
    )
    about = signers.PdfSignatureMetadata(
        field_name="Sigillo", md_algorithm="sha256", reason=reason, subfilter=fields.SigSeedSubFilter.PADES
    )
    # Left to estimate the room, pyHanko would ask the authority for a second stamp, which may be paid for.
    room = sum(len(each.dump()) for each in chain) + _SIGNATURE_BYTES + (_TIME_STAMP_BYTES if time_stamp_url else 0)
    sealer = signers.PdfSigner(about, signer, timestamper=_Authority(time_stamp_url) if time_stamp_url else None)
    writer = IncrementalPdfFileWriter(io.BytesIO(pdf))
    # The caller's thread may have an event loop of its own.
    with ThreadPoolExecutor(1) as thread:
        return thread.submit(asyncio.run, sealer.async_sign_pdf(writer, bytes_reserved=2 * room)).result().getvalue()


def read(pdf: bytes) -> Found | None:
    """None unless the file has one signature, which is sound, as is its time stamp, and has nothing after it."""
    try:
        (signature,) = PdfFileReader(io.BytesIO(pdf)).embedded_signatures
        info, certificate = signature.signer_info, signature.signer_cert
        is_whole = signature.evaluate_signature_coverage() == SignatureCoverageLevel.ENTIRE_FILE
        if not (is_whole and all(validate_sig_integrity(info, certificate, "data", signature.compute_digest()))):
            return None
        stamps = [each["values"][0] for each in info["unsigned_attrs"] if each["type"].native == _TIME_STAMP]
        return Found(
            certificate.sha256.hex(), _time_of(stamps[0]["content"], info["signature"].native) if stamps else None
        )
    except Exception:  # A damaged PDF can fail anywhere in the parser, with any error.
        return None


def _time_of(token: Any, stamped: bytes) -> datetime:
    content, info = token["encap_content_info"]["content"], extract_signer_info(token)
    digest = hashlib.new(info["digest_algorithm"]["algorithm"].native, bytes(content)).digest()
    imprint = content.parsed["message_imprint"].native
    if imprint["hashed_message"] != hashlib.new(imprint["hash_algorithm"]["algorithm"], stamped).digest():
        raise ValueError("The time stamp is of something else.")
    if not all(validate_sig_integrity(info, extract_certificate_info(token).signer_cert, "tst_info", digest)):
        raise ValueError("The time stamp is not sound.")
    return content.parsed["gen_time"].native
