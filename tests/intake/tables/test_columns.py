"""JSON rows, and the validation of cells."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from hydro_site.intake.numbers import find_decimal_mark, parse_number
from hydro_site.intake.tables import ChoiceColumn, TableField, limits
from hydro_site.intake.tables.bulk import decimal_mark_of, plain_numbers
from tests.intake.tables.samples import NODES, REACHES, ROWS, errors_of, rows_of


def test_a_table_is_read_by_column():
    table = REACHES.clean(ROWS)
    assert len(table) == 2
    assert table.texts("to") == ["01", "1.0"]
    assert table.texts("material") == [None, None]
    np.testing.assert_array_equal(table.numbers("slope_permille"), [2.5, math.nan])
    assert REACHES.to_json(table) == ROWS


@pytest.mark.parametrize("nothing", [None, "", [], "id;from;to;length_m\n"])
def test_a_table_not_given_is_empty(nothing):
    table = REACHES.clean(nothing)
    assert (len(table), table.texts("id"), len(table.numbers("users")), REACHES.to_json(table)) == (0, [], 0, None)
    assert "at least one row" in errors_of(nothing, TableField("T", REACHES.columns, required=True))[0][2]


def test_an_integer_id_is_its_text_and_a_blank_is_the_default():
    assert rows_of([{"id": 7, "elevation_m": None}], NODES) == [{"id": "7", "elevation_m": 0}]


@pytest.mark.parametrize(
    ("column", "cell", "cause"),
    [
        ("id", 1.0, "Text is expected"),
        ("id", True, "Text is expected"),
        ("id", "\x00 ", "needed"),
        ("id", "x" * 101, "101 characters"),
        ("length_m", None, "needed"),
        ("length_m", 0, "greater than 0 m"),
        ("length_m", True, "not a number"),
        ("length_m", [1], "not a number"),
        ("length_m", "3 kg", "unit"),
        ("length_m", 10**400, "at most"),
        ("slope_permille", math.nan, "not a number"),
        ("slope_permille", "nan", "not a number"),
        ("slope_permille", math.inf, "at most"),
        ("users", 12.5, "whole"),
        ("material", "wood", "Polyethylene; Steel"),
        ("lenght_m", 1, "not a column"),
    ],
)
def test_a_bad_cell_is_named(column, cell, cause):
    [(row, named, message)] = errors_of([ROWS[0], ROWS[1] | {column: cell}, ROWS[1]])
    assert (row, named) == (2, column)
    assert cause in message


@pytest.mark.parametrize("value", [{"id": "R"}, 3, [["R"]], [None]])
def test_what_is_not_a_list_of_rows_is_refused(value):
    assert "row" in errors_of(value)[0][2]


def test_errors_come_in_row_order_and_are_capped():
    errors = errors_of([ROWS[0] | {"length_m": "x", "users": -1}] * 100)
    assert [error[:2] for error in errors[:3]] == [(1, "length_m"), (1, "users"), (2, "length_m")]
    assert len(errors) == limits.MAX_ERRORS + 1
    assert "more errors" in errors[-1][2]


def test_a_field_can_have_a_lower_row_limit():
    assert "more than 1 rows" in errors_of(ROWS, TableField("T", REACHES.columns, max_rows=1))[0][2]


def test_a_choice_is_its_value_label_or_synonym():
    cells = ["steel", "STEEL", "Acciaio", "polyethylene"]
    assert REACHES.clean([ROWS[0] | {"material": cell} for cell in cells]).texts("material") == ["steel"] * 3 + ["pe"]
    poles = TableField("T", [ChoiceColumn("poles", "Poles", {2: "2", 12: "12"})])
    assert rows_of([{"poles": "2"}, {"poles": 12.0}], poles) == [{"poles": 2}, {"poles": 12}]
    assert errors_of([{"poles": "1.2"}], poles)[0][:2] == (1, "poles")


def test_the_schema_describes_every_column():
    row = REACHES.schema()["items"]
    assert row["required"] == ["id", "from", "to", "length_m"]
    assert row["properties"]["length_m"] == {
        "type": "number",
        "exclusiveMinimum": 0,
        "maximum": 1e5,
        "title": "Length (m)",
    }
    assert row["properties"]["material"]["enum"] == ["pe", "steel"]


@given(st.lists(st.from_regex(r"(-?[0-9]{1,4}([.,][0-9]{1,4})?(e-?[0-3])?)?", fullmatch=True), min_size=1, max_size=4))
def test_reading_in_bulk_agrees_with_the_number_parser(cells):
    mark = decimal_mark_of([cells])
    assert mark == find_decimal_mark(cells)
    if (values := plain_numbers(cells, mark)) is not None:
        expected = [parse_number(cell, decimal_mark=mark) if cell else math.nan for cell in cells]
        np.testing.assert_array_equal(values, expected)
