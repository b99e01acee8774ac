"""A form with two tables, and the ways to give it one."""

import io

import openpyxl
import pytest
from django import forms
from django.core.exceptions import ValidationError
from django.core.files.uploadedfile import SimpleUploadedFile

from hydro_site.intake.fields import ChoiceField, DateField, FlagField, NumberField, TextField
from hydro_site.intake.tables import ChoiceColumn, JoinedColumn, NumberColumn, TableField, TextColumn

REACHES = TableField(
    "Reaches",
    [
        TextColumn("id", "Reach", required=True, aliases=["Tratto"]),
        TextColumn("from", "From", required=True, aliases=["Da", "Nodo iniziale"]),
        TextColumn("to", "To", required=True, aliases=["A", "Nodo finale"]),
        NumberColumn("length_m", "Length", unit="m", above=0, maximum=1e5, required=True, aliases=["Lunghezza"]),
        NumberColumn("slope_permille", "Slope", unit="‰", minimum=-1000, maximum=1000, aliases=["Pendenza"]),
        NumberColumn("users", "Users", maximum=1e6, whole=True, aliases=["Utenti"]),
        ChoiceColumn("material", "Material", {"pe": "Polyethylene", "steel": "Steel"}, synonyms={"acciaio": "steel"}),
        JoinedColumn("from", "to", aliases=["Collettore"], whole="id"),
    ],
    aliases=["Tratti"],
)
NODES = TableField(
    "Nodes",
    [
        TextColumn("id", "Node", required=True),
        NumberColumn("elevation_m", "Elevation", unit="m", minimum=-500, maximum=5000, default=0),
        NumberColumn("fixed_pressure_mbar", "Fixed pressure", unit="mbar", maximum=1e5),
        NumberColumn("demand_sm3h", "Demand", unit="Sm³/h", minimum=-1e6, maximum=1e6),
    ],
)

HEADER = ["id", "from", "to", "length_m", "slope_permille", "users"]
CELLS = [["Città", "1", "01", 1234.5, 2.5, 12], ["NA", "01", "1.0", 40, None, 1000]]
ROWS = [{name: cell for name, cell in zip(HEADER, row, strict=True) if cell is not None} for row in CELLS]
CSV = "id,from,to,length_m,slope_permille,users\nCittà,1,01,1234.5,2.5,12\nNA,01,1.0,40,,1000\n"


class NetworkForm(forms.Form):
    title = TextField("Title", lines=3)
    pressure_kpa = NumberField("Pressure", unit="kPa", maximum=1e4, default=100)
    use = ChoiceField("Use", {"domestic": "At home", "ornamental": "Fountain"})
    outages = FlagField("Outages")
    day = DateField("Day")
    reaches = REACHES
    nodes = NODES


def upload(content, name="table.csv"):
    return SimpleUploadedFile(name, content.encode() if isinstance(content, str) else content)


def rows_of(value, field=REACHES):
    return field.clean(value).rows()


def errors_of(value, field=REACHES):
    with pytest.raises(ValidationError) as caught:
        field.clean(value)
    return [(error.row, error.column, error.message) for error in caught.value.error_list]


def xlsx(sheets, formats=None):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
        for cell, number_format in (formats or {}).items():
            sheet[cell].number_format = number_format
    book.save(content := io.BytesIO())
    return upload(content.getvalue(), "book.xlsx")
