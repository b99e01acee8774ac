"""Rewrite as text the cells of an XLSX or ODS file that the workbook library would misreport.

It gives a blank for `#DIV/0!` and for a formula never computed, and 0.005 for a cell that shows 0.5%.

Parsing every cell in Python would double the time to read a sheet. So a quick search finds the cells that may be of
these kinds, and only they are taken apart, by XML's grammar for tags. That is exact while every `<` opens a tag, and
a part of which it may not be true is first written out plainly by a real parser.

Like `unpack`, whose process it runs in, this imports nothing of the project.
"""

import io
import re
import zipfile
from collections.abc import Callable, Collection, Iterable, Iterator
from contextlib import suppress
from decimal import Decimal
from functools import lru_cache
from html import escape
from xml.etree import ElementTree
from xml.parsers import expat

_BUILT_IN_PERCENT_FORMATS = (9, 10)
_UNKNOWN_ERROR = b"#ERROR"
# The library knows the names in an ODS file only by these prefixes.
_ODS_PREFIXES = {
    f"urn:oasis:names:tc:opendocument:xmlns:{prefix}:1.0": prefix for prefix in ("office", "table", "text", "style")
} | {"urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0": "calcext"}

_PREFIX = rb"(?:[^\s<>/:=]++:)?+"
_ATTRIBUTES = rb"""(?:[^<>"'/]++|"[^"]*+"|'[^']*+')*+"""
_ATTRIBUTE = re.compile(rb"""([^\s=]+)\s*=\s*("[^"]*"|'[^']*')""")
_DECLARATION = re.compile(rb"""xmlns(?::([^\s=]+))?\s*=\s*["']([^"']*)""")
_OTHER_ENCODING = re.compile(rb"""<\?xml[^>]*encoding\s*=\s*["'](?!utf-8)""", re.IGNORECASE)
# A character reference for anything but white space, a quote, markup or a letter beyond ASCII could hide a value.
_NEEDLESS_REFERENCE = re.compile(
    rb"&#(?:0*(?:35|4[5-9]|5[0-7]|69|9[7-9]|1[01]\d|12[0-2])|x0*(?:23|2[d-f]|3\d|45|[67]\w));", re.I
)


def _element(name: bytes) -> bytes:
    """A pattern for an element that holds only text, which it captures."""
    return rb"<%b%b(?=[\s/>])%b(?:/>|>([^<]*+)</[^>]*+>)" % (_PREFIX, name, _ATTRIBUTES)


_XLSX_CELL = re.compile(
    rb"<(%b)c(?=[\s/>])(%b)(?:/>|>\s*+(%b)?+\s*+(%b)?+(.*?)</\1c\s*>)"
    % (_PREFIX, _ATTRIBUTES, _element(b"f"), _element(b"v")),
    re.DOTALL,
)
_XLSX_ERROR = re.compile(rb"""t\s*=\s*["']e["']""")
# A pattern is searched for far faster if it starts with a rare letter.
_XLSX_VALUELESS_FORMULA = re.compile(
    rb"f(?<=[<:]f)(?=[\s/>])%b(?:/>|>[^<]*+</[^>]*+>)\s*+(?!<%bv>[^<\s])" % (_ATTRIBUTES, _PREFIX)
)
_ODS_CELL = re.compile(rb"<(table:(?:covered-)?table-cell)(?=[\s/>])(%b)(?:/>|>(.*?)</\1\s*>)" % _ATTRIBUTES, re.DOTALL)
_ODS_TYPE = re.compile(rb"""-type\s*=\s*["'](?:percentage|error)""")
_ODS_EMPTY_FORMULA = re.compile(rb"table:formula%b(?:/>|>\s*+</)" % _ATTRIBUTES)
_ODS_ERROR = re.compile(rb">(#[A-Z][A-Z/0.]*[!?]|#N/[AD]|Err:\d+)</text:p")
_ODS_LAYOUT = re.compile(rb"<table:table-row%b>\s" % _ATTRIBUTES)


def shows_percent(number_format: str) -> bool:
    return "%" in re.sub(r'"[^"]*"|[\\_*].|\[[^\]]*\]', "", number_format)


@lru_cache(maxsize=10_000)
def percent(fraction: bytes | float) -> bytes:
    """0.005 as 0.5000%: four decimals cannot be taken for a group of thousands."""
    whole, _, decimals = format(Decimal(f"{float(fraction) * 100:.15g}"), "f").partition(".")
    return f"{whole}.{decimals:0<4}".removesuffix(".0000").encode() + b"%"


def _root(part: bytes) -> str:
    """The name of a part's first element, without its prefix. Empty if it is not XML."""
    names: list[str] = []
    parser = expat.ParserCreate()
    parser.StartElementHandler = lambda name, _attributes: names.append(name)
    with suppress(expat.ExpatError, LookupError, ValueError):
        for start in range(0, len(part), 4096):
            parser.Parse(part[start : start + 4096])
            if names:
                break
    return names[0].rpartition(":")[2] if names else ""


def _is_plain(xml: bytes) -> bool:
    """Whether it is UTF-8 with no comment, CDATA, entity or instruction, and no figure hidden in a reference."""
    if b"\x00" in xml[:4] or _OTHER_ENCODING.match(xml.removeprefix(b"\xef\xbb\xbf")[:200]):
        return False
    # A search for one rare byte is many times faster than one for two.
    has_markup = (b"!" in xml and b"<!" in xml) or (xml.find(b"?", 100) > 0 and xml.find(b"<?", 4) > 0)
    return not has_markup and not (b"#" in xml and _NEEDLESS_REFERENCE.search(xml))


def _written_plainly(xml: bytes, prefixes: dict[str, str], holds_text: Collection[str]) -> bytes:
    """The same elements under the usual prefixes, with text only inside those that are named in `holds_text`."""
    plain = io.BytesIO()
    depth_in_text = 0

    @lru_cache(maxsize=1000)
    def spelt(name: str) -> str:
        space, _, local = name.rpartition(" ")
        prefix = prefixes.get(space, "other" if space and prefixes else "")
        return f"{prefix}:{local}" if prefix else local

    def start(name: str, attributes: dict[str, str]) -> None:
        nonlocal depth_in_text
        depth_in_text += bool(depth_in_text or spelt(name) in holds_text)
        known = [(key, value) for key, value in attributes.items() if " " not in key or key.split()[0] in prefixes]
        written = "".join(f' {spelt(key)}="{escape(value)}"' for key, value in known)
        plain.write(f"<{spelt(name)}{written}>".encode())

    def end(name: str) -> None:
        nonlocal depth_in_text
        depth_in_text -= bool(depth_in_text)
        plain.write(f"</{spelt(name)}>".encode())

    def text(data: str) -> None:
        if depth_in_text:
            plain.write(escape(data, quote=False).encode())

    parser = expat.ParserCreate(namespace_separator=" ")
    parser.buffer_text = True
    parser.StartElementHandler, parser.EndElementHandler, parser.CharacterDataHandler = start, end, text
    parser.Parse(xml, True)
    return plain.getvalue()


def _tags_around(xml: bytes, sign: re.Pattern[bytes]) -> Iterator[int]:
    """Where the last tag before each find starts."""
    return (xml.rfind(b"<", 0, found.start()) for found in sign.finditer(xml))


def _with_cells_respelt(
    xml: bytes, starts: Iterable[int], cell: re.Pattern[bytes], respell: Callable[..., bytes | None]
) -> bytes:
    """`respell` is given the groups of each `cell` that begins at one of `starts`, and may give its replacement."""
    pieces, done = [], 0
    for start in sorted(starts):
        if start >= done and (found := cell.match(xml, start)) and (written := respell(*found.groups(b""))):
            pieces += [xml[done:start], written]
            done = found.end()
    return b"".join([*pieces, xml[done:]])


def _percent_styles(part: bytes) -> set[int]:
    styles = ElementTree.fromstring(part)
    formats = dict.fromkeys(_BUILT_IN_PERCENT_FORMATS, True)
    for custom in styles.iterfind("{*}numFmts//{*}numFmt"):
        formats[int(custom.get("numFmtId", -1))] = shows_percent(custom.get("formatCode", ""))
    # A style may come wrapped in alternatives for different programs, and is then still one style.
    cell_styles = [[*child.iterfind(".//{*}xf"), child][0] for child in styles.iterfind("{*}cellXfs/*")]
    return {index for index, style in enumerate(cell_styles) if formats.get(int(style.get("numFmtId", 0)))}


def _xlsx_suspects(xml: bytes, percent_styles: set[int]) -> Iterator[int]:
    if b'"e"' in xml or (b"'" in xml and b"'e'" in xml):
        yield from _tags_around(xml, _XLSX_ERROR)
    # A formula is the first thing in its cell.
    yield from (xml.rfind(b"<", 0, formula) for formula in _tags_around(xml, _XLSX_VALUELESS_FORMULA))
    if 0 in percent_styles:
        # That is the style of a cell that names none.
        yield from (found.start() for found in re.finditer(rb"<%bc[\s>]" % _PREFIX, xml))
    elif percent_styles:
        indexes = b"|".join(b"%d" % index for index in percent_styles)
        yield from _tags_around(xml, re.compile(rb"""s\s*=\s*["']\s*0*(?:%b)\s*["']""" % indexes))


def _respell_xlsx(xml: bytes, percent_styles: set[int]) -> bytes:
    def respell(*parts: bytes) -> bytes | None:
        prefix, tag, has_formula, formula, has_value, value, rest = parts
        attributes = dict(_ATTRIBUTE.findall(tag))
        kind, value = attributes.get(b"t", b'"n"')[1:-1], value.strip()
        # A formula that gave an empty text has been computed.
        if has_formula and not value and not (kind == b"str" and has_value) and not (kind == b"inlineStr" and rest):
            text = b"=" + (formula or "…".encode())
        elif kind == b"e":
            text = value or _UNKNOWN_ERROR
        elif kind == b"n" and value and int(attributes.get(b"s", b'"0"')[1:-1] or 0) in percent_styles:
            text = _percent_or_text(value)
        else:
            return None
        place = b" r=" + attributes[b"r"] if b"r" in attributes else b""
        return b'<%bc%b t="str"><%bv>%b</%bv></%bc>' % (prefix, place, prefix, text, prefix, prefix)

    if not _is_plain(xml):
        xml = _written_plainly(xml, {}, ("v", "f", "t"))
    return _with_cells_respelt(xml, _xlsx_suspects(xml, percent_styles), _XLSX_CELL, respell)


def _percent_or_text(value: bytes) -> bytes:
    try:
        return percent(value)
    except ValueError:
        return value


@lru_cache(maxsize=10_000)
def _respell_ods_cell(name: bytes, tag: bytes, content: bytes) -> bytes | None:
    attributes = {key: value[1:-1] for key, value in _ATTRIBUTE.findall(tag)}
    kinds = {attributes.get(b"office:value-type"), attributes.get(b"calcext:value-type")} - {None}
    formula = attributes.get(b"table:formula")
    # Some programs store an error as the number 0, and only its text tells.
    if (shown := _ODS_ERROR.search(content)) and (formula or b"error" in kinds):
        text = shown[1]
    elif b"error" in kinds:
        text = _UNKNOWN_ERROR
    elif b"percentage" in kinds and b"office:value" in attributes:
        text = _percent_or_text(attributes[b"office:value"])
    elif formula and not content.strip() and not any(key.endswith(b"value") for key in attributes):
        text = b"=" + formula.partition(b"=")[2]
    else:
        return None
    spans = b"".join(b' %b="%b"' % pair for pair in attributes.items() if pair[0].startswith(b"table:number-"))
    text = text.replace(b'"', b"&quot;")
    return b'<%b office:value-type="string"%b><text:p>%b</text:p></%b>' % (name, spans, text, name)


def _respell_ods(xml: bytes) -> bytes:
    declared = ((prefix.decode(), space.decode()) for prefix, space in _DECLARATION.findall(xml))
    is_usual = _is_plain(xml) and all(_ODS_PREFIXES.get(space, prefix) == prefix for prefix, space in declared)
    # The library cannot read a row whose cells are indented.
    if not is_usual or _ODS_LAYOUT.search(xml):
        xml = _written_plainly(xml, _ODS_PREFIXES, ("text:p", "text:h"))
    starts = [*_tags_around(xml, _ODS_TYPE), *_tags_around(xml, _ODS_EMPTY_FORMULA)]
    if b"#" in xml or b"Err:" in xml:
        starts += [xml.rfind(b"<table:table-cell", 0, found.start()) for found in _ODS_ERROR.finditer(xml)]
    return _with_cells_respelt(xml, starts, _ODS_CELL, _respell_ods_cell)


def respelt(archive: zipfile.ZipFile) -> bytes:
    """The workbook, packed again. Its parts are known by what they hold, since a writer may put them anywhere."""
    parts = {name: archive.read(name) for name in archive.namelist()}
    roots = {name: _root(part) for name, part in parts.items()}
    styles = next((parts[name] for name, root in roots.items() if root == "styleSheet"), None)
    percent_styles = _percent_styles(styles) if styles else set()
    with zipfile.ZipFile(copy := io.BytesIO(), "w") as packed:
        for name, root in roots.items():
            part = parts.pop(name)
            if root == "worksheet":
                part = _respell_xlsx(part, percent_styles)
            elif root == "document-content":
                part = _respell_ods(part)
            packed.writestr(name, part)
    return copy.getvalue()
