"""gunicorn, with the background worker as one more process that it keeps alive."""

import gc
import os
import subprocess
import time
from collections.abc import Callable
from importlib import import_module
from typing import Any

from django.core.wsgi import get_wsgi_application
from django.urls import get_resolver
from gunicorn.app.base import BaseApplication
from gunicorn.arbiter import Arbiter
from gunicorn.glogging import Logger

from hydro_site import installation
from hydro_site.operations.logs import PrivateFormatter

_RESTART_SECONDS = 3
_STOP_SECONDS = 15


class PrivateLogger(Logger):
    """gunicorn names the address and the path of a request that fails."""

    def setup(self, cfg: Any) -> None:
        super().setup(cfg)
        for handler in self.error_log.handlers:
            handler.setFormatter(PrivateFormatter())
            handler.addFilter(lambda record: "Invalid request" not in str(record.msg))


class Supervisor(Arbiter):
    def __init__(self, server: "Server") -> None:
        super().__init__(server)
        self.jobs = server.jobs
        self.background: subprocess.Popen[bytes] | None = None
        self.next_start = 0.0

    def manage_workers(self) -> None:
        super().manage_workers()
        is_alive = self.background and self.background.poll() is None
        if self.jobs and not is_alive and time.monotonic() > self.next_start:
            arguments = ["worker", f"--jobs={self.jobs}", f"--parent={os.getpid()}"]
            self.background = installation.start_module("hydro_site", *arguments, stdin=subprocess.DEVNULL)
            self.next_start = time.monotonic() + _RESTART_SECONDS

    def stop(self, graceful: bool = True) -> None:
        # The worker outlives the web processes, whose last requests may be waiting for it.
        super().stop(graceful)
        if self.background:
            self.background.terminate()
            try:
                self.background.wait(_STOP_SECONDS)
            except subprocess.TimeoutExpired:
                self.background.kill()


class Server(BaseApplication):
    def __init__(self, address: str, workers: int, jobs: int, when_ready: Callable[[], None]) -> None:
        self.jobs = jobs
        self.options = {
            "bind": address,
            "workers": workers,
            # Processes do the PDF work. Threads keep idle connections and waiting requests from holding a process.
            "threads": 8,
            "timeout": 300,
            "graceful_timeout": 20,
            "preload_app": True,
            "when_ready": lambda arbiter: when_ready(),
            "loglevel": "warning",
            "logger_class": PrivateLogger,
            "control_socket_disable": True,
        }
        super().__init__()

    def load_config(self) -> None:
        for name, value in self.options.items():
            self.cfg.set(name, value)

    def load(self) -> Any:
        """What is imported before forking is shared by all web processes, and no first request waits for it."""
        for library in ("weasyprint", "ziamath", "matplotlib.figure", "matplotlib.backends.backend_svg"):
            import_module(library)
        get_resolver().check()
        application = get_wsgi_application()
        # Out of the collector's sight, these objects are neither copied into each process nor searched at its exit.
        gc.freeze()
        return application

    def run(self) -> None:
        Supervisor(self).run()
