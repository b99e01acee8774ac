"""Measure PU-01's printed example (section 8) and the tabulated motor efficiencies, beside Portata's figures."""

import csv
import sys

from pumps.services import motor
from tests.pumps.cases import DATA, NAMEPLATE, run


def main():
    result = run(NAMEPLATE, hours_per_year=None, hours_per_day=18).result
    printed = {"hours_per_year": 6570, "saving_mwh_per_unit": 360.4, "saving_mwh": 720.8}
    print(f"{'PU-01, scenario A':<24}{'printed':>10}{'Portata':>10}")
    for name, value in printed.items():
        print(f"{name:<24}{value:>10.1f}{result[name]:>10.2f}")
    other = run(NAMEPLATE, speed_rpm=1450, water_density_kg_m3=1000).result["saving_mwh_per_unit"]
    print(f"At 1450 rpm and 1000 kg/m³ in place of the inferred values: {other:.2f} MWh a unit")

    table = list(csv.DictReader((DATA / "motor_efficiency.csv").read_text().splitlines()))
    gap = max(
        abs(motor.efficiency_pct(r["ie_class"], int(r["poles"]), float(r["power_kw"])) - float(r["efficiency_pct"]))
        for r in table
    )
    print(f"Motor formula against {len(table)} tabulated values: at most {gap:.4f} points apart (rounding: 0.05)")
    return gap > 0.051 or any(round(result[name], 1) != value for name, value in printed.items())


if __name__ == "__main__":
    sys.exit(main())
