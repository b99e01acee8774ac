"""Reading and validating a table grow linearly, and a table past the limit is refused quickly."""

import io
import os
import random
import sys

import django

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "tests.settings")
django.setup()

from django.core.exceptions import ValidationError  # noqa: E402

from hydro_site.intake.tables import MAX_ROWS, write_sheets  # noqa: E402
from tests.benchmarks.timing import least_times, timer  # noqa: E402
from tests.intake.tables.samples import HEADER, REACHES, upload  # noqa: E402

SIZES = (20_000, MAX_ROWS)
# Ten times the rows may take this many times as long: the larger table no longer fits the processor's caches.
GROWTH_TARGET = 15
REFUSAL_TARGET_S = 5


def cells(count):
    draw = random.Random(count)
    return [
        [f"R{n}", f"N{n}", f"N{n + 1}", round(draw.uniform(1, 900), 3), round(draw.uniform(1, 30), 2), n % 40]
        for n in range(count)
    ]


def as_csv(rows, separator=",", mark="."):
    return upload("\n".join(separator.join(map(str, row)) for row in [HEADER, *rows]).replace(".", mark))


def as_xlsx(rows):
    write_sheets(content := io.BytesIO(), [("Reaches", HEADER, rows)])
    return upload(content.getvalue())


FORMS = {
    "JSON rows": lambda rows: [dict(zip(HEADER, row, strict=True)) for row in rows],
    "CSV": as_csv,
    "Italian CSV": lambda rows: as_csv(rows, ";", ","),
    "CSV in km": lambda rows: upload(
        as_csv([[*row[:3], row[3] / 64, *row[4:]] for row in rows]).read().replace(b"_m", b"_km")
    ),
    "XLSX": as_xlsx,
}


def refuse(value):
    try:
        REACHES.clean(value)
    except ValidationError:
        return
    raise SystemExit("A table past the limit was accepted.")


def main():
    tables = [cells(size) for size in SIZES]
    print(f"Reading and validating {len(HEADER)} columns (CPU time)")
    met = True
    for name, make in FORMS.items():
        small, large = least_times(4, *(timer(REACHES.clean, make(rows)) for rows in tables))
        print(
            f"  {name:12} {SIZES[0]:,} rows {small:.3f} s, {SIZES[1]:,} rows {large:.2f} s: "
            f"{large / small:.1f} times (linear is 10; target at most {GROWTH_TARGET})"
        )
        met &= large / small <= GROWTH_TARGET
    too_long = cells(MAX_ROWS + 1000)
    for name in ("CSV", "XLSX"):
        taken = timer(refuse, FORMS[name](too_long))()
        print(f"  {name:12} {len(too_long):,} rows refused in {taken:.2f} s (target at most {REFUSAL_TARGET_S} s)")
        met &= taken <= REFUSAL_TARGET_S
    return met


if __name__ == "__main__":
    sys.exit(0 if main() else 1)
