"""`tools/system-packages.sh`, with stand-ins for the package manager."""

import shutil
import subprocess

import pytest

from tests.servers import ROOT

PANGO, SUBSETTER = "libpango-1.0-0 libpangoft2-1.0-0", "libharfbuzz-subset0"


@pytest.fixture
def run(tmp_path):
    """Gives the exit code, what was asked of apt-get, and what the user was told."""

    def script(installed, *, offered=True, lists=True, user=0, apt_works=True):
        stand_ins = {
            "dpkg-query": f'case " {installed} " in *" $4 "*) echo "install ok installed" ;; esac',
            "apt-cache": f'[ -e "{tmp_path}/lists" ] && echo " 500 main Packages" && exit {int(not offered)}',
            "apt-get": f'echo "$*" >>"{tmp_path}/asked"; : >"{tmp_path}/lists"; exit {int(not apt_works)}',
            "id": f"echo {user}",
            "sudo": "exit 1",
        }
        for name, body in stand_ins.items():
            (tmp_path / name).write_text(f"#!/bin/sh\n{body}\n")
            (tmp_path / name).chmod(0o755)
        for name in ("grep", "env"):
            (tmp_path / name).symlink_to(shutil.which(name))
        (tmp_path / "asked").touch()
        if lists:
            (tmp_path / "lists").touch()
        command = [ROOT / "tools" / "system-packages.sh", "run"]
        done = subprocess.run(command, env={"PATH": str(tmp_path)}, input="", capture_output=True, text=True)
        return done.returncode, (tmp_path / "asked").read_text(), done.stderr

    return script


@pytest.mark.parametrize("installed", ["", PANGO])
@pytest.mark.parametrize("lists", [True, False])
def test_the_subsetter_is_installed_with_pango_or_after_it(run, installed, lists):
    code, asked, _ = run(installed, lists=lists)
    assert code == 0 and asked.split()[-1] == SUBSETTER


@pytest.mark.parametrize(("installed", "offered"), [(f"{PANGO} {SUBSETTER}", True), (PANGO, False)])
def test_with_nothing_to_add_the_package_manager_is_left_alone(run, installed, offered):
    assert run(installed, offered=offered) == (0, "", "")


@pytest.mark.parametrize("obstacle", [{"user": 1000}, {"apt_works": False}])
@pytest.mark.parametrize(("installed", "expected"), [(PANGO, 0), ("", 1)])
def test_only_a_needed_package_stops_the_start(run, obstacle, installed, expected):
    code, _, told = run(installed, **obstacle)
    assert code == expected and told.split()[-1] == SUBSETTER
