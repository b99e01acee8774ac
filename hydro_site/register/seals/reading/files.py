"""A signed file, from the outside in: `.p7m` envelopes, the PDF's own signatures, and the report under them."""

import base64
import hashlib
import io
import re
from contextlib import suppress
from typing import Any

from asn1crypto import cms
from pyhanko.pdf_utils.reader import PdfFileReader
from pyhanko.sign.validation.status import SignatureCoverageLevel
from pypdf import PdfReader

from hydro_site.register.seals.reading import (
    Finding,
    Question,
    Signer,
    Unreadable,
    case_digest,
    has_signature_traces,
    may_be_signed,
)
from hydro_site.register.seals.reading.pages import look_of, only_signatures_added
from hydro_site.register.seals.reading.signers import signer_of

__all__ = ["MOST_SIGNERS", "examine"]

MOST_SIGNERS = 20
_SIGNED_DATA = bytes.fromhex("06092a864886f70d010702")
_DETACHED = ("/ETSI.CAdES.detached", "/adbe.pkcs7.detached")


def examine(content: bytes, question: Question) -> Finding:
    try:
        return _examine(content, question)
    except Unreadable as error:
        return {"signers": [], "problem": str(error)}
    except MemoryError:
        return {"signers": [], "problem": "too_heavy"}
    except Exception:  # A damaged file can fail anywhere in the parsers, with any error.
        return {"signers": [], "problem": "damaged"}


def _examine(content: bytes, question: Question) -> Finding:
    signers: list[Signer] = []
    while (signed := _envelope(content)) is not None:
        inner = _octets(signed["encap_content_info"]["content"])
        if inner is None:
            raise Unreadable("detached")
        if not (isinstance(inner, bytes) and signed["signer_infos"]):
            raise Unreadable("damaged")
        _limit(len(signers) + len(signed["signer_infos"]))
        content = inner
        signers = [signer_of(signed, info, content, "CAdES", question) for info in signed["signer_infos"]] + signers
    if b"%PDF-" not in content[:1024]:
        if not signers:
            raise Unreadable("damaged")
        return {"signers": signers, "report": "no_case"}
    if may_be_signed(content):
        signers = _pdf_signers(content, question) + signers
    if not signers:
        return {"signers": []}
    return _with_report(signers, content, question)


def _octets(string: Any) -> Any:
    """Tools that stream write the document in small pieces, which asn1crypto joins in quadratic time."""
    if getattr(string, "method", 0) != 1:
        return string.native
    raw, at, pieces = string.contents, 0, []
    while raw[at : at + 1] == b"\x04" and raw[at + 1] != 0x80:
        size, at = raw[at + 1], at + 2
        if size > 0x80:
            size, at = int.from_bytes(raw[at : at + size - 0x80]), at + size - 0x80
        pieces.append(raw[at : at + size])
        at += size
    return b"".join(pieces) if at == len(raw) else string.native


def _limit(signers: int) -> None:
    if signers > MOST_SIGNERS:
        raise Unreadable("too_many")


def _envelope(content: bytes) -> Any:
    """The signed data, from DER, BER, or base64 with or without its header lines. None for anything else."""
    if not _is_envelope(content) and b"%PDF-" not in content[:1024]:
        with suppress(ValueError):
            text = content.decode("utf-16" if content[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig")
            decoded = base64.b64decode("".join(re.sub(r"-----[A-Z0-9 ]{1,40}-----", "", text).split()), validate=True)
            content = decoded
    return cms.ContentInfo.load(content)["content"] if _is_envelope(content) else None


def _is_envelope(content: bytes) -> bool:
    return content[:1] == b"\x30" and _SIGNED_DATA in content[:20]


def _pdf_signers(pdf: bytes, question: Question) -> list[Signer]:
    reader = PdfFileReader(io.BytesIO(pdf), strict=False)
    if reader.encrypted:
        raise Unreadable("encrypted")
    signatures, signers = reader.embedded_regular_signatures, []
    if not reader.embedded_signatures and has_signature_traces(pdf):
        raise Unreadable("damaged")
    _limit(len(signatures))
    for position, signature in enumerate(signatures, 1):
        start, gap, resumes, rest = map(int, signature.byte_range)
        covered = pdf[start:gap] + pdf[resumes : resumes + rest]
        signer = signer_of(signature.signed_data, signature.signer_info, covered, "PAdES", question)
        if not signer["claimed_at"] and (claimed := signature.self_reported_timestamp):
            signer["claimed_at"] = claimed.isoformat()
        if signature.sig_object.get("/SubFilter") not in _DETACHED:
            signer["integrity"] = "unchecked"
        elif signer["integrity"] == "intact":
            if not _covers_a_revision(signature, pdf):
                signer["integrity"] = "changed"
            elif pdf[resumes + rest :].strip(b"\r\n \0"):
                is_last = position == len(signatures)
                is_harmless = _only_signed(pdf, resumes + rest, may_draw=not is_last)
                signer["integrity"] = "extended" if is_harmless else "changed"
        if signer["trust"] == "trusted" and signer["integrity"] not in ("intact", "extended"):
            signer["trust"] = "untrusted"
        signers.append(signer)
    return signers


def _covers_a_revision(signature: Any, pdf: bytes) -> bool:
    """All of the file as it then was, but for the signature's own digits."""
    _start, gap, resumes, rest = map(int, signature.byte_range)
    is_plain = resumes + rest <= len(pdf) and re.fullmatch(rb"<[0-9A-Fa-f]*>", pdf[gap:resumes])
    return bool(is_plain) and signature.evaluate_signature_coverage() >= SignatureCoverageLevel.ENTIRE_REVISION


def _only_signed(pdf: bytes, length: int, *, may_draw: bool) -> bool:
    try:
        return only_signatures_added(pdf, length, look_of(pdf), may_draw=may_draw)
    except Exception:  # What cannot be read is not known to be harmless.
        return False


def _with_report(signers: list[Signer], pdf: bytes, question: Question) -> Finding:
    """Anyone can attach the right case to other pages, so only the site's own bytes make it `same`."""
    known = [size for size, digest in question["reports"] if hashlib.sha256(pdf[:size]).hexdigest() == digest]
    if not known:
        cases = _cases_in(pdf)
        if question["case"] in cases:
            return {"signers": signers, "report": "unknown_pages"}
        return {"signers": signers, "report": "other_case" if cases else "no_case"}
    if max(known) == len(pdf):
        return {"signers": signers, "report": "same"}
    if not _only_signed(pdf, max(known), may_draw=any(each["format"] == "PAdES" for each in signers)):
        return {"signers": signers, "report": "additions"}
    return {"signers": signers, "report": "same", "has_marks": bool(look_of(pdf).marks)}


def _cases_in(pdf: bytes) -> set[str]:
    found: set[str] = set()
    with suppress(Exception):  # Then it carries no case that can be read.
        attachments = PdfReader(io.BytesIO(pdf)).attachments
        for name in attachments:
            if name.startswith("portata-case"):
                found.update(map(case_digest, attachments[name]))
    return found
