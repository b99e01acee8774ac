"""Install the last commit as a wheel and from git, each in a new environment, and use it from an empty folder."""

import json
import re
import subprocess
import sys

import requests

from tests.servers import HOST, ROOT, Service, free_port, own_environment, scratch_folder, wait_for
from tests.support import pdf_text

PIP = ["-m", "pip", "--quiet", "--disable-pip-version-check"]


def use(command, folder):
    (empty := folder / "empty").mkdir()
    environment = own_environment(PORTATA_DATA_DIR=folder / "data", PYTHONPATH="")
    well = {"outlet_diameter_in": 2, "current_flow_ls": 3, "target_flow_ls": 0.5}
    calculate = [command, "calculate", "well", "-", "--pdf", "well.pdf"]
    printed = subprocess.check_output(calculate, input=json.dumps(well), text=True, cwd=empty, env=environment)
    assert json.loads(printed)["result"]["commercial_size_in"] == 0.75
    assert "pozzo artesiano" in pdf_text((empty / "well.pdf").read_bytes())
    assert not (folder / "data").exists()

    port = free_port()
    site, web = f"http://{HOST}:{port}", requests.Session()
    web.trust_env = False
    web.hooks["response"] = lambda answer, **options: answer.raise_for_status()
    with Service([command, "serve", "--port", port], folder / "log", port, cwd=empty, env=environment):
        pages = ["/", "/guide/", "/api/docs/"]
        for calculator in web.get(f"{site}/api/v1/calculators").json():
            pages.append(f"/new/{calculator['kind']}/")
            report = web.post(f"{site}/api/v1/report/{calculator['kind']}", json=calculator["examples"][0])
            assert "Verifiche" in pdf_text(report.content), calculator["kind"]
        texts = [web.get(site + page).text for page in pages]
        assert all("Vai al contenuto" in text for text in texts)
        linked = set(re.findall(r'"(/(?:static|guide)/[^"#]+)', "".join(texts)))
        assert any(address.startswith("/guide/") for address in linked)
        for address in linked:
            web.get(site + address)
        # The report of a large network is long work, so the installed worker must run it.
        nodes = [{"id": "0", "fixed_pressure_mbar": 400}, *({"id": str(n), "users": 0} for n in range(1, 2000))]
        pipe = {"length_m": 10, "inner_diameter_mm": 100, "roughness_mm": 0.01}
        pipes = [{"id": str(n), "from": str(n - 1), "to": str(n), **pipe} for n in range(1, 2000)]
        long = web.post(
            f"{site}/api/v1/report/gas", json={"nodes": nodes, "pipes": pipes}, headers={"Prefer": "respond-async"}
        )
        result = long.json()["result_url"]
        wait_for(lambda: web.get(result).status_code == 200, "the worker's report", 300)
    return f"{len(pages)} pages, {len(linked)} linked files, every report and a job"


def main():
    with scratch_folder() as scratch:
        subprocess.run(["git", "clone", "--quiet", ROOT, scratch / "clone"], check=True)
        subprocess.run([sys.executable, *PIP, "wheel", "--no-deps", "-w", scratch, scratch / "clone"], check=True)
        for name, source in (("wheel", next(scratch.glob("*.whl"))), ("git", f"git+file://{scratch}/clone")):
            subprocess.run([sys.executable, "-m", "venv", scratch / name], check=True)
            subprocess.run([scratch / name / "bin/python", *PIP, "install", "--no-compile", source], check=True)
            print(f"{name}: {use(scratch / name / 'bin/portata', scratch / name)} work", flush=True)


if __name__ == "__main__":
    main()
