"""The lift station against the printed results of the Tirrenia report, and its pump trip against closed forms."""

import sys

import numpy as np

from sewer.station.services import trip
from tests.sewer.station.stations import run

# The printed figure, and the difference that the report's rounding explains: it carries 1.59 m/s and 230 m/s forward.
PRINTED = {
    "volume_per_pump_m3": (4.5, 0),
    "velocity_ms": (1.59, 0.01),
    "gradient_m_km": (11.61, 0.01),
    "friction_loss_m": (7.54, 0.01),
    "local_loss_m": (1.50, 0.01),
    "station_loss_m": (1.83, 0),
    "total_head_m": (14.57, 0.02),
    "wave_speed_ms": (230, 1),
    "surge_m": (37.31, 0.1),
    "max_pressure_m": (51.88, 0.12),
}
MAINS, LIMIT_PERCENT = 200, 0.01


def against_tirrenia():
    result, _ = run(riser_diameter_mm=100)
    print(f"{'Tirrenia station I.S.1':<24}{'printed':>9}{'ours':>9}{'allowed':>9}")
    for name, (printed, allowed) in PRINTED.items():
        print(f"  {name:<22}{printed:>9.2f}{result[name]:>9.2f}{allowed:>9.2f}")
    both, _ = run(main_flow_ls=None)
    print("Not in the report")
    print(f"  pressure with the downsurge  {result['min_pressure_m']:.2f} m (vapour {result['vapour_head_m']:.2f})")
    print(f"  highest, with both pumps     {both['max_pressure_m']:.2f} m (PN 10 is {both['pressure_class_m']:.2f})")
    print(f"  velocity in the riser        {result['riser_velocity_ms']:.2f} m/s")
    return all(abs(result[name] - printed) <= allowed + 1e-9 for name, (printed, allowed) in PRINTED.items())


def against_closed_forms():
    """Without friction, the drop at the pump is Allievi's c·v/g in a sudden stop, and else Michaud's 2·L·v/(g·T)."""
    random, largest = np.random.default_rng(0), 0.0
    for speed, velocity, length, round_trips in random.uniform((200, 0.3, 20, 0), (1300, 3, 5000, 8), (MAINS, 4)):
        main = trip.Main(speed, velocity, 0, 50, np.array([0, length]), np.array([0, 50.0]))
        drop = 50 - trip.simulate(main, round_trips * main.round_trip_s)[1][:, 0].min()
        largest = max(largest, 100 * abs(drop / (speed * velocity / 9.81 / max(round_trips, 1)) - 1))
    print(f"\nPump trip against Allievi and Michaud, {MAINS} frictionless mains")
    print(f"  largest difference {largest:.2g}% (limit {LIMIT_PERCENT}%)")
    return largest <= LIMIT_PERCENT


if __name__ == "__main__":
    sys.exit(0 if all([against_tirrenia(), against_closed_forms()]) else 1)
