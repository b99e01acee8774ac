"""Long tables are stored by column and compressed, and come back as they went in."""

import json

import pytest
from django.db import OperationalError, connection
from hypothesis import given
from hypothesis import strategies as st

from hydro_site.cases import packing, store
from hydro_site.cases.calculation import calculate, calculate_form
from hydro_site.cases.models import Case
from hydro_site.cases.registry import calculators
from hydro_site.operations.outages import is_outage
from hydro_site.rows import json_pieces
from tests.gasnet.services.cases import grid
from tests.register.support import command
from tests.sewer.networks import random_network

LARGE = {"gas": grid(15, 16), "sewer": random_network(1, 600)}
CELLS = st.none() | st.booleans() | st.integers(-9, 9) | st.floats(allow_nan=False, allow_infinity=False) | st.text()


def stored_text(case):
    with connection.cursor() as cursor:
        cursor.execute("SELECT CAST(result AS TEXT) FROM cases_case WHERE id = %s", [case.pk])
        return cursor.fetchone()[0]


@pytest.mark.parametrize("kind", LARGE)
def test_a_case_calculated_by_column_is_stored_small_and_opens_as_its_rows(db, kind):
    calculator = calculators()[kind]
    plain = calculate(calculator, LARGE[kind])
    by_column = calculate_form(calculator, calculator.form(LARGE[kind]), by_column=True)
    assert json.loads(b"".join(json_pieces(by_column.as_json()))) == json.loads(json.dumps(plain.as_json()))
    for calculation in (plain, by_column):
        case = Case.objects.get(pk=store.create(calculation).pk)
        assert (case.input, case.result) == (plain.input, plain.result)
        assert len(stored_text(case)) < len(json.dumps(plain.result)) / 3


def test_a_large_result_stored_as_rows_still_opens(db):
    plain = calculate(calculators()["sewer"], LARGE["sewer"])
    case = store.create(plain)
    with connection.cursor() as cursor:
        cursor.execute("UPDATE cases_case SET result = %s", [json.dumps(plain.result)])
    assert stored_text(case).startswith("{")
    assert Case.objects.get().result == plain.result


def test_a_packed_case_survives_a_backup(transactional_db, settings, tmp_path):
    settings.MEDIA_ROOT = tmp_path
    plain = calculate(calculators()["gas"], LARGE["gas"])
    store.create(plain)
    assert command("backup", tmp_path / "backup.zip")[0]
    Case.objects.all().delete()
    assert command("restore", tmp_path / "backup.zip")[0]
    assert Case.objects.get().result == plain.result


@given(st.lists(st.dictionaries(st.sampled_from("abc"), CELLS), min_size=1, max_size=4))
def test_any_table_comes_back_with_its_nulls_and_its_missing_keys(rows):
    values = {"table": rows * packing.FEWEST_PACKED_ROWS, "name": "x"}
    packed = packing.pack(values)
    back = packing.unpack(packed) if isinstance(packed, str) else packed
    assert json.dumps(back, sort_keys=True) == json.dumps(values, sort_keys=True)


def test_a_value_too_large_for_the_database_is_not_retried_as_an_outage():
    from psycopg import errors

    for cause, expected in ((errors.ProgramLimitExceeded(), False), (errors.AdminShutdown(), True)):
        error = OperationalError()
        error.__cause__ = cause
        assert is_outage(error) == expected
