"""The largest sewer that the limits allow is calculated and saved within a job's default memory.

It uses SQLite, or under `python -m tests.servers` PostgreSQL.
"""

import json
import os
import resource
import sys
import time

import django

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "tests.settings")
django.setup()

from django.conf import settings  # noqa: E402
from django.core.management import call_command  # noqa: E402
from django.db import connection  # noqa: E402

from hydro_site.cases.models import Case  # noqa: E402
from hydro_site.cases.tasks import calculate_case  # noqa: E402
from hydro_site.findings import no_progress  # noqa: E402
from hydro_site.intake.tables import MAX_ROWS  # noqa: E402
from hydro_site.jobs.registry import Work  # noqa: E402
from tests.sewer.networks import random_network  # noqa: E402


def main():
    call_command("migrate", verbosity=0)
    data = json.loads(json.dumps(random_network(1, MAX_ROWS - 1, most_residents=2)))
    start = time.process_time()
    token = calculate_case(Work({"kind": "sewer", "input": data}, None, no_progress))()["case"]
    seconds, megabytes = time.process_time() - start, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * 1024 / 1e6
    count = len(Case.objects.get(token=token).result["reaches"])
    print(
        f"{count:,} reaches saved on {connection.vendor} and read back: {seconds:.1f} s and {megabytes:.0f} MB to "
        f"calculate and save (target under {settings.JOB_MEGABYTES})"
    )
    return count == MAX_ROWS - 1 and megabytes < settings.JOB_MEGABYTES


if __name__ == "__main__":
    sys.exit(0 if main() else 1)
