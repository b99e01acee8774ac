import json
import subprocess
import sys

from tests.servers import ROOT, own_environment


def test_calculating_a_well_loads_no_heavy_library_and_stores_nothing(tmp_path):
    command = [sys.executable, "-X", "importtime", "manage.py", "calculate", "well", "wells/examples/house.json"]
    environment = own_environment(PORTATA_DATA_DIR=tmp_path / "data")
    run = subprocess.run(command, cwd=ROOT, env=environment, capture_output=True, text=True, check=True)
    imported = {line.rpartition("|")[2].strip().partition(".")[0] for line in run.stderr.splitlines()}
    assert json.loads(run.stdout)["kind"] == "well"
    assert "django" in imported
    assert imported & {"weasyprint", "matplotlib", "scipy", "ziamath", "ninja", "huey"} == set()
    assert not (tmp_path / "data").exists()
