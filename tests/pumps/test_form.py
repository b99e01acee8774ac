import pytest

from tests.pumps.cases import FLOW, NAMEPLATE, PRESSURE
from tests.pumps.forms import FLOW_EXAMPLE, PRESSURE_EXAMPLE, SCENARIO_A, errors, pump


def test_the_first_example_is_scenario_a():
    expected = "Il risparmio computabile è di 720,8\u00a0MWh in 25 anni: 360,4\u00a0MWh per ciascuno dei 2 sistemi."
    assert pump(SCENARIO_A).answer == f"{expected} Da controllare: rendimento del nuovo motore."


@pytest.mark.parametrize("example", [FLOW_EXAMPLE, PRESSURE_EXAMPLE])
def test_the_other_examples_are_sound(example):
    assert pump(example).status == "pass"


@pytest.mark.parametrize("changes", [{"motor_power_kw": 75}, {"hours_per_year": 8760}, {"new_pump_efficiency_pct": 95}])
def test_a_limit_itself_is_accepted(changes):
    assert pump(NAMEPLATE, **changes).result["saving_mwh"] > 0


@pytest.mark.parametrize(
    ("base", "field", "value", "words"),
    [
        (NAMEPLATE, "motor_power_kw", 75.01, "75 kW"),
        (FLOW, "new_motor_power_kw", 90, "75 kW"),
        (NAMEPLATE, "hours_per_year", 8761, "8760"),
        (SCENARIO_A, "hours_per_day", 24.5, "24"),
        (SCENARIO_A, "days_per_year", 366, "365"),
        (NAMEPLATE, "new_pump_efficiency_pct", 100.1, "100 %"),
        (NAMEPLATE, "new_motor_efficiency_pct", 101, "100 %"),
        (NAMEPLATE, "new_pump_efficiency_pct", "0,88", "Intendevi 88 %?"),
        (NAMEPLATE, "new_motor_efficiency_pct", 0.945, "Intendevi 94,5 %?"),
        (NAMEPLATE, "old_pump_efficiency_pct", 1, "Intendevi 100 %?"),
        (FLOW, "alternative_pump_efficiency_pct", 0.7, "Intendevi 70 %?"),
        (NAMEPLATE, "motor_year", 2102, "futuro"),
        (NAMEPLATE, "pressure_kpa", 150, "«Prevalenza», non entrambi"),
        (NAMEPLATE, "hours_per_year", None, "oppure «Ore al giorno»"),
        (NAMEPLATE, "electricity_price_per_kwh", 22, "5"),
        (FLOW, "required_flow_m3h", 200, "180 m³/h"),
        (PRESSURE, "new_pressure_kpa", 500, "420 kPa"),
    ],
)
def test_a_refusal_names_the_field_and_the_cause(base, field, value, words):
    (error,) = errors(pump, base, **{field: value})
    assert error["field"] == field
    assert words in error["message"]


def test_without_a_constant_the_old_efficiency_is_asked_for():
    (error,) = errors(pump, NAMEPLATE, poles=6)
    assert (error["field"], "ESOB a 6 poli" in error["message"]) == ("old_pump_efficiency_pct", True)
    assert pump(NAMEPLATE, poles=6, old_pump_efficiency_pct=75).result["old_pump_efficiency_pct"] == 75


def test_hours_with_a_thousands_mark_are_thousands():
    assert pump(NAMEPLATE, hours_per_year="6.570").result["hours_per_year"] == 6570


def test_the_motors_fate_is_stored_even_when_it_was_only_implied():
    assert pump(NAMEPLATE).input["motor"] == "replace"
    assert pump(NAMEPLATE, new_motor_efficiency_pct=None).input["motor"] == "keep"


def test_a_loss_is_said_plainly():
    calculation = pump(NAMEPLATE, new_pump_efficiency_pct=70, new_motor_efficiency_pct=None)
    assert calculation.answer.startswith("Non c'è un risparmio computabile: il saldo in 25 anni è di −")


def test_an_office_gets_the_megawatt_hours_and_can_tell_a_plant_claimed_twice():
    first = pump(SCENARIO_A, municipality="Lugano", plant="Centrale Nord").facts
    second = pump(FLOW, municipality="LUGANO", plant="centrale nord", address="Via Lago 2").facts
    assert first.energy_saved_mwh == pytest.approx(720.8, abs=0.05)
    assert set(first.site_keys) & set(second.site_keys)
    assert not pump(FLOW).facts.site_keys
