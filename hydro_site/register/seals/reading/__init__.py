"""Reading a signed attachment. It runs as a process of its own, from `child.py`, and knows nothing of Django."""

import hashlib
import json
import re
from typing import Literal, NotRequired, TypedDict

__all__ = [
    "Finding",
    "Integrity",
    "Question",
    "Signer",
    "Unreadable",
    "case_digest",
    "has_signature_traces",
    "may_be_signed",
]

Integrity = Literal["intact", "extended", "changed", "broken", "unchecked"]
"""`extended`: only signatures or their proofs were added later. `changed`: anything else was."""

_TRACES = re.compile(rb"/(?:ByteRange|Adobe\.PPK|ETSI\.(?:CAdES|RFC3161)|adbe\.(?:pkcs7|x509)|Type\s{0,9}/Sig\b)")
_FIELD = re.compile(rb"/(?:FT\s{0,9}/Sig\b|SigFlags\s{1,9}[13])")


class Question(TypedDict):
    reports: list[tuple[int, str]]
    """The size and SHA-256 of each PDF that the site made of this very case."""
    case: str
    """Its `case_digest`."""
    roots: str
    """The trusted certificates, in PEM."""
    received_at: str


class Signer(TypedDict):
    name: str
    identifier: str
    issuer: str
    fingerprint: str
    format: Literal["PAdES", "CAdES"]
    claimed_at: str
    integrity: Integrity
    trust: Literal["trusted", "untrusted", "no_roots"]
    is_out_of_date: bool
    """The certificate was not in force when the office received the file."""


class Finding(TypedDict):
    """A PDF with no signature has no `signers` and no `problem`."""

    signers: list[Signer]
    problem: NotRequired[str]
    report: NotRequired[Literal["same", "other_case", "additions", "unknown_pages", "no_case"]]
    has_marks: NotRequired[bool]
    """Signatures are drawn on the report's pages."""


class Unreadable(Exception):
    """The argument is the code of the problem."""


def has_signature_traces(pdf: bytes) -> bool:
    """Any one of the names in a signature will do, so that damage to another does not make the file unsigned."""
    return bool(_TRACES.search(pdf))


def may_be_signed(pdf: bytes) -> bool:
    """It has a signature, or a field for one, which may be empty."""
    return has_signature_traces(pdf) or bool(_FIELD.search(pdf))


def case_digest(case_file: bytes) -> str:
    """Alike for a frozen case and for the one in a report, in any language."""
    case = json.loads(case_file, parse_int=float)
    content = json.dumps([case["kind"], case["input"], case["result"]], sort_keys=True)
    return hashlib.sha256(content.encode()).hexdigest()
