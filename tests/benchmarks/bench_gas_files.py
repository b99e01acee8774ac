"""A gas network from CSV files to JSON with `portata calculate`: its time beside the release's, and its memory."""

import csv
import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path

import django

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "tests.settings")
django.setup()

from django.core.files.uploadedfile import SimpleUploadedFile  # noqa: E402

from gasnet.forms import GasForm  # noqa: E402
from gasnet.services.model import build  # noqa: E402
from tests.benchmarks.release import ROOT, released  # noqa: E402
from tests.benchmarks.timing import least_times, timer  # noqa: E402
from tests.gasnet.services.cases import grid  # noqa: E402

SHAPES = (100, 100), (250, 400)
MEMORY_TARGET_MB = 500
SPEED_TARGET = 2
PACKAGES = "hydro_site", "wells", "gasnet", "sewer", "pumps"
# Ten times the rows may take this many times as long: the larger tables no longer fit the processor's caches.
GROWTH_TARGET = 15
MEASURE = """
import resource, subprocess, sys
subprocess.run(sys.argv[2:], stdout=open(sys.argv[1], "wb"), check=True)
usage = resource.getrusage(resource.RUSAGE_CHILDREN)
print(usage.ru_utime + usage.ru_stime, usage.ru_maxrss)
"""


def write_tables(folder, shape):
    paths = {}
    for name, rows in grid(*shape).items():
        paths[name] = Path(folder, f"{name}-{shape[0]}.csv")
        with paths[name].open("w", newline="") as file:
            writer = csv.DictWriter(file, list({key: None for row in rows for key in row}))
            writer.writeheader()
            writer.writerows(rows)
    return paths


def read(paths):
    """From the files to a network that is ready to solve."""
    form = GasForm({name: SimpleUploadedFile(path.name, path.read_bytes()) for name, path in paths.items()})
    assert form.is_valid(), form.errors
    build(form.build())


def run_command(paths, checkout, printed):
    """The command's processor time and peak memory. A small parent starts it, as a child inherits its parent's peak."""
    tables = [word for name, path in paths.items() for word in ("--table", f"{name}={path}")]
    command = [sys.executable, "-c", MEASURE, printed, sys.executable, "manage.py", "calculate", "gas", *tables]
    seconds, kilobytes = subprocess.run(command, cwd=checkout, capture_output=True, check=True).stdout.split()
    return float(seconds), float(kilobytes) * 1024 / 1e6


def pressures(printed):
    return [row["pressure_mbar"] for row in json.loads(printed.read_bytes())["result"]["nodes"]]


def main():
    with tempfile.TemporaryDirectory() as folder, released() as release:
        small, large = (write_tables(folder, shape) for shape in SHAPES)
        # An installation has its modules compiled, which a fresh copy of the release has not.
        for checkout in (release, ROOT):
            subprocess.run([sys.executable, "-m", "compileall", "-q", *PACKAGES], cwd=checkout, check=True)
        outputs = {release: Path(folder, "then.json"), ROOT: Path(folder, "now.json")}
        runs = [[run_command(large, *side) for side in outputs.items()] for _ in range(3)]
        (before, old_megabytes), (seconds, megabytes) = map(min, zip(*runs, strict=True))
        then, now = map(pressures, outputs.values())
        apart = max(abs(one - other) for one, other in zip(then, now, strict=True))
        print(
            f"{len(now):,} nodes from CSV to JSON: {seconds:.1f} s and {megabytes:.0f} MB (target under "
            f"{MEMORY_TARGET_MB}); the release {before:.1f} s and {old_megabytes:.0f} MB: {before / seconds:.1f} times "
            f"as fast (target {SPEED_TARGET}), with pressures within {apart:.0e} mbar"
        )
        short, long = least_times(5, timer(read, small), timer(read, large))
    print(
        f"Reading and validating: 10,000 nodes {short:.2f} s, 100,000 nodes {long:.2f} s: {long / short:.1f} times "
        f"(linear is 10; target at most {GROWTH_TARGET})"
    )
    is_fast = before / seconds >= SPEED_TARGET and long / short <= GROWTH_TARGET
    return is_fast and apart < 1e-6 and megabytes < MEMORY_TARGET_MB


if __name__ == "__main__":
    sys.exit(0 if main() else 1)
