"""Kill web and worker processes on SQLite."""

import sys

from tests.faults.trial import Trial
from tests.servers import scratch_folder

with scratch_folder() as folder:
    trial = Trial(folder)
    with trial.running():
        trial.inflict()
    sys.exit(trial.audit())
