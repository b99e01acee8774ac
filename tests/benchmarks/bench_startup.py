"""How long `portata calculate well` takes from start to end, and which heavy libraries it loads."""

import resource
import statistics
import subprocess
import sys
import time

from tests.servers import ROOT, own_environment

RUNS = 7
HEAVY = ("weasyprint", "matplotlib", "scipy")
CALCULATE = ["manage.py", "calculate", "well", "wells/examples/house.json"]
BARE = "import django.core.management, django.db.models, django.forms"


def run(*arguments):
    command = [sys.executable, *arguments]
    return subprocess.run(command, cwd=ROOT, env=own_environment(), capture_output=True, text=True, check=True)


def seconds(*arguments):
    """The medians of elapsed and of CPU time."""
    samples = []
    for _ in range(RUNS):
        began, used = time.perf_counter(), sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
        run(*arguments)
        samples.append((time.perf_counter() - began, sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - used))
    return [statistics.median(column) for column in zip(*samples, strict=True)]


def main():
    lines = run("-X", "importtime", *CALCULATE).stderr.splitlines()
    loaded = {line.rpartition("|")[2].strip().partition(".")[0] for line in lines}.intersection(HEAVY)
    print(f"{f'median of {RUNS}':<46}{'elapsed s':>10}{'CPU s':>8}")
    for name, arguments in (
        ("portata calculate well", CALCULATE),
        ("importing Django alone", ["-c", BARE]),
        ("importing WeasyPrint, matplotlib and scipy", ["-c", "import weasyprint, matplotlib.figure, scipy.sparse"]),
    ):
        print("{:<46}{:>10.2f}{:>8.2f}".format(name, *seconds(*arguments)))
    print(f"loaded of {', '.join(HEAVY)}: {', '.join(sorted(loaded)) or 'none'}   target none")
    return bool(loaded)


if __name__ == "__main__":
    sys.exit(main())
