"""The equations with a case's numbers put in, from its stored input and result."""

import math
from collections.abc import Iterator
from dataclasses import replace

from hydro_site.cases.registry import Json
from hydro_site.hydraulics.friction import GRAVITY
from hydro_site.reports.formulas import Formula, tex
from pumps.forms import RPM
from pumps.outputs import KWH_A_YEAR, YEARS
from pumps.presentation.equations import ALT, DP, ETA_CF, NEU, SAVING, drive_expression, equations, pump_polynomial
from pumps.wording import mwh

_SIGNIFICANT = 5
_SUBSCRIPTS = {"old": ALT, "new": NEU}


def _n(value: float, unit: object = "") -> str:
    """Enough digits for a reader with a pocket calculator to reach the same result."""
    digits = max(0, _SIGNIFICANT - 1 - math.floor(math.log10(abs(value)))) if value else 0
    return tex(round(value, digits), None if digits <= 6 else min(digits, 12), str(unit))


def _term(value: float) -> str:
    return f"({_n(value)})" if value < 0 else _n(value)


def _mwh(value: float) -> str:
    return rf"\text{{{mwh(value)}}}"


def _share(percent: float) -> str:
    return _n(percent / 100)


def _frac(top: str, *bottom: str) -> str:
    return r"\frac{" + top + "}{" + r" \cdot ".join(bottom) + "}"


class Worked:
    """`formulas` holds those that this case uses, by name. `data` is the input without its unused values."""

    def __init__(self, data: Json, result: Json) -> None:
        self.data, self.result = data, result
        self.formulas: dict[str, Formula] = {}
        self._equations = equations()
        self._curves = {curve["id"]: curve for curve in result["curves"]}
        self._weight = rf"{_n(data['water_density_kg_m3'])} \cdot {tex(GRAVITY)}"
        self._present_system()
        if result["remedy"]:
            self._measurement()
            self._new_duty()
            self._old_pump_curves()
            self._slowing()
        else:
            self._consumption("old")
        self._new_system()
        if result.get("creditable", True):
            self._saving()

    def _add(self, equation: str, *lines: str, name: str = "") -> None:
        """An equation that comes again is not explained again."""
        shown = self._equations[equation]
        self.formulas[name or equation] = replace(shown, worked=lines)
        self._equations[equation] = Formula(shown.latex)

    def _head(self, pressure_kpa: float) -> str:
        return _frac(rf"1000 \cdot {_n(pressure_kpa)}", self._weight)

    def _present_system(self) -> None:
        result = self.result
        pressure, head = result["pressure_kpa"], result["head_m"]
        if "head_m" in self.data:
            numbers = _frac(rf"{self._weight} \cdot {_n(head)}", "1000")
            self._add("pressure", f"{DP} = {numbers} = {_n(pressure, 'kPa')}")
        else:
            self._add("pressure", f"H = {self._head(pressure)} = {_n(head, 'm')}")
        self._hydraulic_power("", "P_h")
        if result["old_pump_formula"]:
            self._rating("old", rf"\eta_{{P,{ALT}}}" if "old_pump_efficiency_pct" not in self.data else r"\eta_4")
        self._motor("old")

    def _hydraulic_power(self, prefix: str, symbol: str) -> None:
        pressure, flow, power = (
            self.result[prefix + key] for key in ("pressure_kpa", "flow_m3h", "hydraulic_power_kw")
        )
        numbers = _frac(rf"{_n(pressure)} \cdot {_n(flow)}", "3600")
        self._add("hydraulic_power", f"{symbol} = {numbers} = {_n(power, 'kW')}", name=f"{prefix}hydraulic_power")

    def _rating(self, state: str, symbol: str) -> None:
        rating = self.result[f"{state}_pump_formula"]
        top = rf"{_n(self.result['speed_rpm'])} \cdot \sqrt{{{_n(rating['flow_m3h'])} / 3600}}"
        numbers = _frac(top, f"({_n(rating['head_m'])} / {self.data['stages']})^{{3/4}}")
        speed = _n(rating["specific_speed"])
        lines = [*self._duty_of_new_rating(rating)] if state == "new" else []
        self._add("specific_speed", *lines, f"n_s = {numbers} = {speed}", name=f"{state}_specific_speed")
        first, second = pump_polynomial(_term(rating["x"]), _term(rating["y"]), _n(rating["c"]))
        self._add(
            "pump_efficiency",
            rf"x = \ln {speed} = {_n(rating['x'])} \qquad y = \ln {_n(rating['flow_m3h'])} = {_n(rating['y'])}",
            f"{symbol} = {first}",
            f"{second} = {_n(rating['efficiency_pct'], '%')}",
            name=f"{state}_pump_efficiency",
        )

    def _duty_of_new_rating(self, rating: Json) -> Iterator[str]:
        result = self.result
        head = _n(result["new_head_m"])
        yield f"H_{{{NEU}}} = {self._head(result['new_pressure_kpa'])} = {_n(result['new_head_m'], 'm')}"
        if result["remedy"] == "variable_speed":
            ratio = _n(result["speed_ratio"])
            yield f"Q = {_n(result['new_flow_m3h'])} / {ratio} = {_n(rating['flow_m3h'], 'm³/h')}"
            yield f"H = {head} / {ratio}^2 = {_n(rating['head_m'], 'm')}"

    def _motor(self, state: str) -> None:
        figures, power = self.result[f"{state}_motor_formula"], _n(self.result[f"{state}_motor_power_kw"])
        symbol, name = rf"\eta_{{M,{_SUBSCRIPTS[state]}}}", f"{state}_motor_efficiency"
        efficiency = _n(self.result[f"{name}_pct"], "%")
        if "log_power" not in figures:
            low, high = _n(figures["low_pct"]), _n(figures["high_pct"])
            numbers = rf"{low} + ({high} - {low}) \cdot {_frac(f'{power} - {tex(0.55)}', tex(0.2))}"
            self._add("small_motor_efficiency", f"{symbol} = {numbers} = {efficiency}", name=name)
            return
        a, b, c, d = (f"{'-' if figures[key] < 0 else '+'} {tex(abs(figures[key]))}" for key in "abcd")
        log = _term(figures["log_power"])
        self._add(
            "motor_efficiency",
            rf"L = \log_{{10}} {power} = {_n(figures['log_power'])}",
            rf"{symbol} = {a.removeprefix('+')} \cdot {log}^3 {b} \cdot {log}^2",
            rf"{c} \cdot {log} {d} = {efficiency}",
            name=name,
        )
        if self.result[f"{state}_motor_class"] == "IE1":
            # The regulation starts at IE2, and must not be cited for these coefficients.
            self.formulas[name] = replace(self.formulas[name], source="")

    def _consumption(self, state: str) -> None:
        result, index = self.result, _SUBSCRIPTS[state]
        power = _n(result["hydraulic_power_kw" if state == "old" else "new_hydraulic_power_kw"])
        shares = [_share(result[f"{state}_{part}_efficiency_pct"]) for part in ("pump", "motor")]
        numbers = _frac(power, shares[0], _n(result[f"{state}_motor_power_kw"]))
        load = tex(result[f"{state}_load_factor_pct"], 1, "%")
        self._add("load", rf"\tau_{{{index}}} = {numbers} = {load}", name=f"{state}_load")
        is_driven = result["remedy"] == "variable_speed"
        if is_driven:
            shares.append(_share(result["drive_efficiency_pct"]))
        numbers = _frac(rf"{power} \cdot {_n(result['hours_per_year'])}", *shares)
        line = f"E_{{{index}}} = {numbers} = {_n(result[f'{state}_energy_kwh_year'], KWH_A_YEAR)}"
        self._add("driven_energy" if is_driven else "energy", line, name=f"{state}_energy")

    def _measurement(self) -> None:
        result = self.result
        power, motor = _n(result["old_power_kw"]), _share(result["old_motor_efficiency_pct"])
        energy = _n(result["old_energy_kwh_year"], KWH_A_YEAR)
        line = rf"E_{{{ALT}}} = {power} \cdot {_n(result['hours_per_year'])} = {energy}"
        self._add("measured_energy", line, name="old_energy")
        numbers = _frac(rf"{power} \cdot {motor}", _n(result["old_motor_power_kw"]))
        line = rf"\tau_{{{ALT}}} = {numbers} = {tex(result['old_load_factor_pct'], 1, '%')}"
        self._add("measured_load", line, name="old_load")
        numbers = _frac(_n(result["hydraulic_power_kw"]), power, motor)
        self._add("measured_efficiency", rf"\eta_e = {numbers} = {_n(result['measured_pump_efficiency_pct'], '%')}")

    def _slope(self, symbol: str, curve: str, pressure_kpa: float) -> str:
        a, c = self._curves[curve]["a"], self._curves[curve]["c"]
        numbers = _frac(f"{_n(pressure_kpa)} - {_n(c)}", f"{_n(self.result['flow_m3h'])}^2")
        return f"{symbol} = {numbers} = {_n(a)}"

    def _new_duty(self) -> None:
        result = self.result
        outcome = _n(result["new_pressure_kpa"], "kPa")
        if system := self._curves.get("system"):
            lines = [self._slope("a_k", "system", result["pressure_kpa"])]
            if result["correction"] == "flow" and "new_pressure_kpa" not in self.data:
                numbers = rf"{_n(system['a'])} \cdot {_n(result['new_flow_m3h'])}^2 + {_n(system['c'])}"
                lines.append(f"{DP}_{{{NEU}}} = {numbers} = {outcome}")
            self._add("system_curve", *lines)
        if loss := self.data.get("limiter_loss_kpa"):
            self._add("limiter", f"{DP}_{{{NEU}}} = {_n(result['pressure_kpa'])} - {_n(loss)} = {outcome}")
        self._hydraulic_power("new_", f"P_{{h,{NEU}}}")

    def _old_pump_curves(self) -> None:
        result, pump, efficiency = self.result, self._curves["old_pump"], self._curves["old_efficiency"]
        self._add("pump_curve", self._slope("a_p", "old_pump", result["pressure_kpa"]))
        best, flow = _n(result["best_efficiency_pct"]), _n(result["best_efficiency_flow_m3h"])
        twice = rf"2 \cdot {best}"
        self._add(
            "efficiency_curve",
            rf"a_\eta = -{_frac(best, f'{flow}^2')} = {_n(efficiency['a'])}",
            rf"b_\eta = {_frac(twice, flow)} = {_n(efficiency['b'])}",
        )
        if system := self._curves.get("open_system"):
            numbers = _frac(f"{_n(pump['c'])} - {_n(system['c'])}", f"{_n(system['a'])} + {_n(-pump['a'])}")
            free = next(point for point in result["points"] if point["role"] == "no_limiter")
            slope = self._slope("a_0", "open_system", result["new_pressure_kpa"])
            self._add("free_flow", slope, rf"Q_2 = \sqrt{{{numbers}}} = {_n(free['flow_m3h'], 'm³/h')}")

    def _slowing(self) -> None:
        result, pump, efficiency = self.result, self._curves["old_pump"], self._curves["old_efficiency"]
        flow, ratio = _n(result["new_flow_m3h"]), _n(result["speed_ratio"])
        if "new_speed_rpm" not in self.data:
            numbers = _frac(rf"{_n(result['new_pressure_kpa'])} + {_n(-pump['a'])} \cdot {flow}^2", _n(pump["c"]))
            speed = rf"{ratio} \cdot {_n(result['speed_rpm'])} = {tex(result['reduced_speed_rpm'], 0, str(RPM))}"
            self._add("speed", rf"r = \sqrt{{{numbers}}} = {ratio}", rf"n_{{{NEU}}} = r \cdot n = {speed}")
        drive = next((row for row in result["remedies"] if row["id"] == "variable_speed"), None)
        if drive and drive["efficiency_source"] == "curve":
            similar = _frac(flow, ratio)
            numbers = rf"{_n(efficiency['a'])} \cdot \left({similar}\right)^2 + {_n(efficiency['b'])} \cdot {similar}"
            self._add("slowed_efficiency", rf"\eta_r = {numbers} = {_n(drive['new_pump_efficiency_pct'], '%')}")
        if drive:
            numbers = drive_expression(_n(result["new_motor_power_kw"]))
            self._add("drive", f"{ETA_CF} = {numbers} = {_share(drive['drive_efficiency_pct'])}")

    def _new_system(self) -> None:
        result = self.result
        if rating := result["new_pump_formula"]:
            if result["remedy"]:
                self._rating("new", r"\eta_4")
            gain, span = result["new_pump_efficiency_pct"] - rating["efficiency_pct"], rating["c_lowest"] - rating["c"]
            numbers = _frac(
                f"{_n(result['new_pump_efficiency_pct'])} - {_n(rating['efficiency_pct'])}",
                f"{_n(rating['c_lowest'])} - {_n(rating['c'])}",
            )
            index = tex(0.4 + 0.3 * gain / span, 4)
            self._add("mei", rf"\text{{MEI}} = {tex(0.4)} + {tex(0.3)} \cdot {numbers} = {index}")
        if result["new_motor_formula"] and not result["motor_kept"]:
            self._motor("new")
        self._consumption("new")

    def _saving(self) -> None:
        result = self.result
        gain = f"({_n(result['old_energy_kwh_year'])} - {_n(result['new_energy_kwh_year'])})"
        numbers = rf"{tex(0.001)} \cdot {gain} \cdot {_n(result['reduction_factor'])} \cdot {result['lifetime_years']}"
        each, units = result["saving_mwh_per_unit"], result["units"]
        lines = [f"{SAVING} = {numbers} = {_mwh(each)}"]
        if units > 1:
            lines.append(rf"{units} \cdot {SAVING} = {_mwh(result['saving_mwh'])}")
        self._add("saving", *lines)
        if (money := result["cost_saving_per_year"]) is not None:
            price = _n(self.data["electricity_price_per_kwh"])
            lines = [rf"S = {units} \cdot {gain} \cdot {price} = {_n(money, self.data['currency'])}"]
            if result["payback_years"] is not None:
                years = tex(result["payback_years"], 1, str(YEARS))
                lines.append(f"T = {_frac(tex(result['investment']), _n(money))} = {years}")
            self._add("payback", *lines)
