"""The release that the benchmarks compare this checkout with."""

import subprocess
import tempfile
from contextlib import contextmanager
from pathlib import Path

RELEASE = "ab919b7"
ROOT = Path(__file__).parents[2]


@contextmanager
def released():
    """A temporary folder with the release's files. Python started there with `-m` or `-c` imports the release."""
    with tempfile.TemporaryDirectory() as temporary:
        archive, folder = Path(temporary) / "release.tar", Path(temporary) / RELEASE
        folder.mkdir()
        subprocess.run(["git", "archive", "--output", archive, RELEASE], cwd=ROOT, check=True)
        subprocess.run(["tar", "-xf", archive, "-C", folder], check=True)
        yield folder
