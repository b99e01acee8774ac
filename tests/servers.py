"""Real servers for tests, faults and benchmarks: each on a free port of 127.0.0.1, with its data in a given folder.

python -m tests.servers COMMAND...    runs the command with DATABASE_URL and REDIS_URL set
"""

import json
import os
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
import time
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
HOST = "127.0.0.1"


def free_port():
    with socket.create_server((HOST, 0)) as listener:
        return listener.getsockname()[1]


def wait_for(condition, what, seconds=120):
    """The first true value of `condition`. The limit only stops a hang; it measures nothing."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        if time.monotonic() > deadline:
            raise TimeoutError(f"Still waiting for {what}")
        time.sleep(0.1)
    return value


def children(pid):
    found = []
    for stat in Path("/proc").glob("[0-9]*/stat"):
        with suppress(OSError):
            state, parent = stat.read_text().rpartition(")")[2].split()[:2]
            if int(parent) == pid and state != "Z":
                found.append(int(stat.parent.name))
    return found


def is_running(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[0] != "Z"
    except OSError:
        return False


def own_environment(**variables):
    """This process's environment without any setting that leads to someone's real installation."""
    names = ("PORTATA_", "DATABASE_URL", "REDIS_URL", "DJANGO_")
    kept = {name: value for name, value in os.environ.items() if not name.startswith(names)}
    return kept | {name: str(value) for name, value in variables.items()}


class Service:
    """A process that can be killed and started again. What it prints is added to `log`."""

    stop_signal = signal.SIGTERM

    def __init__(self, command, log, port=None, **options):
        self.command, self.log, self.port, self.options = list(map(str, command)), log, port, options
        self.process = None

    def is_ready(self):
        if self.process.poll() is not None:
            raise RuntimeError(f"{self.command} ended:\n{self.log.read_text()[-3000:]}")
        with socket.socket() as probe:
            return not self.port or probe.connect_ex((HOST, self.port)) == 0

    def start(self):
        with self.log.open("a") as log:
            self.process = subprocess.Popen(self.command, stdout=log, stderr=log, **{"cwd": ROOT} | self.options)
        try:
            wait_for(self.is_ready, self.command)
        except BaseException:
            self.kill()
            raise
        return self

    def kill(self):
        """As a power cut would, to the process and its children alike."""
        doomed = [self.process.pid, *children(self.process.pid)] if self.process.poll() is None else []
        for pid in doomed:
            with suppress(ProcessLookupError):
                os.kill(pid, signal.SIGKILL)
        self.process.wait()
        wait_for(lambda: not any(map(is_running, doomed)), "the killed to end")

    def stop(self):
        self.process.send_signal(self.stop_signal)
        try:
            return self.process.wait(60)
        finally:
            self.kill()

    def __enter__(self):
        return self.start()

    def __exit__(self, *error):
        self.stop()


class Portata(Service):
    """`portata serve` or `portata worker`."""

    def __init__(self, command, *arguments, environment, log):
        port = free_port() if command == "serve" else None
        listening = ["--host", HOST, "--port", port] if port else []
        super().__init__([sys.executable, "manage.py", command, *listening, *arguments], log, port, env=environment)
        self.url = f"http://{HOST}:{port}"


class Redis(Service):
    """It keeps nothing, so a restart loses every message."""

    def __init__(self, folder):
        port = free_port()
        command = ["redis-server", "--bind", HOST, "--port", port, "--save", "", "--dir", folder]
        super().__init__(command, folder / "redis.log", port)
        self.url = f"redis://{HOST}:{port}/0"


class Postgres(Service):
    stop_signal = signal.SIGINT

    def __init__(self, folder):
        found = shutil.which("initdb") or max(Path("/usr/lib/postgresql").glob("*/bin/initdb"))
        self.programs, data, port = Path(found).resolve().parent, folder / "postgres", free_port()
        data.mkdir()
        options = {"cwd": data}
        if os.geteuid() == 0:
            # PostgreSQL does not run as root.
            folder.chmod(0o711)
            shutil.chown(data, "postgres")
            options["user"] = "postgres"
        setup = [
            self.programs / "initdb",
            "--no-sync",
            "-U",
            "portata",
            "-A",
            "trust",
            "-E",
            "UTF8",
            "--locale=C.UTF-8",
        ]
        subprocess.run([*setup, data], check=True, stdout=subprocess.DEVNULL, **options)
        command = [self.programs / "postgres", "-D", data, "-h", HOST, "-p", port, "-k", ""]
        super().__init__(command, folder / "postgres.log", port, **options)
        self.url = f"postgres://portata@{HOST}:{port}/postgres"

    def is_ready(self):
        probe = [self.programs / "pg_isready", "--quiet", "--dbname", self.url]
        return super().is_ready() and subprocess.run(probe).returncode == 0

    def create_database(self, name):
        subprocess.run([self.programs / "createdb", "--maintenance-db", self.url, name], check=True)
        return self.url.removesuffix("postgres") + name


class ObjectStore(Service):
    """SeaweedFS, as an S3 server with made-up keys. `options_for` gives a storage's options."""

    stop_signal = signal.SIGKILL
    SECRET = "not-a-secret"
    # By access key. An administrator's first upload would create a missing bucket, so the site is none.
    RIGHTS = {"administrator": ["Admin"], "site": ["Read", "Write", "List"]}

    def __init__(self, program, folder):
        names = [f"{part}.port{kind}" for part in ("master", "volume", "filer", "s3") for kind in ("", ".grpc")]
        with ExitStack() as held:
            ports = {name: held.enter_context(socket.create_server((HOST, 0))).getsockname()[1] for name in names}
        identities = [
            {"name": name, "credentials": [{"accessKey": name, "secretKey": self.SECRET}], "actions": actions}
            for name, actions in self.RIGHTS.items()
        ]
        (folder / "s3.json").write_text(json.dumps({"identities": identities}))
        flags = ports | {
            "dir": folder,
            "ip": HOST,
            "ip.bind": HOST,
            "s3.ip.bind": HOST,
            "master.telemetry": "false",
            "master.raftHashicorp": "true",
            "master.volumeSizeLimitMB": 16,
            "volume.max": 200,
            "volume.minFreeSpace": 0,
            "filer.localSocket": folder / "filer.sock",
            "s3": "true",
            "s3.config": folder / "s3.json",
            "s3.localSocket": folder / "s3.sock",
            "s3.port.iceberg": 0,
        }
        command = [program, "server", *(f"-{name}={value}" for name, value in flags.items())]
        super().__init__(command, folder / "seaweedfs.log", ports["s3.port"], cwd=folder, env={"HOME": str(folder)})

    def options_for(self, bucket):
        place = {"endpoint_url": f"http://{HOST}:{self.port}", "region_name": "us-east-1", "addressing_style": "path"}
        return {"bucket_name": bucket, "file_overwrite": False, "access_key": "site", "secret_key": self.SECRET} | place


@contextmanager
def scratch_folder():
    with tempfile.TemporaryDirectory(prefix="portata-") as name:
        yield Path(name)


if __name__ == "__main__":
    with scratch_folder() as scratch, Postgres(scratch) as postgres, Redis(scratch) as redis:
        sys.exit(subprocess.call(sys.argv[1:], env=own_environment(DATABASE_URL=postgres.url, REDIS_URL=redis.url)))
