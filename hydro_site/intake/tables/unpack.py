"""Read the workbook on standard input and write its sheets to standard output.

This runs as a process of its own, with little memory: the workbook library lays every sheet out in full, and aborts
when a few far-flung or repeated cells exhaust memory. It imports nothing of the project, so it starts quickly.
"""

import io
import json
import marshal
import re
import sys
import zipfile
from contextlib import suppress
from datetime import date, time, timedelta
from decimal import Decimal
from typing import Any
from xml.etree import ElementTree

from python_calamine import CalamineError, CalamineWorkbook, PasswordError, SheetTypeEnum

MEMORY_BYTES = 1_500_000_000
_BUILT_IN_PERCENT_FORMATS = ("9", "10")


class LimitError(Exception):
    """The argument names the limit that the workbook passes."""


def _percent(fraction: bytes) -> bytes:
    """0.005 as 0.5000%: four decimals cannot be taken for a group of thousands."""
    whole, _, decimals = format(Decimal(f"{float(fraction) * 100:.15g}"), "f").partition(".")
    return f"{whole}.{decimals:0<4}".removesuffix(".0000").encode() + b"%"


def _percent_styles(archive: zipfile.ZipFile) -> list[bytes]:
    if "xl/styles.xml" not in archive.namelist():
        return []
    styles = ElementTree.fromstring(archive.read("xl/styles.xml"))
    formats = set(_BUILT_IN_PERCENT_FORMATS)
    for custom in styles.iterfind("{*}numFmts/{*}numFmt"):
        if "%" in re.sub(r'"[^"]*"|\\.', "", custom.get("formatCode", "")):
            formats.add(custom.get("numFmtId", ""))
    cell_styles = enumerate(styles.iterfind("{*}cellXfs/{*}xf"))
    return [b"%d" % index for index, style in cell_styles if style.get("numFmtId") in formats]


def _spell_out_xlsx(xml: bytes, percent_styles: list[bytes]) -> bytes:
    xml = xml.replace(b' t="e"', b' t="str"') if b' t="e"' in xml else xml
    if b"</f>" in xml:
        never_computed = rb'<c (r="\w+")(?: s="\d+")?(?: t="n")?><f>([^<]*)</f>(?:<v ?/>|<v></v>)?</c>'
        xml = re.sub(never_computed, rb'<c \1 t="str"><v>=\2</v></c>', xml)
    if percent_styles:
        cell = rb'<c (r="\w+") s="(?:%b)"(?: t="n")?>(?:<f[^<]*(?:</f>)?)?<v>([-+.\deE]+)</v>' % b"|".join(
            percent_styles
        )
        xml = re.sub(cell, lambda found: b'<c %b t="str"><v>%b</v>' % (found[1], _percent(found[2])), xml)
    return xml


def _spell_out_ods(xml: bytes) -> bytes:
    def respell(found: re.Match[bytes]) -> bytes:
        tag = found[0]
        if b'value-type="error"' in tag:
            text = b"#ERROR"
        elif value := re.search(rb'office:value="([-+.\deE]+)"', tag):
            text = _percent(value[1])
        else:
            return tag
        kept = re.sub(
            rb' office:(?:value|value-type|string-value)="[^"]*"', b"", tag.removeprefix(b"<table:table-cell")
        )
        return b'<table:table-cell office:value-type="string" office:string-value="%b"%b' % (text, kept)

    return re.sub(rb'<table:table-cell [^<>]*value-type="(?:percentage|error)"[^<>]*>', respell, xml)


def _spell_out(data: bytes, max_unpacked_bytes: int) -> bytes:
    """The workbook with text in the cells that the library would misreport.

    It gives a blank for `#DIV/0!` and for a formula never computed, and 0.005 for a cell that shows 0.5%.
    """
    archive = zipfile.ZipFile(io.BytesIO(data))
    if sum(member.file_size for member in archive.infolist()) > max_unpacked_bytes:
        raise LimitError("size")
    percent_styles = _percent_styles(archive)
    # Packing it again also means that the library sees no more than the sizes just checked.
    with zipfile.ZipFile(copy := io.BytesIO(), "w") as respelt:
        for name in dict.fromkeys(archive.namelist()):
            content = archive.read(name)
            if name.startswith("xl/worksheets/"):
                content = _spell_out_xlsx(content, percent_styles)
            elif name == "content.xml":
                content = _spell_out_ods(content)
            respelt.writestr(name, content)
    return copy.getvalue()


def _plain(cell: Any) -> Any:
    if isinstance(cell, float):
        return int(cell) if cell.is_integer() and abs(cell) < 1e15 else cell
    if isinstance(cell, str):
        return cell.strip()
    return str(cell) if isinstance(cell, date | time | timedelta) else cell


def read_sheets(data: bytes, options: dict[str, Any]) -> list[tuple[str, list[list[Any]], list[int]]]:
    """The title, the rows that hold anything and their numbers, for each sheet whose title `skip` does not match."""
    if data.startswith(b"PK"):
        data = _spell_out(data, options["unpacked_bytes"])
    workbook = CalamineWorkbook.from_filelike(io.BytesIO(data))
    sheets = []
    cells = 0
    for about in workbook.sheets_metadata:
        if about.typ != SheetTypeEnum.WorkSheet or re.match(options["skip"], about.name):
            continue
        sheet = workbook.get_sheet_by_name(about.name)
        if sheet.end is None:
            continue
        cells += (sheet.end[0] + 1) * (sheet.end[1] + 1)
        if cells > options["cells"]:
            raise LimitError("cells")
        rows, lines = [], []
        for line, raw in enumerate(sheet.to_python(skip_empty_area=False), 1):
            if (row := list(map(_plain, raw))).count("") < len(row):
                rows.append(row)
                lines.append(line)
            if len(rows) > options["rows"]:
                raise LimitError("rows")
        sheets.append((about.name, rows, lines))
    return sheets


def main() -> None:
    # Windows has no such limit, and macOS refuses it.
    with suppress(ImportError, ValueError, OSError):
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_AS, (MEMORY_BYTES, MEMORY_BYTES))
    answer: Any
    try:
        answer = read_sheets(sys.stdin.buffer.read(), json.loads(sys.argv[1]))
    except LimitError as error:
        answer = str(error)
    except PasswordError:
        answer = "password"
    except CalamineError as error:
        answer = "cells" if "limit exceeded" in str(error) else None
    except MemoryError:
        answer = "cells"
    sys.stdout.buffer.write(marshal.dumps(answer))


if __name__ == "__main__":
    main()
