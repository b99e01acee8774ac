"""The signatures on a revision's attachments. Each file is examined once, in a confined process."""

import json
import logging
import signal
import subprocess
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from django.conf import settings
from django.db import DatabaseError, transaction

from hydro_site import __version__
from hydro_site.cases.registry import Json
from hydro_site.confined import run_confined
from hydro_site.operations.storage import StoreAway
from hydro_site.register import frozen
from hydro_site.register.models import Revision
from hydro_site.register.seals.models import Examination
from hydro_site.register.seals.reading import Finding, Question, case_digest, child, may_be_signed

__all__ = ["Signed", "roots", "signed_attachments"]

logger = logging.getLogger(__name__)


class Signed(NamedTuple):
    position: int
    name: str
    finding: Finding


def roots() -> str:
    """The certificates of PORTATA_SIGNER_ROOTS, in PEM. If they cannot be read, nobody is trusted."""
    if not settings.SIGNER_ROOTS:
        return ""
    from cryptography.hazmat.primitives.serialization import Encoding
    from cryptography.x509 import load_pem_x509_certificates

    try:
        found = load_pem_x509_certificates(Path(settings.SIGNER_ROOTS).read_bytes())
    except (OSError, ValueError):
        logger.error("PORTATA_SIGNER_ROOTS is not a readable file of certificates in PEM, so no signer is trusted.")
        return ""
    return b"".join(each.public_bytes(Encoding.PEM) for each in found).decode()


def signed_attachments(revision: Revision) -> list[Signed]:
    """Those that have a signature, or seem to and cannot be read."""
    attached = enumerate(revision.record["attachments"], 1)
    candidates = [(at, entry) for at, entry in attached if entry["name"].lower().endswith((".pdf", ".p7m"))]
    if not candidates:
        return []
    trusted, reports = roots(), _reports(revision)
    found = [Signed(at, entry["name"], _finding(revision, entry, trusted, reports)) for at, entry in candidates]
    return [each for each in found if each.finding["signers"] or "problem" in each.finding]


def _reports(revision: Revision) -> list[tuple[int, str]]:
    """Every PDF of this very case: those downloaded before it was submitted, and the frozen ones."""
    found = set()
    for earlier in revision.submission.revisions.filter(number__lte=revision.number):
        with suppress(frozen.Damaged):
            if (record := earlier.record)["case"]["sha256"] == revision.record["case"]["sha256"]:
                found |= {(one["size"], one["sha256"]) for one in [record["report"], *record.get("given_reports", [])]}
    return sorted(found)


def _finding(revision: Revision, entry: Json, trusted: str, reports: list[tuple[int, str]]) -> Finding:
    key = frozen.sha256(json.dumps([__version__, revision.digest, entry["sha256"], trusted, reports]))
    if kept := Examination.objects.filter(key=key).first():
        return kept.found
    try:
        content = frozen.read(entry)
        found: Finding | None = {"signers": []}
        if entry["name"].lower().endswith(".p7m") or may_be_signed(content) or _may_be_an_envelope(content):
            case = case_digest(frozen.read(revision.record["case"]))
            at = revision.record["submitted_at"]
            found = _examined(content, Question(reports=reports, case=case, roots=trusted, received_at=at))
    except (frozen.Damaged, StoreAway):
        found = None
    if found is None:
        return {"signers": [], "problem": "not_now"}
    if entry["name"].lower().endswith(".p7m") and not found["signers"]:
        found.setdefault("problem", "damaged")
    with suppress(DatabaseError), transaction.atomic():
        Examination.objects.create(key=key, found=found)
    return found


def _may_be_an_envelope(content: bytes) -> bool:
    """People take `.p7m` off a name to open the file."""
    return content.startswith((b"\x30\x80", b"\x30\x82", b"\x30\x83", b"\x30\x84", b"MI", b"-----BEGIN"))


def _examined(content: bytes, question: Question) -> Finding | None:
    """None if the fault may be the server's, so that it is tried again."""
    try:
        run = run_confined(Path(child.__file__), json.dumps(question).encode() + b"\n" + content)
    except (subprocess.TimeoutExpired, OSError):
        return None
    if run.returncode == -signal.SIGPROF:
        return {"signers": [], "problem": "too_heavy"}
    return None if run.returncode else json.loads(run.stdout)
