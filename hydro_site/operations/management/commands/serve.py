"""`portata serve`: bring the database up to date, serve the site and run its background jobs."""

import socket
from argparse import ArgumentParser
from typing import Any

from django.conf import settings
from django.core.management.base import BaseCommand, CommandError

from hydro_site.operations.database import migrate
from hydro_site.operations.server import Server


class Command(BaseCommand):
    help = "Serve the site, and run its background jobs."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--host", default="127.0.0.1", help="default: 127.0.0.1")
        parser.add_argument("--port", type=int, default=8000, help="default: 8000")
        parser.add_argument("--workers", type=int, default=2, help="web processes (default: 2)")
        parser.add_argument("--jobs", type=int, default=2, help="background jobs at once; 0 for none (default: 2)")

    def handle(self, *args: Any, host: str, port: int, workers: int, jobs: int, **options: Any) -> None:
        if workers < 1 or jobs < 0:
            raise CommandError("--workers must be at least 1, and --jobs at least 0.")
        name = f"[{host}]" if ":" in host else host
        try:
            socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET).close()
        except (OSError, OverflowError) as error:
            raise CommandError(f"Cannot listen on {name}:{port}. Choose another host or port. ({error})") from None
        migrate()
        settings.ALLOWED_HOSTS.append(name)
        address = settings.SITE_URL or f"http://{name}:{port}"
        Server(f"{name}:{port}", workers, jobs, lambda: print(f"Portata: {address}/", flush=True)).run()
