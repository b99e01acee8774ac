"""Every figure that measure PU-01 prints, and the tabulated motor efficiencies, beside Portata's."""

import csv
import json
import sys
from importlib.resources import files

from pumps.services import motor
from tests.pumps.cases import DATA, run

SCENARIO_A = json.loads((files("pumps") / "examples" / "scenario-a.json").read_text("utf-8"))
PRINTED = {"hours_per_year": 6570, "saving_mwh_per_unit": 360.4, "saving_mwh": 720.8}
TABLE_ROUNDING = 0.051


def main():
    result = run(SCENARIO_A).result
    print(f"{'PU-01 section 8, scenario A':<30}{'printed':>10}{'Portata':>12}{'difference':>12}")
    for name, value in PRINTED.items():
        print(f"{name:<30}{value:>10.1f}{result[name]:>12.3f}{result[name] - value:>+12.3f}")

    print("\nMWh a unit under the two values that the example does not state (printed: 360.4)")
    print(f"{'':<10}{'998.2 kg/m³':>14}{'1000 kg/m³':>14}")
    for speed in (1500, 1450):
        cases = (run(SCENARIO_A, speed_rpm=speed, water_density_kg_m3=density) for density in (998.2, 1000))
        print(f"{speed} rpm  " + "".join(f"{case.result['saving_mwh_per_unit']:>14.2f}" for case in cases))

    table = list(csv.DictReader((DATA / "motor_efficiency.csv").read_text().splitlines()))
    gap = max(
        abs(motor.efficiency_pct(r["ie_class"], int(r["poles"]), float(r["power_kw"])) - float(r["efficiency_pct"]))
        for r in table
    )
    print(f"\nMotor formula against {len(table)} tabulated values: at most {gap:.4f} points apart (rounding: 0.05)")
    return gap > TABLE_ROUNDING or any(round(result[name], 1) != value for name, value in PRINTED.items())


if __name__ == "__main__":
    sys.exit(main())
