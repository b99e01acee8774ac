"""Fill the disk under SQLite, the queue and the files, again and again.

The disk is a small tmpfs in a mount namespace of this run's own, so no real disk is filled and nothing stays mounted.
"""

import os
import subprocess
import sys
import time

from tests.faults.trial import Trial
from tests.servers import scratch_folder, wait_for

DISK_MEGABYTES = 100

if sys.argv[1:] != ["inside"]:
    as_root = ["--map-root-user"] if os.geteuid() else []
    sys.exit(subprocess.call(["unshare", *as_root, "--mount", sys.executable, "-m", __spec__.name, "inside"]))


def fill_disk():
    """What is left decides which write fails: a row, a file's first block or its last."""
    left = trial.chance.choice([0, 20_000, 150_000, 400_000])
    with (disk / "ballast").open("wb", buffering=0) as ballast:
        free = os.statvfs(disk)
        os.posix_fallocate(ballast.fileno(), 0, free.f_bavail * free.f_frsize - 2_000_000)
        ballast.seek(0, os.SEEK_END)
        while (free := os.statvfs(disk)).f_bavail * free.f_frsize > left:
            try:
                ballast.write(bytes(4096))
            except OSError:
                break
    before = trial.crowd.answers["503"]
    wait_for(lambda: trial.crowd.answers["503"] > before, "a submission to meet the full disk")
    time.sleep(3)
    (disk / "ballast").unlink()


with scratch_folder() as folder:
    (disk := folder / "disk").mkdir()
    subprocess.run(["mount", "-t", "tmpfs", "-o", f"size={DISK_MEGABYTES}m", "portata", disk], check=True)
    try:
        trial = Trial(folder, PORTATA_DATA_DIR=disk / "data", TMPDIR=disk)
        with trial.running():
            trial.inflict(fill_disk, fill_disk, fill_disk)
        sys.exit(trial.audit())
    finally:
        subprocess.run(["umount", "--lazy", disk], check=True)
