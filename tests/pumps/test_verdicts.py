import html
from dataclasses import replace

import pytest

from hydro_site.cases.report import report_html
from pumps.services import motor
from tests.pumps.forms import FLOW_EXAMPLE, PRESSURE_EXAMPLE, SCENARIO_A, SITE_EXAMPLE, pump, site

ROWS = SITE_EXAMPLE["pumps"]
PRICE = {"electricity_price_per_kwh": 0.22}
SOUND = {**SCENARIO_A, "new_motor_efficiency_pct": 94.5}
IMPOSSIBLE = {**ROWS[3], "id": "X", "measured_power_kw": 20}


def findings(calculation):
    return {check.id: (check.status, calculation.message(check)) for check in calculation.checks}


@pytest.mark.parametrize("base", [SOUND, FLOW_EXAMPLE, PRESSURE_EXAMPLE, {**FLOW_EXAMPLE, "static_pressure_kpa": 0}])
def test_a_sound_case_raises_no_alarm(base):
    assert pump(base).status == "pass"


@pytest.mark.parametrize(
    ("base", "changes", "check_id"),
    [
        (FLOW_EXAMPLE, {"measured_power_kw": 20}, "measured_power"),
        (FLOW_EXAMPLE, {"measured_power_kw": 21.5}, "measured_power"),
        (SOUND, {"measured_power_kw": 5}, "measured_power"),
        (SOUND, {"measured_power_kw": 17}, "measured_power"),
        (SOUND, {"poles": 6, "old_pump_efficiency_pct": 8.3}, "old_motor_load"),
        (SOUND, {"old_pump_efficiency_pct": 100}, "old_pump_plausible"),
        (SOUND, {"new_pump_efficiency_pct": 99}, "new_pump_plausible"),
        (SOUND, {"new_motor_efficiency_pct": 100}, "new_motor_plausible"),
        (SOUND, {"motor_power_kw": 12}, "new_motor_load"),
        (FLOW_EXAMPLE, {"measured_power_kw": 95}, "old_motor_load"),
        (FLOW_EXAMPLE, {"new_motor_power_kw": 2.2}, "new_motor_load"),
        (SOUND, {"head_m": 147, **PRICE, "investment": 9000}, "old_motor_load"),
    ],
)
def test_impossible_data_fail_and_leave_no_saving(undrawn, base, changes, check_id):
    found = pump(base, **changes)
    result = found.result
    assert findings(found)[check_id][0] == "fail" and "positive_saving" not in findings(found)
    assert (result["creditable"], result["saving_mwh"], result["saving_kwh_year"]) == (False, 0, 0)
    assert not any(row["saving_mwh"] for row in result["remedies"])
    assert result["cost_saving_per_year"] is result["payback_years"] is found.facts.energy_saved_mwh is None
    assert found.answer.startswith("Nessun risparmio è computabile")
    text = html.unescape(report_html(found))
    assert 'class="answer fail"' in text
    assert [words for words in ("si ripaga", "va notificato", "La differenza tra", "risparmia ") if words in text] == []


@pytest.mark.parametrize(
    ("base", "changes", "check_id", "words"),
    [
        (FLOW_EXAMPLE, {"measured_power_kw": 59}, "measured_power", "del 39"),
        (FLOW_EXAMPLE, {"new_motor_class": "IE2"}, "new_motor_class", "classe IE2"),
        (SOUND, {"new_motor_efficiency_pct": 92}, "new_motor_class", "classe IE2"),
        (SOUND, {"new_motor_efficiency_pct": 80}, "new_motor_class", "classe IE3"),
        (FLOW_EXAMPLE, {"static_pressure_kpa": 1.2}, "input_units", "Pressione statica"),
        (
            PRESSURE_EXAMPLE,
            {"limiter_loss_kpa": 1.1, "new_motor_power_kw": 30},
            "input_units",
            "Perdita nel limitatore",
        ),
        (PRESSURE_EXAMPLE, {"new_pressure_kpa": 21, "static_pressure_kpa": 0}, "duty_reduction", "nuovo differenziale"),
        (FLOW_EXAMPLE, {"hours_per_year": 18}, "input_units", "Ore all'anno"),
        (FLOW_EXAMPLE, {"required_flow_m3h": 36}, "duty_reduction", "portata necessaria"),
        (FLOW_EXAMPLE, {"new_pressure_kpa": 150}, "declared_pressure", "curva della rete"),
        (SOUND, {"poles": 6, "motor_power_kw": 75, "old_pump_efficiency_pct": 30}, "old_pump_plausible", "dichiarato"),
        (SOUND, {"water_density_kg_m3": 1200}, "water_density", "densità"),
        (SOUND, {"motor_year": 1902}, "motor_year", "del 1902"),
        (SOUND, {**PRICE, "investment": 15}, "payback", "settimane"),
        (FLOW_EXAMPLE, {"alternative_pump_efficiency_pct": 100}, "alternative_pump_plausible", "93"),
        (SOUND, {"flow_m3h": 111}, "old_motor_load", "non in l/s"),
        (SOUND, {"head_m": None, "pressure_kpa": 1.5, "old_pump_efficiency_pct": 80}, "input_units", "in bar"),
    ],
)
def test_a_doubtful_value_warns_and_the_headline_says_which(base, changes, check_id, words):
    found = pump(base, **changes)
    status, message = findings(found)[check_id]
    assert status == "warn" and words in message
    assert str(found.calculator.checks[check_id].title).lower() in found.answer


@pytest.mark.parametrize("power_kw", [15, 18.5, 22, 30, 37, 45, 55, 75])
def test_the_nameplate_figure_of_an_ie3_motor_reaches_its_class(power_kw):
    typed = round(motor.efficiency_pct("IE3", 4, power_kw), 1)
    assert (
        findings(pump(SOUND, motor_power_kw=power_kw, new_motor_efficiency_pct=typed))["new_motor_class"][0] == "pass"
    )


def test_a_failed_line_is_left_out_of_every_total(undrawn):
    sound, mixed = site(ROWS, **PRICE), site([*ROWS, IMPOSSIBLE], **PRICE)
    differing = {name for name in sound.result if sound.result[name] != mixed.result[name]}
    assert differing == {"pumps", "excluded_lines", "warning_count"}
    assert (mixed.status, mixed.facts) == ("fail", sound.facts)
    assert "La riga X è esclusa" in mixed.answer and "esclusa da tutti i totali" in report_html(mixed)


def test_a_site_whose_every_line_fails_credits_nothing(undrawn):
    found = site([IMPOSSIBLE], **PRICE)
    assert found.facts.energy_saved_mwh is found.result["cost_saving_per_year"] is None
    assert "Nessun risparmio è computabile" in report_html(found)


def test_a_failure_is_not_hidden_behind_many_warnings():
    poor = [{**IMPOSSIBLE, "id": f"P{number}", "measured_power_kw": 59} for number in range(12)]
    first = next(check for check in site([*poor, IMPOSSIBLE], **PRICE).checks if check.id == "measured_power")
    assert (first.status, first.subject) == ("fail", "X")


def test_a_failed_line_does_not_hide_the_same_doubt_on_a_counted_one():
    found = site([IMPOSSIBLE, {**IMPOSSIBLE, "id": "Y", "measured_power_kw": 45}], **PRICE)
    assert "La riga X è esclusa" in found.answer and "Da controllare: potenza elettrica misurata" in found.answer


def test_an_impossible_measurement_stored_by_method_1_is_not_summed():
    found = pump(FLOW_EXAMPLE)
    result = {name: value for name, value in found.result.items() if name != "creditable"}
    assert replace(found, result=result).facts.energy_saved_mwh == result["saving_mwh"]
    assert replace(found, result={**result, "old_power_kw": 20}).facts.energy_saved_mwh is None


@pytest.mark.parametrize(
    ("base", "typed", "words"),
    [
        *((base, {"speed_rpm": 1450 * 4 / base["poles"]}, "sincronismo") for base in (SOUND, FLOW_EXAMPLE)),
        *((base, {"water_density_kg_m3": 1050}, "densità") for base in (SOUND, FLOW_EXAMPLE, PRESSURE_EXAMPLE)),
        *((base, {"shutoff_pressure_kpa": 700}, "4/3") for base in (FLOW_EXAMPLE, PRESSURE_EXAMPLE)),
        (SOUND, {"days_per_year": 200}, "365"),
    ],
)
def test_a_default_is_named_only_if_it_moves_the_saving(base, typed, words):
    found, other = pump(base), pump(base, **typed)
    moves = found.result["saving_mwh"] != pytest.approx(other.result["saving_mwh"])
    assert (words in " ".join(found.scope.defaults)) == moves
    assert words not in " ".join(other.scope.defaults)


@pytest.mark.django_db
@pytest.mark.parametrize("kind", ["pump", "pump-site"])
def test_the_form_says_that_the_measure_is_swiss(client, kind):
    assert "solo in Svizzera" in client.get(f"/new/{kind}/").text


def test_an_ordinary_declared_efficiency_is_not_doubted():
    assert "old_pump_plausible" not in findings(pump(SOUND, poles=6, old_pump_efficiency_pct=75))


def test_a_nameplate_line_that_its_measurement_disproves_is_left_out():
    found = site([{**ROWS[0], "id": "A"}, {**ROWS[0], "id": "B", "measured_power_kw": 0.5}], **PRICE)
    assert found.result["excluded_lines"] == ["B"]


def test_lines_with_almost_one_name_warn():
    names = ["P1", "p1", "P 01", "P10", "P1-1", "P11"]
    found = site([{**ROWS[0], "id": name} for name in names], **PRICE)
    twins = [check for check in found.checks if check.id == "line_name"]
    assert [check.subject for check in twins] == ["p1", "P 01"]
    assert "«P1»" in found.message(twins[0]) and "line_name" in found.result["pumps"][1]["warnings"]


def test_a_sites_report_explains_its_passed_checks_once(undrawn):
    assert report_html(site(ROWS, **PRICE)).count("essuna riga presenta rilievi") == 1


def test_only_a_result_that_holds_is_to_be_notified(undrawn):
    assert "va notificato" in report_html(pump(SOUND))
    doubted = report_html(pump(SOUND, motor_year=1902))
    assert "va notificato" not in doubted and "Solo allora" in doubted
