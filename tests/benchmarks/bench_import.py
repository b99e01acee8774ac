"""`portata import_wells` with 4,800 and 48,000 wells, on SQLite and PostgreSQL.

Ten times the wells may take 12 times as long, in under 500 MB. Each import is a process of its own, timed from after
Django has started, so that starting does not flatter the ratio. The memory is that of the process and of its largest
child together. The made-up list is imported, imported again, and imported with every owner changed.
"""

import io
import json
import random
import resource
import subprocess
import sys
import time

from tests.servers import Postgres, own_environment, scratch_folder

SIZES = (4_800, 48_000)
MOST_RATIO, MOST_MEGABYTES = 12, 500
TOWNS = ["Codroipo", "Bertiolo", "S. Vito al Tagl.", "Zoppola", "Fiume Veneto", "Talmassons", "Cervignano del Friuli"]
HEADERS = ["Codice pozzo", "Intestatario", "Comune", "Via", "Foglio", "Mappale", "Est GB", "Nord GB", "Uso", "Stato"]
HEADERS += ["Diametro", "Portata (l/min)"]
STEPS = (("csv", "Ditta", "added"), ("xlsx", "Ditta", "unchanged"), ("xlsx", "Azienda", "updated"))


def write_list(path, size, firm):
    import xlsxwriter

    chance = random.Random(size)
    pick, number = chance.choice, chance.randrange
    rows = (
        [
            f"PZ{serial:06}",
            f"{firm} {number(10**6):x}",
            pick(TOWNS),
            f"Via {number(3000):x}a",
            number(1, 60),
            number(1, 900),
            *(number(2_335_000, 2_400_000), number(5_070_000, 5_100_000)),
            *("Domestico", pick(["Da censire", "Censito"]), pick(["3/4", "1", "1 1/4"]), number(10, 200)),
        ]
        for serial in chance.sample(range(size), size)
    )
    if path.suffix == ".csv":
        path.write_text("\n".join(";".join(map(str, row)) for row in [HEADERS, *rows]))
        return
    with xlsxwriter.Workbook(path, {"constant_memory": True}) as book:
        sheet = book.add_worksheet()
        for line, row in enumerate([HEADERS, *rows]):
            sheet.write_row(line, 0, row)


def measure(path):
    """In the process that imports. A preview of a short list loads the libraries first."""
    import django

    from hydro_site import installation

    installation.prepare_data_dir()
    django.setup()
    from django.core.management import call_command

    from hydro_site.register.accounts.models import Office

    call_command("migrate", verbosity=0)
    Office.objects.get_or_create(code="FVG", defaults={"name": "Ufficio"})
    quiet = {"office": "FVG", "stderr": io.StringIO()}
    call_command("import_wells", sys.argv[2], preview=True, stdout=io.StringIO(), **quiet)
    began, busy = time.perf_counter(), time.process_time()
    call_command("import_wells", path, stdout=(out := io.StringIO()), **quiet)
    seconds, busy = time.perf_counter() - began, time.process_time() - busy
    peak = sum(resource.getrusage(who).ru_maxrss for who in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN))
    print(json.dumps([seconds, peak * 1024 / 1e6, busy, json.loads(out.getvalue())]))


def main():
    has_failed = False
    print(f"{'seconds (MB)':<30}{SIZES[0]:>14,}{SIZES[1]:>14,}   ratio, target {MOST_RATIO} at most; of processor time")
    with scratch_folder() as folder, Postgres(folder) as postgres:
        write_list(short := folder / "short.csv", 10, "Ditta")
        for size in SIZES:
            for suffix, firm, _outcome in STEPS:
                write_list(folder / f"{firm}{size}.{suffix}", size, firm)
        databases = {
            "SQLite": {size: {} for size in SIZES},
            "PostgreSQL": {size: {"DATABASE_URL": postgres.create_database(f"wells{size}")} for size in SIZES},
        }
        for name, settings in databases.items():
            for suffix, firm, outcome in STEPS:
                found = []
                for size in SIZES:
                    environment = own_environment(
                        PORTATA_DATA_DIR=str(folder / f"{name}{size}"),
                        DJANGO_SETTINGS_MODULE="hydro_site.settings",
                        **settings[size],
                    )
                    command = [
                        sys.executable,
                        "-m",
                        "tests.benchmarks.bench_import",
                        folder / f"{firm}{size}.{suffix}",
                        short,
                    ]
                    seconds, megabytes, busy, counts = json.loads(
                        subprocess.check_output(command, env=environment).splitlines()[-1]
                    )
                    assert counts[outcome] == size, counts
                    found.append((seconds, megabytes, busy))
                ratio = found[1][0] / found[0][0]
                has_failed |= ratio > MOST_RATIO or found[1][1] >= MOST_MEGABYTES
                cells = "".join(f"{seconds:>8.1f} ({megabytes:.0f})" for seconds, megabytes, _busy in found)
                print(
                    f"{f'{name}, {suffix}, {outcome}':<30}{cells}{ratio:>8.1f}{found[1][2] / found[0][2]:>8.1f}",
                    flush=True,
                )
    return has_failed


if __name__ == "__main__":
    sys.exit(measure(sys.argv[1]) if sys.argv[1:] else main())
