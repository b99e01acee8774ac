import os
import time
from pathlib import Path

from hydro_site.jobs.registry import Download, task


@task("trial.wait")
def wait(work):
    """Says that it has begun, holds some memory, and ends when it finds the file `go`."""
    folder = Path(work.arguments["folder"])
    (folder / f"{os.getpid()}.pid").touch()
    held = b"x" * work.arguments["bytes"]
    work.progress(0.5)
    while not (folder / "go").exists():
        time.sleep(0.05)
    return Download("done.txt", "text/plain", [b"done", held])
