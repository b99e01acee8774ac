import json

import pytest

from hydro_site.findings import Refused, worst
from tests.gasnet.services.cases import REFERENCE, SCHUTTERWALD, SHARED, by_id, read_csv, run, schutterwald

FILES = [*sorted(REFERENCE.glob("*.json")), *sorted((SHARED / "reference").glob("gas-stanet-*.json"))]


def compare(expected, actual, path):
    if isinstance(expected, list):
        assert actual == pytest.approx(expected[0], abs=expected[1]), path
        return
    if isinstance(actual, list):
        actual = {row["id"]: row for row in actual}
    for key, value in expected.items():
        compare(value, actual[key], f"{path}.{key}")


@pytest.mark.parametrize("file", FILES, ids=lambda file: file.stem)
def test_reference_case(file):
    case = json.loads(file.read_text("utf-8"))
    if "refused" in case:
        with pytest.raises(Refused) as refusal:
            run(case["input"])
        assert all(word in repr(refusal.value.problems) for word in case["refused"])
        return
    outcome = run(case["input"])
    compare(case.get("expect", {}), json.loads(json.dumps(outcome.result, allow_nan=False)), "result")
    for name, status in case.get("checks", {}).items():
        statuses = [check.status for check in outcome.checks if check.id == name]
        assert statuses
        assert worst(statuses) == status


@pytest.mark.skipif(not SCHUTTERWALD.exists(), reason="needs ../shared/networks")
def test_schutterwald_agrees_with_pandapipes():
    expected = by_id(read_csv(SCHUTTERWALD / "expected.csv"), "pressure_mbar")
    assert by_id(run(schutterwald()).result["nodes"], "pressure_mbar") == pytest.approx(expected, abs=0.02)
