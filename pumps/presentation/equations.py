"""The method's equations in symbols. The subscripts are the measure's own: alt is before the works, and neu after."""

from typing import Any

from django.utils.translation import gettext_lazy as _

from hydro_site.hydraulics.friction import GRAVITY
from hydro_site.reports.formulas import Formula, tex

ALT, NEU = r"\text{alt}", r"\text{neu}"
DP, ETA_P, ETA_M, ETA_CF = r"\Delta p", r"\eta_P", r"\eta_M", r"\eta_{CF}"
SAVING = r"\Delta E_{\text{eco}}"


def _measure(section: str) -> str:
    return f"PU-01, §\u00a0{section}"


def pump_polynomial(x: str, y: str, c: str) -> tuple[str, str]:
    """The regulation's polynomial in two halves, which with numbers need a line each."""
    return (
        rf"{tex(88.59)} \cdot {x} + {tex(13.46)} \cdot {y} - {tex(11.48)} \cdot {x}^2",
        rf"- {tex(0.85)} \cdot {y}^2 - {tex(0.38)} \cdot {x} \cdot {y} - {c}",
    )


def drive_expression(power: str) -> str:
    return rf"{tex(0.79)} + {tex(0.22)} \cdot \left(1 - \frac{{1}}{{\log_{{10}}(40 \cdot {power})}}\right)"


def _formula(latex: str, source: Any = "", *symbols: tuple[str, Any]) -> Formula:
    return Formula(latex, symbols=symbols, source=source)


def equations() -> dict[str, Formula]:
    """Made on each call, since their constants carry the reader's decimal mark."""
    return _present() | _curves() | _after()


def _present() -> dict[str, Formula]:
    return {
        "pressure": _formula(
            rf"{DP} = \frac{{\rho \cdot g \cdot H}}{{1000}}",
            _measure("4.2.1"),
            (DP, _("is the pump's pressure difference in kPa")),
            (r"\rho", _("is the density in kg/m³")),
            (rf"g = {tex(GRAVITY)}", "m/s²"),
            ("H", _("is the head in m")),
        ),
        "hydraulic_power": _formula(
            rf"P_h = \frac{{{DP} \cdot Q}}{{3600}}",
            _measure("4.2.1"),
            ("P_h", _("is the hydraulic power in kW")),
            ("Q", _("is the flow in m³/h")),
        ),
        "specific_speed": _formula(
            r"n_s = \frac{n \cdot \sqrt{Q / 3600}}{(H / i)^{3/4}}",
            _("Regulation (EU) 547/2012"),
            ("n_s", _("is the specific speed")),
            ("n", _("is the rated speed in rpm")),
            ("i", _("is the number of stages")),
        ),
        "pump_efficiency": _formula(
            rf"{ETA_P} = {' '.join(pump_polynomial('x', 'y', 'C'))}",
            _measure("4.2.1"),
            (ETA_P, _("is the pump's efficiency, here in percent")),
            (r"x = \ln n_s", ""),
            (r"y = \ln Q", ""),
            ("C", _("is the regulation's constant for the type, the speed and MEI 0.4")),
        ),
        "motor_efficiency": _formula(
            rf"{ETA_M} = a \cdot L^3 + b \cdot L^2 + c \cdot L + d",
            _("Regulation (EU) 2019/1781"),
            (ETA_M, _("is the motor's efficiency, here in percent")),
            (r"L = \log_{10} P_m", ""),
            ("P_m", _("is the motor's rated power in kW")),
            ("a, b, c, d", _("depend on its class and poles")),
        ),
        "small_motor_efficiency": _formula(
            rf"{ETA_M} = \eta_1 + (\eta_2 - \eta_1) \cdot \frac{{P_m - {tex(0.55)}}}{{{tex(0.2)}}}",
            _("Regulation (EU) 2019/1781"),
            (r"\eta_1, \eta_2", _("are the class's efficiencies at 0.55 and 0.75 kW")),
            ("P_m", _("is the motor's rated power in kW")),
        ),
        "load": _formula(
            rf"\tau = \frac{{P_h}}{{{ETA_P} \cdot P_m}}", _measure("4.2"), (r"\tau", _("is the motor's load factor"))
        ),
        "energy": _formula(
            rf"E = \frac{{P_h \cdot t}}{{{ETA_P} \cdot {ETA_M}}}",
            _measure("4.2"),
            ("E", _("is the consumption of one system in kWh a year")),
            ("t", _("is the running time in hours a year")),
        ),
        "measured_energy": _formula(
            rf"E_{{{ALT}}} = P_e \cdot t",
            _measure("4.2.2"),
            ("P_e", _("is the measured electric power in kW")),
            ("t", _("is the running time in hours a year")),
        ),
        "measured_load": _formula(
            rf"\tau_{{{ALT}}} = \frac{{P_e \cdot {ETA_M}}}{{P_m}}", "", (r"\tau", _("is the motor's load factor"))
        ),
        "measured_efficiency": _formula(
            rf"\eta_e = \frac{{P_h}}{{P_e \cdot {ETA_M}}}",
            "",
            (r"\eta_e", _("is the pump's efficiency that the measurement implies")),
        ),
    }


def _curves() -> dict[str, Formula]:
    return {
        "system_curve": _formula(
            rf"{DP} = a_k \cdot Q^2 + c_k, \quad a_k = \frac{{{DP}_1 - c_k}}{{Q_1^2}}",
            _("PU-01, annex I"),
            ("c_k", _("is the network's static pressure")),
            (rf"Q_1, {DP}_1", _("are those of the present duty")),
        ),
        "limiter": _formula(
            rf"{DP}_{{{NEU}}} = {DP}_1 - {DP}_L", _measure("4.2.2"), (f"{DP}_L", _("is the limiter's loss"))
        ),
        "pump_curve": _formula(
            rf"{DP} = a_p \cdot Q^2 + c_p, \quad a_p = \frac{{{DP}_1 - c_p}}{{Q_1^2}}",
            _("PU-01, annex II"),
            ("c_p", _("is the pump's pressure at no flow")),
        ),
        "free_flow": _formula(
            r"Q_2 = \sqrt{\frac{c_p - c_k}{a_0 - a_p}}",
            "",
            (rf"a_0 = ({DP}_{{{NEU}}} - c_k) / Q_1^2", _("belongs to the system without the limiter")),
        ),
        "efficiency_curve": _formula(
            r"\eta = a_\eta \cdot Q^2 + b_\eta \cdot Q, \quad a_\eta = -\frac{\eta_b}{Q_b^2}, \quad "
            r"b_\eta = \frac{2 \eta_b}{Q_b}",
            _("PU-01, annex III"),
            (r"\eta_b", _("is the best efficiency")),
            ("Q_b", _("is the flow at which it is reached")),
        ),
        "speed": _formula(
            rf"r = \sqrt{{\frac{{{DP}_{{{NEU}}} - a_p \cdot Q_{{{NEU}}}^2}}{{c_p}}}}",
            "",
            ("r", _("is the ratio of the reduced speed to the rated one")),
        ),
        "slowed_efficiency": _formula(
            rf"\eta_r = a_\eta \cdot \left(\frac{{Q_{{{NEU}}}}}{{r}}\right)^2 + b_\eta \cdot \frac{{Q_{{{NEU}}}}}{{r}}",
            "",
            (r"\eta_r", _("is the efficiency of the slowed pump")),
        ),
    }


def _after() -> dict[str, Formula]:
    return {
        "mei": _formula(
            rf"\text{{MEI}} = {tex(0.4)} + {tex(0.3)} \cdot \frac{{\eta_{{P,{NEU}}} - \eta_4}}{{C_1 - C_4}}",
            "",
            (r"\eta_4", _("is the efficiency at MEI 0.4")),
            ("C_1, C_4", _("are the regulation's constants for MEI 0.1 and 0.4")),
        ),
        "drive": _formula(
            rf"{ETA_CF} = {drive_expression('P_m')}",
            _measure("4.2.2"),
            (ETA_CF, _("is the drive's efficiency")),
            ("P_m", _("is the rated power of the motor that it feeds")),
        ),
        "driven_energy": _formula(
            rf"E_{{{NEU}}} = \frac{{P_h \cdot t}}{{{ETA_P} \cdot {ETA_M} \cdot {ETA_CF}}}", _measure("4.2.2")
        ),
        "saving": _formula(
            rf"{SAVING} = {tex(0.001)} \cdot (E_{{{ALT}}} - E_{{{NEU}}}) \cdot f_{{\text{{eco}}}} \cdot N_s",
            _measure("4.1"),
            (SAVING, _("is the creditable saving of one system in MWh")),
            (r"f_{\text{eco}}", _("is the reduction factor")),
            ("N_s", _("is the duration of the effect in years")),
        ),
        "payback": _formula(
            rf"S = u \cdot (E_{{{ALT}}} - E_{{{NEU}}}) \cdot k, \quad T = \frac{{I}}{{S}}",
            "",
            ("S", _("is the money saved in a year")),
            ("u", _("is the number of systems")),
            ("k", _("is the price of a kWh")),
            ("T", _("is the simple payback")),
            ("I", _("is the investment")),
        ),
    }
