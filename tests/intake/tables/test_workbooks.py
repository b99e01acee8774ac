"""XLSX, XLS and ODS files, and whole cases."""

import io
import zipfile
from datetime import date

import openpyxl
import pytest
import xlwt
from django.utils import translation
from odf import opendocument, table, text

from hydro_site.intake.fields import CaseField, InputError, NumberField
from hydro_site.intake.tables import TableField, limits, read_workbook, rounded, write_sheets, write_workbook
from tests.intake.tables.samples import CELLS, HEADER, REACHES, ROWS, NetworkForm, errors_of, rows_of, upload, xlsx

UNTIDY = [["Rete di Verona"], [], [None, *HEADER], [], *([None, *row] for row in CELLS)]


def xls(rows, percent=()):
    book = xlwt.Workbook()
    sheet = book.add_sheet("Foglio1")
    for line, row in enumerate(rows):
        for position, cell in enumerate(row):
            style = xlwt.easyxf(num_format_str="0.0%" if (line, position) in percent else "General")
            sheet.write(line, position, cell, style)
    book.save(content := io.BytesIO())
    return upload(content.getvalue())


def ods(rows, repeat=1):
    book = opendocument.OpenDocumentSpreadsheet()
    book.spreadsheet.addElement(sheet := table.Table(name="Foglio1"))
    for row in rows:
        sheet.addElement(line := table.TableRow(numberrowsrepeated=repeat))
        for cell in row or [None]:
            if isinstance(cell, str):
                line.addElement(element := table.TableCell(valuetype="string"))
                element.addElement(text.P(text=cell))
            elif isinstance(cell, dict):
                line.addElement(table.TableCell(**cell))
            else:
                line.addElement(table.TableCell(valuetype="float", value=cell) if cell else table.TableCell())
    book.save(content := io.BytesIO())
    return upload(content.getvalue())


@pytest.mark.parametrize("save", [lambda rows: xlsx({"Foglio1": rows}), xls, ods], ids=["xlsx", "xls", "ods"])
def test_every_format_gives_the_clean_rows_and_its_own_line_numbers(save):
    assert rows_of(save(UNTIDY)) == ROWS
    assert "Line 7" in errors_of(save([*UNTIDY, [None, "R", "A", "B", "x"]]))[0][2]


def test_numeric_ids_are_their_text():
    assert rows_of(xlsx({"S": [HEADER, [1, 2.0, 2.5, 1.234]]})) == [
        {"id": "1", "from": "2", "to": "2.5", "length_m": 1.234}
    ]


def test_a_cell_formatted_as_a_percentage_is_what_it_shows():
    header = [*HEADER[:4], "Pendenza (%)"]
    as_xlsx = xlsx({"S": [header, ["R", "A", "B", 1, 0.01125]]}, {"E2": "0.0%"})
    as_ods = ods([header, ["R", "A", "B", 1, {"valuetype": "percentage", "value": 0.01125}]])
    as_xls = xls([header, ["R", "A", "B", 1, 0.01125]], percent=[(1, 4)])
    assert [rows_of(file)[0]["slope_permille"] for file in (as_xlsx, as_ods, as_xls)] == [11.25] * 3


def test_an_xls_keeps_its_error_cells_and_merged_cells():
    book = xlwt.Workbook()
    sheet = book.add_sheet("S")
    for line, row in enumerate([HEADER, ["R", "A", "B"], ["S", "B", "C"]]):
        for position, cell in enumerate(row):
            sheet.write(line, position, cell)
    sheet.write_merge(1, 2, 3, 3, 40)
    sheet.row(2).set_cell_error(4, "#DIV/0!")
    book.save(content := io.BytesIO())
    [(row, column, message)] = errors_of(upload(content.getvalue()))
    assert (row, column) == (2, "slope_permille")
    assert "#DIV/0!" in message


def test_a_cell_merged_down_counts_in_each_row():
    rows = [HEADER, [None, None, None, "(m)"], ["R", "A", "B", 1, 2], ["S", "B", "C", 1], ["T", "C", "D", 1]]
    book = openpyxl.load_workbook(xlsx({"S": rows}))
    book.active.merge_cells("A1:A2")
    book.active.merge_cells("E3:E4")
    book.save(content := io.BytesIO())
    reaches = REACHES.clean(upload(content.getvalue()))
    assert reaches.values("slope_permille") == [2, 2, None]
    assert "merged" in reaches.notices[0]


@pytest.mark.parametrize("cell", ["#DIV/0!", "=D2/100", date(2026, 5, 2)])
def test_a_cell_without_a_number_is_not_taken_for_a_blank(cell):
    [(row, column, message)] = errors_of(xlsx({"S": [HEADER, ["R", "A", "B", 1, cell]]}))
    assert (row, column) == (1, "slope_permille")
    assert str(cell) in message


def test_the_sheet_is_chosen_by_title_then_by_header():
    other = [HEADER, ["X", "Y", "Z", 1]]
    assert rows_of(xlsx({"Old": other, "TRATTI": UNTIDY})) == ROWS
    assert REACHES.clean(xlsx({"Notes": [["Hello"]], "B": UNTIDY})).notices == ["Reaches: Only the sheet “B” was read."]
    assert "Old, New" in errors_of(xlsx({"Old": other, "New": UNTIDY}))[0][2]


def test_a_damaged_workbook_is_refused():
    assert "damaged" in errors_of(upload(xlsx({"S": UNTIDY}).read()[:900]))[0][2]


def test_a_workbook_that_unpacks_past_the_limit_is_refused(monkeypatch):
    monkeypatch.setattr(limits, "MAX_UNPACKED_BYTES", limits.MB)
    with zipfile.ZipFile(content := io.BytesIO(xlsx({"S": UNTIDY}).read()), "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("padding", bytes(limits.MB))
    assert "unpacked" in errors_of(upload(content.getvalue()))[0][2]


def test_a_far_flung_cell_is_refused():
    book = openpyxl.Workbook()
    book.active["A1"] = book.active["XFD1048576"] = "id"
    book.save(content := io.BytesIO())
    assert "outside the table" in errors_of(upload(content.getvalue()))[0][2]


def test_repeated_rows_count_towards_the_limit():
    assert "200,000 rows" in errors_of(ods([["id"]], repeat=300_000))[0][2]


class Listed(CaseField):
    def __init__(self, schema):
        super().__init__("Listed")
        self.schema = lambda: schema

    def parse(self, value):
        return value


class CaseForm(NetworkForm):
    times_s = Listed({"type": "array", "items": {"type": "number"}})
    fixtures = Listed({"type": "object", "properties": {"bath": {"type": "integer"}, "bidet": {"type": "integer"}}})
    picture = Listed({"type": "string"})
    picture.in_workbook = False


def stored(data):
    form = CaseForm(data)
    assert form.is_valid(), form.errors
    values = {name: form.fields[name].to_json(value) for name, value in form.cleaned_data.items() if value is not None}
    return {name: value for name, value in values.items() if value is not None}


AWKWARD = ["=1+1", "@A1", "<r>a&</r>", "_x0041_", "http://example.org", "007", "TRUE", "1e3", "Totale", "id", "{=A1}"]
CASE = {
    "title": "=A1\nsecond line",
    "pressure_kpa": 1.234,
    "use": "ornamental",
    "outages": True,
    "day": "2026-03-31",
    "times_s": [12.5, 13],
    "fixtures": {"bidet": 2},
    "reaches": [*ROWS, *({"id": name, "from": "A", "to": "B", "length_m": 0.1 + 0.2} for name in AWKWARD)],
}


@pytest.mark.parametrize(("written", "read"), [("it", "en"), ("en", "it")])
def test_an_export_imports_again_unchanged(written, read):
    with translation.override(written):
        content = write_workbook(
            CaseForm().fields, CASE | {"picture": "x"}, [("Reaches", HEADER, [["Z", "Y", "X", 1]])]
        )
    with translation.override(read):
        data = read_workbook(upload(content), CaseForm().fields)
        assert stored(data) == CASE
        assert REACHES.clean(data["reaches"]).notices == []
    cells = [cell for sheet in openpyxl.load_workbook(io.BytesIO(content)) for row in sheet for cell in row]
    assert not [cell for cell in cells if cell.data_type == "f" or cell.hyperlink]


def test_a_template_is_an_empty_case_until_it_is_filled_in():
    content = write_workbook(CaseForm().fields)
    assert stored(read_workbook(content, CaseForm().fields)) == {"pressure_kpa": 100}
    book = openpyxl.load_workbook(io.BytesIO(content))
    book["Reaches"].append(CELLS[0])
    values = book["General data"]
    values["E2"], values["C3"], values["E3"], values["E4"], values["E5"] = 12, "bar", "2,5", "fountain", "Sì"
    book.save(filled := io.BytesIO())
    assert stored(read_workbook(filled, CaseForm().fields)) == {
        "title": "12",
        "pressure_kpa": 250,
        "use": "ornamental",
        "outages": True,
        "reaches": ROWS[:1],
    }


def test_untitled_sheets_are_known_by_their_headers_and_the_others_are_named():
    data = read_workbook(xlsx({"Foglio1": UNTIDY, "Appunti": [["Hello"]]}), CaseForm().fields)
    reaches = REACHES.clean(data["reaches"])
    assert reaches.rows() == ROWS
    assert reaches.notices == [
        "Reaches: The sheet “Foglio1” was read as “Reaches”.",
        "Reaches: The sheet “Appunti” was ignored.",
    ]


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        (["presure_kpa", "", 1], "line 2: “presure_kpa” is not a field"),
        (["pressure_kpa", "", 1, 2], "more than one value"),
        (["pressure_kpa", "kg", 1], "cannot be converted"),
    ],
)
def test_a_single_value_is_never_dropped(row, cause):
    with pytest.raises(InputError, match=cause):
        read_workbook(xlsx({"S": [["name", "unit", "value"], row]}), CaseForm().fields)


def test_a_workbook_of_something_else_is_refused():
    with pytest.raises(InputError, match="General data, Reaches, Nodes"):
        read_workbook(xlsx({"S": [["Hello"]]}), CaseForm().fields)


def test_sheets_get_legal_titles_and_typed_cells():
    rows = iter([["=1+1", 2.5, float("nan"), date(2026, 3, 31), "a\x00b"]])
    write_sheets(content := io.BytesIO(), [("a/b" * 20, list("ABCDE"), rows), ("a/b" * 20, ["A"], [])])
    first, second = openpyxl.load_workbook(content)
    assert first.title != second.title
    assert [cell.data_type for cell in first[2]] == ["s", "n", "n", "d", "s"]
    assert [cell.value for cell in first[2]][:3] == ["=1+1", 2.5, None]


def test_single_values_are_read_from_a_sheet_of_the_users_own():
    fields = CaseForm().fields | {"share": NumberField("Share", maximum=1)}
    rows = [
        ["Dati"],
        ["Parametro", "Valore", "Note"],
        ["Pressure (bar)", 2, "measured"],
        ["Share", 0.7],
        ["Use", "FOUNTAIN"],
    ]
    data = read_workbook(xlsx({"Foglio1": rows}, {"B4": "0%"}), fields)
    assert data == {"pressure_kpa": 200, "share": 0.7, "use": "ornamental"}


def test_an_export_speaks_the_readers_words_and_keeps_the_digits_that_it_hides():
    case = CASE | {"reaches": [ROWS[0] | {"material": "pe"}]}
    book = openpyxl.load_workbook(
        io.BytesIO(write_workbook(CaseForm().fields, case, [("R", "A", [[rounded(1 / 3, 2)]])]))
    )
    values = {row[1].value: row[4] for row in book["General data"]}
    assert (values["use"].value, values["outages"].value) == ("Fountain", "yes")
    assert book["General data"].row_dimensions[values["title"].row].height == 30
    assert book["Reaches"]["G2"].value == "Polyethylene"
    assert (book["→ R"]["A2"].value, book["→ R"]["A2"].number_format) == (1 / 3, "0.00")


def test_a_title_may_be_numbered_and_then_outranks_a_sheet_that_only_looks_alike():
    nodes = [["Node", "Elevation"], ["A", 1]]
    data = read_workbook(xlsx({"Results": nodes, "3.1 Table of nodes": nodes}), CaseForm().fields)
    assert data["nodes"].title == "3.1 Table of nodes"


def test_a_sheet_that_nearly_fits_a_needed_table_says_what_it_lacks():
    fields = {"reaches": TableField("Reaches", REACHES.columns, required=True)}
    data = read_workbook(xlsx({"Foglio3": [["id", "from", "to", "K7"], ["a", "1", "2", 5]]}), fields)
    (unknown, missing) = errors_of(data["reaches"])
    assert (missing[1], "K7" in unknown[2]) == ("length_m", True)
