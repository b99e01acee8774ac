"""Any text is a number in range or a `NumberError`; what is read can be written and read again; bulk reading agrees."""

import math

from hydro_site.intake.numbers import (
    ANY,
    NumberError,
    Range,
    find_decimal_mark,
    parse_inches,
    parse_number,
    write_inches,
    write_number,
)
from hydro_site.intake.tables.bulk import decimal_mark_of, plain_numbers

RANGES = (ANY, Range(0, 1000, above=True), Range(0, 1e6, whole=True))


def seeds():
    texts = ["0,125", "1.234,5", "1 234,5", "1'234.5", "−3", "183.600;2.5", "1e-5;;7", '1"1/4', "1¼ pollici", "3.500"]
    return [text.encode() for text in texts]


def read(parse, *arguments):
    try:
        return parse(*arguments)
    except NumberError:
        return None


def check(data):
    cells = data.decode(errors="replace").split(";")[:5]
    mark = find_decimal_mark(cells)
    assert decimal_mark_of([cells]) == mark
    for accepted in RANGES:
        if (value := read(parse_number, cells[0], accepted, mark)) is not None:
            assert math.isfinite(value)
            assert not accepted.fault(value)
            assert [parse_number(write_number(value, written), accepted) for written in ",."] == [value] * 2
    if (inches := read(parse_inches, cells[0], RANGES[1])) is not None:
        assert parse_inches(write_inches(inches), RANGES[1]) == inches
    if (values := plain_numbers(cells, mark)) is not None:
        for cell, value in zip(cells, values, strict=True):
            assert value == parse_number(cell, Range(-math.inf, math.inf), mark) if cell else math.isnan(value)
