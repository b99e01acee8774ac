"""A verdict is deserved: rows agree with the checks, doubtful data is named, and a sound case raises no alarm."""

from dataclasses import replace

import pytest
from django.utils import translation

from hydro_site.cases.calculation import calculate
from hydro_site.cases.report import report_html
from hydro_site.findings import SEVERITY, Check
from sewer import pictures
from sewer.calculators import PIPE, SEWER
from sewer.services.apply import apply_design
from tests.sewer.networks import by_id, missed, random_network, random_terrain, reach, solve

TIRRENIA, HILLSIDE = (example.load() for example in SEWER.examples)
SMALL = {"flow_ls": 0.5, "slope_permille": 7.6, "fill_ratio": 0.5, "catalogue": "pvc_sn8"}


@pytest.fixture(autouse=True)
def english():
    with translation.override("en"):
        yield


def line(nodes=None, **cells):
    """A sound small sewer from A to D. `cells` change its middle reach, and `nodes` its levels."""
    levels = {"A": (12.5, 10.9), "B": (12.2, 10.6), "C": (11.9, 10.3), "D": (11.6, 10)} | (nodes or {})
    rows = [reach(*ends, residents=150, slope_permille=None) for ends in ("AB", "BC", "CD")]
    rows[1] |= cells
    return {
        "reaches": rows,
        "nodes": [{"id": name, "ground_m": ground, "invert_m": invert} for name, (ground, invert) in levels.items()],
    }


def alarms(calculation):
    return {check.id for check in calculation.checks if check.status != "pass"}


def test_a_sound_small_sewer_raises_no_alarm_and_still_states_its_mean_velocity(undrawn):
    calculation = calculate(SEWER, line())
    assert calculation.status == "pass"
    assert [check.subject for check in calculation.checks if check.id == "mean_velocity"] == [None]
    html = report_html(calculation)
    assert html.count("At mean flow 3 reaches of 3 stay below the guide value") == 2
    assert "For information" in html


def test_mean_velocity_warns_once_where_the_peak_does_not_clean():
    found = [check for check in calculate(SEWER, TIRRENIA).checks if check.id == "mean_velocity"]
    assert [(check.status, check.subject) for check in found] == [("warn", None)]


@pytest.mark.parametrize(
    "data", [TIRRENIA, line(length_m=0.05), random_network(3, 60) | {"off_season_percent": 5}, random_terrain(2, 25)]
)
def test_a_row_is_never_better_than_a_check_that_names_it(data):
    calculation = calculate(SEWER, data)
    rows = by_id(calculation.result["reaches"])
    for check in calculation.checks:
        if check.subject in rows:
            assert SEVERITY.index(rows[check.subject]["status"]) >= SEVERITY.index(check.status), check


@pytest.mark.parametrize("nodes", [[], [{"id": "B", "inflow_ls": 5}]], ids=["none", "at the outfall only"])
def test_a_network_whose_reaches_are_all_dry_is_not_verified(nodes, undrawn):
    calculation = calculate(SEWER, {"reaches": [reach("A", "B", residents=0)], "nodes": nodes, "min_velocity_ms": 0})
    assert (calculation.status, alarms(calculation)) == ("fail", {"no_flow"})
    assert "capacity" not in {check.id for check in calculation.checks}
    assert calculation.result["reaches"][0]["status"] == "fail"
    assert "not verified" in calculation.answer
    assert "Every reach carries" not in report_html(calculation)


@pytest.mark.parametrize(
    ("data", "check", "subject"),
    [
        (line({"B": (None, 10.6)}), "blank_ground", "B"),
        (line({"B": (12.2, None)}), "blank_invert", "B"),
        (line({"B": (12.2, None), "C": (11.9, None)}), "blank_invert", "C"),
        (line({"D": (11.6, 0)}), "zero_level", "C-D"),
        (line({"D": (0, 10)}), "zero_level", "C-D"),
        (line({"D": (11.6, -60)}), "fall_above_length", "C-D"),
        (line({"A": (125, 10.9)}), "fall_above_length", "A-B"),
        (line(length_m=0.5), "short_length", "B-C"),
        (line(inner_diameter_mm=30), "small_bore", "B-C"),
        (line(slope_permille=0.006), "flat_slope", "B-C"),
        (line(slope_permille=600), "steep_slope", "B-C"),
        (line(inner_diameter_mm=315), "nominal_bore", "B-C"),
        (line() | {"catalogue": "pvc_sn8"}, "nominal_bore", "B-C"),
        ({"reaches": [reach("A", "B", residents=0), reach("B", "C")], "min_velocity_ms": 0}, "dry_reach", "A-B"),
        ({"reaches": [reach("P1", "P2", residents=300), reach("P02", "P3")]}, "outfall_name", "P2"),
    ],
)
def test_doubtful_data_is_named_and_its_rows_do_not_pass(data, check, subject):
    calculation = calculate(SEWER, data)
    found = next(each for each in calculation.checks if (each.id, each.subject) == (check, subject))
    assert found.status == "warn"
    assert subject in calculation.message(found)
    rows = [row for row in calculation.result["reaches"] if subject in (row["id"], row["from"], row["to"])]
    assert rows
    assert all(row["status"] != "pass" for row in rows)


def test_lengths_in_kilometres_are_all_named():
    rows = [reach("A", "B", length_m=0.4), reach("B", "C", length_m=1.2)]
    assert missed(solve({"reaches": rows}), "short_length") == {"A-B", "B-C"}


def test_levels_left_out_on_purpose_raise_no_doubt():
    assert calculate(SEWER, line({"D": (None, 10)})).status == "pass"
    sized = calculate(SEWER, HILLSIDE)
    applied = calculate(SEWER, apply_design(sized.input, sized.result))
    assert alarms(sized) == alarms(applied) <= {"min_velocity", "mean_velocity"}


def test_the_answer_and_the_long_section_show_what_the_checks_found(monkeypatch):
    calculation = calculate(SEWER, line({"B": (None, 10.6)}))
    assert calculation.answer.endswith("This point needs attention: missing ground levels.")
    monkeypatch.setattr(pictures, "Chart", lambda draw, manholes, spans, *rest, **options: spans)
    [section] = pictures.long_sections(calculation.result, [[0, 1, 2]])
    assert [span.status for span in section["chart"]] == ["warn", "warn", "pass"]


def test_the_scope_names_only_the_defaults_that_played_a_part(undrawn):
    peopled = calculate(SEWER, line() | {"peak_factor": 3})
    said = "; ".join(peopled.scope.defaults)
    assert "water supply" in said and "least cover" in said
    assert "peak factor" not in said and "least slope" not in said
    assert report_html(peopled).casefold().count("backwater") == 1

    rows = [reach("A", "B", residents=0, strickler=70)]
    fed = calculate(SEWER, {"reaches": rows, "nodes": [{"id": "A", "inflow_ls": 9}]}).scope
    assert not any(word in "; ".join(fed.defaults) for word in ("water supply", "Strickler", "cover"))
    assert any(phrase.startswith("cover and depth") for phrase in fed.unchecked)


def test_a_finding_for_each_reach_from_the_first_release_still_reads():
    old = replace(calculate(SEWER, line()), checks=[Check("mean_velocity", "warn", "A-B", 0.3, 0.5)])
    assert old.message(old.checks[0]).startswith("At mean flow A-B runs")


def test_the_single_pipe_checks_the_size_that_it_adopts(undrawn):
    calculation = calculate(PIPE, SMALL)
    sold, values = calculation.result["catalogue_pipe"], {check.id: check.value for check in calculation.checks}
    assert alarms(calculation) == {"min_velocity"}
    assert (values["max_fill"], values["max_velocity"]) == (sold["fill_ratio"], sold["velocity_ms"])
    assert next(check.limit for check in calculation.checks if check.id == "capacity") == sold["capacity_ls"]
    assert "needs attention: self-cleansing velocity" in calculation.answer
    assert "Not checked:" in report_html(calculation)


@pytest.mark.parametrize(
    ("data", "expected"),
    [
        (SMALL | {"flow_ls": 20, "slope_permille": 3, "fill_ratio": 0.8}, set()),
        (SMALL | {"flow_ls": 5000, "slope_permille": 2}, {"catalogue_size"}),
        ({"flow_ls": 10, "slope_permille": 5, "inner_diameter_mm": 200, "catalogue": "pvc_sn8"}, {"nominal_bore"}),
        ({"flow_ls": 10, "slope_permille": 5, "inner_diameter_mm": 200, "strickler": 180}, {"max_strickler"}),
        ({"flow_ls": 10, "slope_permille": 5, "inner_diameter_mm": 315}, {"nominal_bore"}),
        ({"flow_ls": 10, "slope_permille": 5, "inner_diameter_mm": 300}, set()),
        ({"fill_ratio": 0.5, "slope_permille": 30, "inner_diameter_mm": 40}, {"small_bore"}),
    ],
)
def test_the_alarms_of_a_single_pipe(data, expected):
    calculation = calculate(PIPE, data)
    assert alarms(calculation) == expected
    assert all(calculation.message(check) for check in calculation.checks)


def test_a_theoretical_diameter_is_called_so():
    calculation = calculate(PIPE, {"flow_ls": 25, "slope_permille": 4, "fill_ratio": 0.7})
    assert "no commercial size is checked" in calculation.answer
    assert "commercial size" in calculation.scope.unchecked[0]


def test_the_conclusion_counts_the_reaches_to_flush_once(undrawn):
    told = report_html(calculate(SEWER, TIRRENIA))
    assert "In 16 reaches the daily peak does not make up for it" in told
    assert "must be flushed regularly" not in told
    untold = report_html(calculate(SEWER, TIRRENIA | {"min_mean_velocity_ms": 0}))
    assert "16 reaches stay below the self-cleansing velocity at peak flow" in untold
