"""`portata worker`: run background jobs."""

from argparse import SUPPRESS, ArgumentParser
from typing import Any

from django.core.management.base import BaseCommand, CommandError

from hydro_site.jobs.worker import Worker
from hydro_site.operations.database import migrate


class Command(BaseCommand):
    help = "Run background jobs. `serve` does this too, unless it is given --jobs 0."
    requires_system_checks: list[str] = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--jobs", type=int, default=2, help="jobs to run at once (default: 2)")
        parser.add_argument("--parent", type=int, help=SUPPRESS)

    def handle(self, *args: Any, jobs: int, parent: int | None, **options: Any) -> None:
        if jobs < 1:
            raise CommandError("--jobs must be at least 1.")
        if not parent:
            migrate()
        Worker(jobs, parent).run()
