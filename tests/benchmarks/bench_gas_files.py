"""A gas network from CSV files to JSON with `portata calculate`: its peak memory, and how reading grows with size."""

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
from tests.benchmarks.timing import least_times, timer  # noqa: E402
from tests.gasnet.services.cases import grid  # noqa: E402

MANAGE = Path(__file__).parents[2] / "manage.py"
SHAPES = (100, 100), (250, 400)
MEMORY_TARGET_MB = 1000
# Ten times the rows may take this many times as long: the larger tables no longer fit the processor's caches.
GROWTH_TARGET = 15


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


def run_command(paths):
    """The result, and the command's own use of resources."""
    tables = [word for name, path in paths.items() for word in ("--table", f"{name}={path}")]
    with subprocess.Popen([sys.executable, MANAGE, "calculate", "gas", *tables], stdout=subprocess.PIPE) as process:
        printed = process.stdout.read()
        usage = os.wait4(process.pid, 0)[2]
    return json.loads(printed)["result"], usage


def main():
    with tempfile.TemporaryDirectory() as folder:
        small, large = (write_tables(folder, shape) for shape in SHAPES)
        result, usage = run_command(large)
        megabytes = usage.ru_maxrss * 1024 / 1e6
        print(
            f"{len(result['nodes']):,} nodes and {len(result['pipes']):,} pipes from CSV to JSON: "
            f"{usage.ru_utime + usage.ru_stime:.1f} s, {megabytes:.0f} MB at the peak (target under {MEMORY_TARGET_MB})"
        )
        del result
        short, long = least_times(5, timer(read, small), timer(read, large))
    print(
        f"Reading and validating: 10,000 nodes {short:.2f} s, 100,000 nodes {long:.2f} s: {long / short:.1f} times "
        f"(linear is 10; target at most {GROWTH_TARGET})"
    )
    return megabytes < MEMORY_TARGET_MB and long / short <= GROWTH_TARGET


if __name__ == "__main__":
    sys.exit(0 if main() else 1)
