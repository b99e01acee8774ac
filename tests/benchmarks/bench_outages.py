"""The outage analysis beside the last release's, on the same networks in one run, in processor time.

Ours is the whole of `rank_outages`. On the grid the release shuts only every 20th pipe, and its time is scaled up.
Each runs twice, in turns, and its quicker run counts. The release's rows must be ours, within 10⁻⁴ mbar.
"""

import json
import subprocess
import sys
import time

from gasnet.services.model import build
from gasnet.services.outages import rank_outages
from gasnet.services.solver import solve
from hydro_site.findings import no_progress
from tests.benchmarks.release import RELEASE, released
from tests.gasnet.services.cases import SCHUTTERWALD, grid, schutterwald, typed

TARGET = 4
ROUNDS = 2
TOLERANCE_MBAR = 1e-4
IN_RELEASE = """
import json, sys, time
from gasnet.services.model import build
from gasnet.services.outages import _outage
from gasnet.services.solver import solve
from tests.gasnet.services.cases import typed

case, every = json.load(sys.stdin)
model = build(typed(case))
state, count = solve(model.network), len(model.network.start)
_outage(model, state, 0)
start = time.process_time()
rows = [_outage(model, state, pipe) for pipe in range(0, count, every)]
json.dump([(time.process_time() - start) * count / len(rows), rows], sys.stdout)
"""


def in_release(folder, case, every):
    command, given = [sys.executable, "-c", IN_RELEASE], json.dumps([case, every])
    return json.loads(
        subprocess.run(command, cwd=folder, input=given, stdout=subprocess.PIPE, text=True, check=True).stdout
    )


def apart_mbar(row, old):
    """Infinite if the rows differ in more than their pressure."""
    ours, theirs = row["min_pressure_mbar"], old["min_pressure_mbar"]
    same = all(row[key] == old[key] for key in ("status", "unfed_users", "unfed_nodes", "unfed_demand_sm3h"))
    return abs((ours or 0) - (theirs or 0)) if same and (ours is None) == (theirs is None) else float("inf")


def compare(name, case, folder, every):
    model = build(typed(case))
    state = solve(model.network)
    ours = theirs = float("inf")
    for _ in range(ROUNDS):
        seconds, old_rows = in_release(folder, case, every)
        start = time.process_time()
        rows = {row["id"]: row for row in rank_outages(model, state, no_progress)}
        ours, theirs = min(ours, time.process_time() - start), min(theirs, seconds)
    apart = max(apart_mbar(rows[old["id"]], old) for old in old_rows)
    fast, same = theirs / ours >= TARGET, apart <= TOLERANCE_MBAR
    print(
        f"{name}, {len(rows):,} pipes: {ours:.2f} s; release {RELEASE} {theirs:.1f} s, from {len(old_rows):,} outages\n"
        f"  {theirs / ours:.1f} times faster (target {TARGET}: {'met' if fast else 'MISSED'})\n"
        f"  answers {'the same' if same else 'DIFFERENT'}, pressures within {apart:.1e} mbar",
        flush=True,
    )
    return fast and same


def main():
    met = []
    with released() as folder:
        if SCHUTTERWALD.exists():
            met.append(compare("Schutterwald", schutterwald(), folder, 1))
        else:
            print("Schutterwald: skipped, as ../shared/networks is absent")
        met.append(compare("Street grid", grid(71, 71), folder, 20))
    return all(met)


if __name__ == "__main__":
    sys.exit(0 if main() else 1)
