"""Any text is a case that JSON can hold, or is refused."""

import json

from hydro_site.findings import Refused
from sewer.services.swmm.reader import read_swmm
from tests.sewer.test_swmm import MODEL


def seeds():
    imperial = MODEL.replace("lps", "CFS\nLINK_OFFSETS ELEVATION") + '[INFLOWS]\nB FLOW "" FLOW 1 1 0.5\n'
    rainy = MODEL + "[SUBCATCHMENTS]\nS G T 1 50 9\nT G Well 2 0 9\n[INFILTRATION]\nS 70 9 4\n[POLYGONS]\nS 0 0\n"
    rainy += "[TAGS]\nGage G Portata:rain_a_mm=6,rain_n=1,rain_n_short=1,entry_time_min=5\n"
    rainy += "[RAINGAGES]\nG INTENSITY 0:01 1 TIMESERIES G\n[TIMESERIES]\nG 0:00 6\nG 0:01 6\n"
    return [MODEL.encode(), rainy.encode(), imperial.encode("cp1252")]


def check(data):
    try:
        imported = read_swmm(data.decode(errors="replace"))
    except Refused:
        return
    json.dumps(imported.case, allow_nan=False)
    nodes = {node["id"] for node in imported.case["nodes"]}
    assert len(nodes) == len(imported.case["nodes"])
    assert all({reach["from"], reach["to"]} <= nodes for reach in imported.case["reaches"])
    reaches = {reach["id"] for reach in imported.case["reaches"]}
    assert all(row["reach"] in reaches for row in imported.case.get("catchments", ()))
