import json

import pytest

from tests.support import pdf_text, run_calculate

JET = {"outlet_diameter_in": 1, "current_flow_ls": 1, "target_flow_ls": 0.6}


@pytest.fixture
def case(tmp_path):
    (path := tmp_path / "case.json").write_text(json.dumps(JET))
    return path


def test_a_report_is_written_in_the_chosen_language_and_imports_again(case, tmp_path):
    code, printed = run_calculate("well", case, "--pdf", tmp_path / "report.pdf", "--language", "en")
    assert (code, list(printed)) == (0, ["kind", "input", "result", "checks"])
    assert list(printed["checks"][0]) == ["id", "status", "subject", "value", "limit", "message"]
    assert "Fit a ¾″ reducer" in pdf_text((tmp_path / "report.pdf").read_bytes())
    assert run_calculate("well", "--import", tmp_path / "report.pdf", "--language", "en") == (0, printed)


def test_a_misspelt_field_is_an_error(case):
    case.write_text(json.dumps(JET | {"usee": "ornamental"}))
    code, printed = run_calculate("well", case, "--language", "en")
    message = "There is no field “usee”. Did you mean “use”?"
    assert (code, printed) == (2, {"errors": [{"field": "usee", "row": None, "column": None, "message": message}]})


@pytest.mark.parametrize(
    ("arguments", "field"),
    [
        (["--import", "absent.pdf"], "import"),
        (["--export", "dwg=x"], "export"),
        (["--pdf", "absent/report.pdf"], "pdf"),
        (["--table", "nodes"], "nodes"),
    ],
)
def test_a_bad_argument_is_named(case, arguments, field):
    code, printed = run_calculate("well", case, *arguments)
    assert (code, printed["errors"][0]["field"]) == (2, field)
