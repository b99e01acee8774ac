"""Reading a signed attachment. It runs as a process of its own, from `child.py`, and knows nothing of Django."""

import hashlib
import json
from typing import Literal, NotRequired, TypedDict

__all__ = ["Finding", "Integrity", "Question", "Signer", "Unreadable", "case_digest"]

Integrity = Literal["intact", "extended", "changed", "broken", "unchecked"]
"""`extended`: only signatures or their proofs were added later. `changed`: anything else was."""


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


def case_digest(case_file: bytes) -> str:
    """Alike for a frozen case and for the one in a report, in any language."""
    case = json.loads(case_file, parse_int=float)
    content = json.dumps([case["kind"], case["input"], case["result"]], sort_keys=True)
    return hashlib.sha256(content.encode()).hexdigest()
