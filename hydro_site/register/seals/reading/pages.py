"""Whether what was appended to a PDF changes what it shows. Signing appends, but so does replacing a page."""

import hashlib
import io
import re
from collections import Counter
from functools import lru_cache
from typing import Any, NamedTuple

from pypdf import PdfReader
from pypdf.generic import StreamObject

__all__ = ["Look", "look_of", "only_signatures_added"]

# What signing tools write, none of which is drawn. The fields of the form are compared where they stand on a page.
_OF_SIGNING = {"/AcroForm", "/DSS", "/Extensions", "/MarkInfo", "/Metadata", "/Perms", "/StructTreeRoot", "/Version"}
_OF_A_SIGNED_PAGE = {"/Annots", "/StructParents", "/Tabs"}
_MOST_COVERED_PT2 = 0.1 * 595 * 842


class _Mark(NamedTuple):
    page: int
    box: tuple[float, ...]
    drawing: str
    is_signed: bool


class Look(NamedTuple):
    """A digest of all that a PDF shows or carries but its signatures, and the signatures that are drawn."""

    digest: str
    marks: frozenset[_Mark]


@lru_cache(maxsize=2)
def look_of(pdf: bytes) -> Look:
    reader = PdfReader(io.BytesIO(pdf))
    root: Any = reader.root_object
    shown = {name: root[name] for name in root if name not in _OF_SIGNING}
    shown["has_xfa"] = "/AcroForm" in root and "/XFA" in root["/AcroForm"]
    digest, marks = _digest(shown), set()
    for number, page in enumerate(reader.pages):
        for widget in filter(_is_signature, _annotations(page)):
            box = tuple(float(each.get_object()) for each in widget["/Rect"])
            if _area(box):
                marks.add(_Mark(number, box, _digest(widget.get("/AP")), "/V" in widget))
    return Look(digest, frozenset(marks))


def only_signatures_added(pdf: bytes, length: int, whole: Look, *, may_draw: bool) -> bool:
    """Of what follows the first `length` bytes. If `may_draw`, signatures may cover up to a tenth of a page."""
    if not pdf[length:].strip(b"\r\n \0"):
        return True
    end = re.search(rb"startxref\s+(\d+)\s+%%EOF[\r\n \0]*\Z", pdf[-2000:])
    if not end or int(end[1]) < length:
        return False
    before = look_of(pdf[:length])
    covered: Counter[int] = Counter()
    for mark in whole.marks - before.marks:
        covered[mark.page] += 1 + int(_area(mark.box))
    return (
        before.digest == whole.digest
        and all(mark in whole.marks for mark in before.marks if mark.is_signed)
        and max(covered.values(), default=0) <= (_MOST_COVERED_PT2 if may_draw else 0)
    )


def _area(box: tuple[float, ...]) -> float:
    return abs((box[2] - box[0]) * (box[3] - box[1]))


def _annotations(page: Any) -> list[Any]:
    return [each.get_object() for each in page["/Annots"]] if "/Annots" in page else []


def _is_signature(widget: Any) -> bool:
    field = widget if "/FT" in widget or "/Parent" not in widget else widget["/Parent"]
    is_inert = not {"/A", "/AA"} & {*widget, *field}
    return widget.get("/Subtype") == "/Widget" and field.get("/FT") == "/Sig" and is_inert


def _digest(start: Any) -> str:
    """Of everything that can be reached from `start`, whatever the numbers of its objects."""
    digest, waiting = hashlib.sha256(), [start]
    seen: dict[int, tuple[int, Any]] = {}
    while waiting:
        item = waiting.pop()
        item = item.get_object() if hasattr(item, "get_object") else item
        told: Any
        if not isinstance(item, dict | list):
            told = float(item) if isinstance(item, int | float) else item
        elif id(item) in seen:
            told = "again", seen[id(item)][0]
        else:
            seen[id(item)] = len(seen), item
            told, parts = ("list", len(item)), item
            if isinstance(item, dict):
                told, parts = _entries(item)
            waiting.extend(parts)
        digest.update(f"{told!a}\n".encode())
    return digest.hexdigest()


def _entries(item: Any) -> tuple[Any, list[Any]]:
    is_page = item.get("/Type") == "/Page"
    names = sorted(name for name in item if not (is_page and name in _OF_A_SIGNED_PAGE))
    parts = [item[name] for name in names]
    if is_page:
        parts.append([each for each in _annotations(item) if not _is_signature(each)])
    # The base class gives a stream as it is stored, without unpacking it.
    content = hashlib.sha256(StreamObject.get_data(item)).hexdigest() if isinstance(item, StreamObject) else ""
    return (names, content), parts
