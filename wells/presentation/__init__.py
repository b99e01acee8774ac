"""The formulas, tables and pictures of a well's result page and report."""

from dataclasses import replace
from typing import Any

from django.template.loader import render_to_string
from django.utils.translation import gettext as _

from hydro_site.cases.calculation import Calculation
from hydro_site.cases.registry import Json
from hydro_site.reports.charts import Chart
from hydro_site.reports.formatting import inches, number, quantity
from hydro_site.reports.formulas import Formula, tex
from hydro_site.reports.tables import DataTable
from wells.forms import FIXTURES, PUMPS, SITE_FIELDS, UNIT_TABLES, USES, WellForm
from wells.outputs import SIZE_COLUMNS
from wells.presentation import figures
from wells.services import demand, reducer
from wells.services.well import BETA_RANGE
from wells.wording import advice, attention


def context(calculation: Calculation) -> Json:
    data, result = calculation.input, calculation.result
    scheme = {"size": result["commercial_size_in"], "use": data["use"], "pump": data.get("pump")}
    shown = {
        "advice": advice(calculation),
        "attention": attention(calculation),
        "site": _site(data),
        "size_table": _size_table(calculation),
        "lookup": _lookup_table(data["outlet_diameter_in"], result["flow_ratio"]),
        "scheme": render_to_string("wells/scheme.svg", scheme),
        "beta_range": BETA_RANGE,
        **_formulas(data, result),
    }
    if result["fixtures"]:
        point = (result["total_loading_units"], result["curve_loading_units"], result["curve_flow_ls"])
        shown["chart"] = Chart(figures.simultaneity, *point, height_in=2.1)
        shown["unit_table"] = UNIT_TABLES[data["loading_unit_table"]]
        shown["fixture_list"] = "; ".join(
            f"{FIXTURES[row['id']]!s} {row['count']} × {number(row['loading_units'])}" for row in result["fixtures"]
        )
    return shown


def _site(data: Json) -> list[tuple[Any, str]]:
    rows = [(WellForm.base_fields[name].label, data[name]) for name in ("well_code", *SITE_FIELDS) if name in data]
    if "latitude" in data:
        position = f"{number(data['latitude'])}°; {number(data['longitude'])}°"
        if "position_accuracy_m" in data:
            position += f" (±{quantity(data['position_accuracy_m'], 'm', 0)})"
        rows.append((_("Position (WGS 84)"), position))
    use = [USES[data["use"]], *([str(PUMPS[data["pump"]]).lower()] if "pump" in data else [])]
    return [*rows, (_("Use of the well"), ", ".join(map(str, use)))]


def _size_table(calculation: Calculation) -> DataTable:
    outlet, result = calculation.input["outlet_diameter_in"], calculation.result
    chosen = result["commercial_size_in"]
    remarks = {outlet: _("as it is"), chosen: _("to fit"), result.get("nearer_size_in"): _("alternative")}
    status = next((check.status for check in calculation.checks if check.id == "near_target"), "")
    rows = [{**row, "status": status if row["size_in"] == (chosen or outlet) else ""} for row in result["sizes"]]
    sizes = [row["size_in"] for row in rows]
    words = {size: f"{inches(size)} ({remarks[size]})" if size in remarks else inches(size) for size in sizes}
    return DataTable("sizes", [replace(SIZE_COLUMNS[0], unit="", words=words), *SIZE_COLUMNS[1:]], rows)


def _lookup_table(outlet_in: float, flow_ratio: float) -> Json:
    """The document's Table 2, recomputed. The cell nearest the case is marked, if the case is within the table."""
    outlets, ratios = reducer.TABLE_OUTLETS_IN, reducer.TABLE_RATIOS
    is_within = outlets[0] <= outlet_in <= outlets[-1] and 0.05 <= flow_ratio <= 1
    row = min(ratios, key=lambda ratio: abs(ratio - flow_ratio)) if is_within else None
    column = min(outlets, key=lambda outlet: abs(outlet - outlet_in)) if is_within else None
    return {
        "row": row,
        "column": column,
        "outlets": outlets,
        "rows": [
            (ratio, [(outlet, reducer.reducer_diameter_in(outlet, ratio)) for outlet in outlets]) for ratio in ratios
        ],
    }


def _formulas(data: Json, result: Json) -> dict[str, Formula]:
    outlet, current, target = tex(data["outlet_diameter_in"]), result["current_flow_ls"], result["target_flow_ls"]
    root = rf"\sqrt{{\frac{{{tex(target, 3)}}}{{{tex(current, 3)}}}}}"
    diameter = tex(result["reducer_diameter_in"], 3)
    formulas = {
        "diameter_formula": Formula(
            rf"d_n = d_v \sqrt{{\frac{{Q_n}}{{Q_v}}}} = {outlet} \cdot {root} = {diameter}''",
            symbols=[("d_v", _("is the outlet's diameter")), ("d_n", _("is the reducer's"))],
        )
    }
    if result["mean_fill_time_s"]:
        numbers = rf"\frac{{{tex(data['bucket_litres'])}}}{{{tex(result['mean_fill_time_s'], 2)}}}"
        formulas["flow_formula"] = Formula(rf"Q_v = \frac{{V}}{{t}} = {numbers} = {tex(current, 3, 'l/s')}")
    if result["fixtures"]:
        formulas["curve_formula"] = _curve_formula(result)
    if result["commercial_size_in"]:
        numbers = rf"{tex(current, 3)} \cdot \left(\frac{{{tex(result['commercial_size_in'])}}}{{{outlet}}}\right)^2"
        left = tex(result["expected_flow_ls"], 3, "l/s")
        formulas["left_formula"] = Formula(rf"Q_c = Q_v \left(\frac{{d_c}}{{d_v}}\right)^2 = {numbers} = {left}")
    if result["beta"]:
        formulas["balance_formula"] = _balance_formula(result, rf"{outlet} \cdot {root}")
    return formulas


def _curve_formula(result: Json) -> Formula:
    total, curve = result["total_loading_units"], result["curve_loading_units"]
    unit_flow, units, highest = tex(demand.UNIT_FLOW_LS), tex(total), tex(curve)
    knee, knee_flow = tex(demand.KNEE_UNITS), tex(demand.KNEE_FLOW_LS)
    symbols = [("S", _("is the sum of the loading units"))]
    if total <= curve:
        steps = rf"{unit_flow} \cdot S = {unit_flow} \cdot {units}"
    elif total <= demand.KNEE_UNITS:
        exponent = tex(demand.curve_exponent(curve), 3)
        steps = (
            rf"{unit_flow} \cdot m \, (S/m)^b = {unit_flow} \cdot {highest} \cdot ({units}/{highest})^{{{exponent}}}"
        )
        symbols += [("m", _("is the highest single one, at least 2"))]
        symbols += [(rf"b = \ln(17/m) / \ln({knee}/m)", _("is the curve's slope"))]
    else:
        tail = tex(demand.TAIL_EXPONENT)
        steps = rf"{knee_flow} \cdot (S/{knee})^{{{tail}}} = {knee_flow} \cdot ({units}/{knee})^{{{tail}}}"
    return Formula(rf"Q = {steps} = {tex(result['curve_flow_ls'], 3, 'l/s')}", symbols=symbols)


def _balance_formula(result: Json, numbers: str) -> Formula:
    def term(size: str) -> str:
        return rf"G T {size}^4 d^4 + 12 {size}^4 - 16 {size}^2 d^2 + 16 d^4"

    diameter = tex(result["balance_diameter_in"], 3)
    return Formula(
        rf"d_n = \beta \, d_v \sqrt{{\frac{{Q_n}}{{Q_v}}}}, \quad \beta^4 = \frac{{{term('d_n')}}}{{{term('d_v')}}}",
        rf"d_n = {tex(result['beta'], 3)} \cdot {numbers} = {diameter}''",
        [
            (r"T = g \pi^2", ""),
            (r"G = 16 L / (K^2 d^4 \pi^2 (d/4)^{4/3}) - 8 \alpha / (d^4 T)", ""),
        ],
    )
