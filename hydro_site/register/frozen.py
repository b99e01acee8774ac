"""The files of a revision, in Django's storage. Each is written once, before the database names it."""

import hashlib
import json
import os
import secrets
from collections.abc import Iterator
from contextlib import suppress
from datetime import date
from pathlib import Path
from typing import Any

from django.core.files import File
from django.core.files.storage import FileSystemStorage, default_storage

from hydro_site.cases.calculation import Calculation
from hydro_site.cases.registry import Json, calculators
from hydro_site.findings import Check
from hydro_site.operations.storage import StoreAway, reading_store, using_store
from hydro_site.register.models import Damaged as Damaged
from hydro_site.register.models import Revision

FOLDER = "register"
FORMAT_VERSION = 1


def sha256(content: str | bytes) -> str:
    return hashlib.sha256(content.encode() if isinstance(content, str) else content).hexdigest()


def file_sha256(file: "File[Any]") -> str:
    digest = hashlib.sha256()
    for chunk in file.chunks():
        digest.update(chunk)
    return digest.hexdigest()


class Folder:
    """A new folder under a random name, so that what a killed process leaves behind is in nobody's way."""

    def __init__(self) -> None:
        name = secrets.token_hex(16)
        self.path = f"{FOLDER}/{name[:2]}/{name[2:]}"
        self.written: list[str] = []

    def add(self, stored_name: str, name: str, content: "File[Any]") -> Json:
        """Store a file, and return its entry for the manifest."""
        self.written.append(f"{self.path}/{stored_name}")
        # Wrapped again, so that the storage copies an upload's temporary file instead of moving it away.
        with using_store():
            path = default_storage.save(self.written[-1], File(content))
        _flush(path)
        return {"name": name, "size": content.size, "sha256": file_sha256(content), "path": path}

    def discard(self) -> None:
        for path in self.written:
            with suppress(OSError), using_store():
                default_storage.delete(path)


def _flush(path: str) -> None:
    """A power cut must not leave the database naming a file that never reached the disk, nor did its new folders."""
    if isinstance(default_storage, FileSystemStorage):
        file = Path(default_storage.path(path))
        for each in (file, *file.parents[: path.count("/") + 1]):
            descriptor = os.open(each, os.O_RDONLY)
            try:
                os.fsync(descriptor)
            finally:
                os.close(descriptor)


def entries(record: Json) -> list[Json]:
    return [record["case"], record["report"], *record["attachments"]]


def chunks(entry: Json) -> Iterator[bytes]:
    """A file's content. Raises `Damaged`, at the latest in place of ending, or `StoreAway`."""
    digest = hashlib.sha256()
    try:
        with reading_store(), default_storage.open(entry["path"]) as file:
            for chunk in file.chunks():
                digest.update(chunk)
                yield chunk
    except StoreAway:
        raise
    except OSError as error:
        raise Damaged(entry["path"]) from error
    if digest.hexdigest() != entry["sha256"]:
        raise Damaged(entry["path"])


def read(entry: Json) -> bytes:
    return b"".join(chunks(entry))


def case_file(calculation: Calculation) -> bytes:
    """A case file that keeps its checks as codes and values, so that it can be shown again in either language."""
    content = {
        "format_version": FORMAT_VERSION,
        "kind": calculation.calculator.kind,
        "method_version": calculation.method_version,
        "input": calculation.input,
        "result": calculation.result,
        "checks": calculation.stored_checks(),
    }
    return json.dumps(content, ensure_ascii=False, allow_nan=False, sort_keys=True).encode()


def calculation_of(revision: Revision) -> Calculation:
    """What was computed then; nothing is calculated again. Raises `Damaged`."""
    case = json.loads(read(revision.record["case"]))
    checks = [Check(**stored) for stored in case["checks"]]
    day = date.fromisoformat(revision.record["calculated_on"])
    return Calculation(calculators()[case["kind"]], case["input"], case["result"], checks, case["method_version"], day)
