"""Kill web and worker processes, PostgreSQL and Redis. Then restore a backup that was taken meanwhile."""

import sys

from tests.faults.trial import Trial, restart
from tests.servers import Postgres, Redis, scratch_folder

with scratch_folder() as folder, Postgres(folder) as postgres, Redis(folder) as redis:

    def kill_postgres():
        restart(postgres)

    def restart_postgres():
        postgres.stop()
        postgres.start()

    def kill_redis():
        restart(redis)

    trial = Trial(folder, DATABASE_URL=postgres.url, REDIS_URL=redis.url)
    with trial.running():
        trial.inflict(kill_postgres, restart_postgres, kill_redis)
        runs = [trial.command("backup", folder / "backup.zip")]
    elsewhere = {"PORTATA_DATA_DIR": folder / "restored", "DATABASE_URL": postgres.create_database("restored")}
    runs += [trial.command("restore", folder / "backup.zip", **elsewhere), trial.command("verify", **elsewhere)]
    trial.faults += [f"{run.args}: {run.stdout} {run.stderr}" for run in runs if run.returncode]
    print(f"restored from a backup taken under load: {runs[-1].stdout.strip()}")
    sys.exit(trial.audit())
