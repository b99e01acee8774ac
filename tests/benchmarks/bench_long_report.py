"""The report of a 10,000-pipe network is complete, fits in memory, and takes time in proportion to its length.

Each report is made in a process of its own, warmed by the Verona example, so that the peak of memory is its own.
"""

import json
import os
import re
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from pypdf import PdfReader

from tests.gasnet.services.cases import grid

SIDES = (23, 72)
MEMORY_TARGET_MB = 500
GROWTH_TARGET = 12
ROW = re.compile(r"^\s*([NP]\d+) .*[Vv]erificato", re.MULTILINE)


def write_report(side, path):
    import django

    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "tests.settings")
    django.setup()
    from gasnet.calculators import GAS, VERONA
    from hydro_site.cases.calculation import calculate
    from hydro_site.cases.report import report_pdf

    report_pdf(calculate(GAS, VERONA.load()))
    calculation = calculate(GAS, grid(side, side))
    start = time.process_time()
    path.write_bytes(report_pdf(calculation))
    seconds = time.process_time() - start
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * 1024 / 1e6
    print(json.dumps({"seconds": seconds, "megabytes": megabytes}))


def missing_rows(path, case):
    """Each node and pipe must begin a line that ends with the outcome of its checks."""
    pages = PdfReader(path).pages
    found = {name for page in pages for name in ROW.findall(page.extract_text())}
    return len(pages), sum(row["id"] not in found for row in case["nodes"] + case["pipes"])


def main():
    runs, met = [], True
    print("Report of a looped grid (CPU time; peak memory of the whole process)")
    for side in SIDES:
        with tempfile.TemporaryDirectory() as folder:
            path, case = Path(folder) / "report.pdf", grid(side, side)
            command = [sys.executable, "-m", __spec__.name, str(side), str(path)]
            runs.append(json.loads(subprocess.run(command, stdout=subprocess.PIPE, check=True).stdout))
            pages, missing = missing_rows(path, case)
        print(
            f"  {len(case['pipes']):6,} pipes: {pages:3} pages, {runs[-1]['seconds']:.1f} s, "
            f"{runs[-1]['megabytes']:.0f} MB (target under {MEMORY_TARGET_MB}), {missing} rows missing (target 0)"
        )
        met &= not missing and runs[-1]["megabytes"] < MEMORY_TARGET_MB
    growth = runs[1]["seconds"] / runs[0]["seconds"]
    print(f"  The larger takes {growth:.1f} times as long (target at most {GROWTH_TARGET})")
    return met and growth <= GROWTH_TARGET


if __name__ == "__main__":
    if len(sys.argv) > 1:
        write_report(int(sys.argv[1]), Path(sys.argv[2]))
    else:
        sys.exit(0 if main() else 1)
