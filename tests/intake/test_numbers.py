import pytest
from hypothesis import given
from hypothesis import strategies as st

from hydro_site.intake.numbers import (
    NumberError,
    Range,
    find_decimal_mark,
    parse_inches,
    parse_number,
    parse_seconds,
    write_inches,
    write_number,
)


@pytest.mark.parametrize(
    ("text", "number"),
    [
        ("0,125", 0.125),
        ("0.125", 0.125),
        ("1.234,5", 1234.5),
        ("1,234.5", 1234.5),
        ("1 234,5", 1234.5),
        ("1\u00a0234", 1234),
        ("1'234.5", 1234.5),
        ("1.234.567", 1234567),
        ("1234.567", 1234.567),
        ("−3", -3),
        (" ,5 ", 0.5),
        ("1,5e-3", 0.0015),
    ],
)
def test_spellings(text, number):
    assert parse_number(text) == number


@pytest.mark.parametrize(
    "value", ["", "abc", "nan", "inf", "1,2,3", "1.23.4", "1_000", "12 34", "٣", "1.234.5", True, [1], float("nan")]
)
def test_what_is_not_a_number(value):
    with pytest.raises(NumberError, match="invalid"):
        parse_number(value)


@pytest.mark.parametrize("value", ["1e999", float("inf"), 10**400])
def test_overflow_is_too_large(value):
    with pytest.raises(NumberError, match="too_large"):
        parse_number(value)


def test_three_decimals_are_settled_by_file_type_and_range_or_asked():
    assert parse_number("183.600", Range(1, 2000)) == 183.6
    assert parse_number("3.500", Range(10, 10_000)) == 3500
    assert parse_number("1.000", Range(0, 10_000, whole=True)) == 1000
    assert parse_number("3.500", decimal_mark=",") == 3500
    assert parse_number("3.500", decimal_mark=".") == 3.5
    with pytest.raises(NumberError) as caught:
        parse_number("3.500", Range(0, 10_000))
    assert caught.value.readings == (3.5, 3500)


@pytest.mark.parametrize(
    ("texts", "mark"),
    [
        (["3.500", "0,5"], ","),
        (["3.500", "12.25"], "."),
        (["1.234.567"], ","),
        (["3.500"], None),
        (["0,5", "0.5"], None),
    ],
)
def test_decimal_mark_of_a_file(texts, mark):
    assert find_decimal_mark(texts) == mark


@pytest.mark.parametrize(
    "text", ["1 1/4", '1"1/4', "1¼", '1 1/4"', "1¼″", "1,25", "1-1/4", "1'' 1/4", "1 e 1/4 pollici"]
)
def test_inch_spellings(text):
    assert parse_inches(text) == 1.25


@pytest.mark.parametrize("text", ["11/4", "1/0", "1/", '"'])
def test_doubtful_fractions_are_refused(text):
    with pytest.raises(NumberError):
        parse_inches(text)


@given(st.floats(-1e12, 1e12) | st.integers(1001, 999_999).map(lambda n: n / 1000), st.sampled_from(",."))
def test_written_numbers_read_back_exactly(number, mark):
    assert parse_number(write_number(number, mark)) == number


@given(st.integers(1, 64).map(lambda n: n / 8) | st.floats(0.1, 12))
def test_written_inches_read_back_exactly(inches):
    assert parse_inches(write_inches(inches)) == inches


@pytest.mark.parametrize(
    "text",
    [
        *[
            "90",
            "90 s",
            "90s",
            "90 sec.",
            "90 Secondi",
            '90"',
            "1:30",
            "01:30,0",
            "0:01:30",
            "1'30\"",
            "1’30”",
            "1′30″",
        ],
        *["1' 30''", "1'30", "1 min 30 s", "1m30s", "1 minuto e 30 secondi", "1,5 min", 90],
    ],
)
def test_a_time_is_read_as_people_write_it(text):
    assert parse_seconds(text) == 90


@pytest.mark.parametrize(
    "text", ["1:75", "1:3", "1:30:00", "1,30 min", "1 min 90 s", "1,5 min 3 s", "2 h", "s", "-1:30"]
)
def test_a_time_that_is_unclear_is_refused(text):
    with pytest.raises(NumberError):
        parse_seconds(text)
