"""Any text is a case that JSON can hold, or is refused."""

import json

from hydro_site.findings import Refused
from sewer.services.swmm.reader import read_swmm
from tests.sewer.test_swmm import MODEL


def seeds():
    imperial = MODEL.replace("lps", "CFS\nLINK_OFFSETS ELEVATION") + '[INFLOWS]\nB FLOW "" FLOW 1 1 0.5\n'
    return [MODEL.encode(), imperial.encode("cp1252")]


def check(data):
    try:
        imported = read_swmm(data.decode(errors="replace"))
    except Refused:
        return
    json.dumps(imported.case, allow_nan=False)
    nodes = {node["id"] for node in imported.case["nodes"]}
    assert len(nodes) == len(imported.case["nodes"])
    assert all({reach["from"], reach["to"]} <= nodes for reach in imported.case["reaches"])
