"""The reference cases, as plain inputs that tests vary."""

import json
from pathlib import Path

from pumps.services import saving
from pumps.services.case import PumpCase

DATA = Path(__file__).parent / "data"
REFERENCE = {file.stem: json.loads(file.read_text(encoding="utf-8")) for file in sorted(DATA.glob("pump-*.json"))}
NAMEPLATE = REFERENCE["pump-scenario-a"]["input"]
FLOW = REFERENCE["pump-flow-variable-speed"]["input"]
PRESSURE = REFERENCE["pump-pressure-resize"]["input"]


def run(base, **changes):
    return saving.calculate(PumpCase(**{**base, **changes}))


def warnings(outcome):
    return {(check.id, check.reason) for check in outcome.checks if check.status != "pass"}
