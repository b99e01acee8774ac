"""The manual's code works as it is printed."""

import doctest
import os
import re
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

import polib
import pytest

from hydro_site.networks import bills, faults

ROOT = Path(__file__).parent.parent
RECIPE = (ROOT / "docs/adding-a-calculator.md").read_text()
USE = """
from django.core.management import call_command
from django.test import Client
from tests.support import pdf_pages
call_command("migrate", verbosity=0)
client = Client(HTTP_HOST="localhost")
token = client.post("/new/tank/", {"volume_m3": "36", "flow_ls": "2"}).url.split("/")[2]
print(client.get("/new/tank/?example=cistern").text, client.get(f"/tanks/{token}/").text)
print("PDF:", *pdf_pages(client.get(f"/tanks/{token}/report.pdf").content))
"""


def test_following_the_recipe_gives_a_working_calculator(tmp_path):
    project = tmp_path / "project"
    shutil.copytree(ROOT, project, ignore=shutil.ignore_patterns(".*", "node_modules"))

    def run(*arguments):
        environment = os.environ | {"DATABASE_URL": "", "PYTHONPATH": str(project)}
        done = subprocess.run(
            [sys.executable, *arguments], cwd=project, env=environment, capture_output=True, text=True
        )
        assert done.returncode == 0, done.stdout + done.stderr
        return done.stdout

    for name, old, new in re.findall(r"^\| `(.+?)`.*? \| `(.+)` \| `(.+)` \|$", RECIPE, re.MULTILINE):
        text = (project / name).read_text()
        assert old in text
        (project / name).write_text(text.replace(old, new.replace("\\|", "|"), 1))
    for name, text in re.findall(r"^`(\S+)`\n```\w+\n(.*?)^```", RECIPE, re.MULTILINE | re.DOTALL):
        (project / name).parent.mkdir(parents=True, exist_ok=True)
        (project / name).write_text(text)
    run("tools/messages.py", "update", "tanks")
    italian = dict(re.findall(r"^\| ([^`|]+) \| ([^`|]+) \|$", RECIPE, re.MULTILINE))
    catalog = polib.pofile(str(project / "tanks/locale/it/LC_MESSAGES/django.po"))
    for entry in catalog.untranslated_entries():
        entry.msgstr = italian[entry.msgid]
    catalog.save()

    settings = (project / "pyproject.toml").read_text()
    assert tomllib.loads(settings)
    assert [line for line in settings.splitlines() if "gasnet" in line and "tanks" not in line] == []
    run("tools/messages.py", "check", "tanks")
    run("-m", "ruff", "check", "tanks")
    pages, report = run("-m", "django", "shell", "--settings", "tests.settings", "-c", USE).split("PDF:")
    assert "Volume del serbatoio" in pages
    for text in (pages, report):
        assert "Il serbatoio si riempie in 5,0 h." in " ".join(text.split())


def test_the_python_example_prints_what_it_says(tmp_path):
    page = (ROOT / "docs/case-format.md").read_text()
    code, printed = re.search(r"## From Python.*?```python\n(.*?)```.*?```text\n(.*?)```", page, re.DOTALL).groups()
    environment = {name: value for name, value in os.environ.items() if name != "DJANGO_SETTINGS_MODULE"}
    environment["PYTHONPATH"] = str(ROOT)
    done = subprocess.run([sys.executable, "-c", code], cwd=tmp_path, env=environment, capture_output=True, text=True)
    assert done.stdout == printed, done.stderr
    assert (tmp_path / "well.pdf").read_bytes().startswith(b"%PDF")


@pytest.mark.parametrize("module", [bills, faults])
def test_examples_in_docstrings_hold(module):
    failed, tried = doctest.testmod(module)
    assert tried and not failed
