"""However a workbook spells its XML, a percentage, an error and a formula never computed are read for what they are."""

import io
import re
import zipfile

import pytest

from hydro_site.intake.tables.files import unpack_options
from hydro_site.intake.tables.unpack import read_sheets
from tests.intake.tables.samples import xlsx

SHEET = """<worksheet xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"><sheetData><row r="1">\
<c r="A1" s="1"><v>0.005</v></c><c r="B1" t="e"><f>1/0</f><v>#DIV/0!</v></c><c r="C1"><f>A1*2</f></c>\
<c r="D1" s="1" t="n"><f t="shared" ref="D1:E1" si="0">A1*2</f><v>0.01</v></c><c r="E1"><f t="shared" si="0"/><v/></c>\
<c r="F1" t="str"><f>T(1)</f><v></v></c><c r="G1" s="1"/>\
<c r="H1" s="1" t="inlineStr"><is><t>a t="e" s="1"</t></is></c>\
<c r="I1"><v>0.005</v></c></row></sheetData></worksheet>"""
SHEET_CELLS = ("0.5000%", "#DIV/0!", "=A1*2", "1%", "=…", "", "", 'a t="e" s="1"', 0.005)
CONTENT = """<office:document-content xmlns:office="urn:oasis:names:tc:opendocument:xmlns:office:1.0" \
xmlns:table="urn:oasis:names:tc:opendocument:xmlns:table:1.0" \
xmlns:text="urn:oasis:names:tc:opendocument:xmlns:text:1.0" \
xmlns:calcext="urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0">\
<office:body><office:spreadsheet><table:table table:name="S"><table:table-row>\
<table:table-cell table:number-columns-repeated="2" office:value-type="percentage" office:value="0.005"/>\
<table:table-cell office:value-type="string" office:string-value="" calcext:value-type="error">\
<text:p>#REF!</text:p></table:table-cell>\
<table:table-cell table:formula="of:=1/0" office:value-type="float" office:value="0">\
<text:p>#DIV/0!</text:p></table:table-cell><table:table-cell table:formula="of:=2*3"/>\
<table:table-cell table:formula="of:=T(1)"><text:p/></table:table-cell>\
<table:table-cell table:formula="of:=1/200" office:value-type="float" office:value="0.005"/>\
</table:table-row></table:table></office:spreadsheet></office:body></office:document-content>"""
CONTENT_CELLS = ("0.5000%", "0.5000%", "#REF!", "#DIV/0!", "=2*3", "", 0.005)


def in_tags(change):
    return lambda xml: re.sub(r"<[^>]+>", lambda tag: change(tag[0]), xml)


def reordered(tag):
    attributes = re.findall(r' [\w:-]+="[^"]*"', tag)
    return tag.replace("".join(attributes), "".join(reversed(attributes))) if attributes else tag


def prefixed(xml):
    if "xmlns=" in xml:
        return re.sub(r"<(/?)", r"<\1x:", xml).replace("xmlns=", "xmlns:x=")
    return re.sub(r"(?:(?<=[</ ])(office|table|text|calcext)(?=:)|(?<= xmlns:)(\w+))", r"my\1\2", xml)


SPELLINGS = {
    "usual": lambda xml: xml,
    "other attributes": in_tags(lambda tag: re.sub(r"^<(c|f|table:table-cell)\b", r'<\1 cm="1" note="a>b/"', tag)),
    "order": in_tags(reordered),
    "quotes": in_tags(lambda tag: tag.replace('"', "'")),
    "spaces": in_tags(lambda tag: re.sub(r' ([\w:-]+)="', r'\n\t\1 = "', tag)),
    "indented": lambda xml: re.sub(r"(?<!<v)><", ">\n  <", xml),
    "prefixes": prefixed,
    "comments": lambda xml: re.sub(r"(?<!<v)><", '><!-- <c t="e"> --><', xml),
    "CDATA": lambda xml: re.sub(r">([#0][^<]*)<", r"><![CDATA[\1]]><", xml),
    "references": in_tags(lambda tag: tag.replace('"e', '"&#101;').replace('s="1"', 's="&#x31;"')),
    "UTF-16": lambda xml: f'<?xml version="1.0" encoding="UTF-16"?>{xml}'.encode("utf-16"),
}


def first_row(parts):
    with zipfile.ZipFile(content := io.BytesIO(), "w") as archive:
        for name, part in parts.items():
            archive.writestr(name, part)
    return read_sheets(content.getvalue(), unpack_options())[0][0][0]


def xlsx_parts(sheet=SHEET):
    archive = zipfile.ZipFile(xlsx({"S": [[1]]}, {"A1": "0.000%"}))
    return {name: archive.read(name).decode() for name in archive.namelist()} | {"xl/worksheets/sheet1.xml": sheet}


@pytest.mark.parametrize("spelling", SPELLINGS)
def test_xlsx(spelling):
    assert first_row(xlsx_parts(SPELLINGS[spelling](SHEET))) == SHEET_CELLS


@pytest.mark.parametrize("spelling", SPELLINGS)
def test_ods(spelling):
    manifest = '<manifest:manifest xmlns:manifest="urn:oasis:names:tc:opendocument:xmlns:manifest:1.0"/>'
    parts = {"mimetype": "application/vnd.oasis.opendocument.spreadsheet", "META-INF/manifest.xml": manifest}
    assert first_row(parts | {"content.xml": SPELLINGS[spelling](CONTENT)}) == CONTENT_CELLS


def test_cells_need_not_state_their_place():
    assert first_row(xlsx_parts(re.sub(r' r="\w+"', "", SHEET))) == SHEET_CELLS


def test_the_sheet_and_the_styles_may_be_anywhere():
    def moved(text):
        return text.replace("worksheets/sheet1.xml", "data/one.xml").replace("styles.xml", "looks.xml")

    assert first_row({moved(name): moved(part) for name, part in xlsx_parts().items()}) == SHEET_CELLS


def test_the_default_style_may_be_a_percentage():
    parts = xlsx_parts()
    parts["xl/styles.xml"] = re.sub(r'(<cellXfs[^>]*><xf numFmtId=)"0"', r'\1"10"', parts["xl/styles.xml"])
    assert first_row(parts)[-1] == "0.5000%"
