"""Who made a CMS signature, whether it holds, and whether its certificate leads to a trusted root."""

import asyncio
import hashlib
from datetime import datetime
from typing import Any, Literal

from asn1crypto import cms, pem, x509
from pyhanko.sign.general import extract_certificate_info
from pyhanko.sign.validation.generic_cms import extract_self_reported_ts, validate_sig_integrity
from pyhanko_certvalidator import CertificateValidator, ValidationContext

from hydro_site.register.seals.reading import Integrity, Question, Signer

__all__ = ["signer_of"]

# With MD5 or SHA-1, two documents can share one signature.
_SOUND_DIGESTS = {"sha224", "sha256", "sha384", "sha512", "sha3_256", "sha3_384", "sha3_512"}


def signer_of(signed: Any, info: Any, content: bytes, kind: Literal["PAdES", "CAdES"], question: Question) -> Signer:
    """`info` is one of the signers in `signed`, and `content` what it is said to sign."""
    # pyHanko takes one signer at a time.
    alone = cms.SignedData({"certificates": signed["certificates"], "signer_infos": [info]})
    certificates, moment = extract_certificate_info(alone), datetime.fromisoformat(question["received_at"])
    own, claimed = certificates.signer_cert, extract_self_reported_ts(info)
    integrity = _integrity(info, own, content)
    is_trusted = integrity == "intact" and _is_trusted(own, certificates.other_certs, question["roots"], moment)
    return Signer(
        name=_name(own.subject),
        identifier=_text(own.subject.native.get("serial_number", "")),
        issuer=_name(own.issuer),
        fingerprint=own.sha256.hex(),
        format=kind,
        claimed_at=claimed.isoformat() if isinstance(claimed, datetime) else "",
        integrity=integrity,
        trust="trusted" if is_trusted else "untrusted" if question["roots"] else "no_roots",
        is_out_of_date=not own.not_valid_before <= moment <= own.not_valid_after,
    )


def _text(value: Any) -> str:
    return "".join(filter(str.isprintable, ", ".join(value) if isinstance(value, list) else str(value)))[:150]


def _name(name: Any) -> str:
    return _text(name.native.get("common_name") or name.human_friendly)


def _integrity(info: Any, certificate: Any, content: bytes) -> Integrity:
    if (algorithm := info["digest_algorithm"]["algorithm"].native) not in _SOUND_DIGESTS:
        return "unchecked"
    try:
        holds = all(validate_sig_integrity(info, certificate, "data", hashlib.new(algorithm, content).digest()))
    except Exception:  # An unknown algorithm, or attributes that make no sense.
        return "unchecked"
    return "intact" if holds else "broken"


def _is_trusted(certificate: Any, others: Any, roots: str, moment: datetime) -> bool:
    """Against these roots alone, never the system's, and with nothing fetched: so revocation is not checked."""
    if not roots:
        return False
    usage = certificate.key_usage_value
    if usage is not None and not usage.native & {"non_repudiation", "digital_signature"}:
        return False
    anchors = [x509.Certificate.load(der) for *_, der in pem.unarmor(roots.encode(), multiple=True)]
    context = ValidationContext(trust_roots=anchors, moment=moment, allow_fetching=False, revocation_mode="none")
    try:
        asyncio.run(CertificateValidator(certificate, others, context).async_validate_path())
    except Exception:  # Whatever stops the validation, the path is not proved.
        return False
    return True
