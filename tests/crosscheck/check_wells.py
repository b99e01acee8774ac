"""The figures that the Friuli annex prints, beside Portata's."""

import sys

from tests.wells.printed import diameter_in, table_2

EXAMPLES = {(0.6, 1): 0.7746, (0.4, 2): 1.2649}
MISPRINTED_OUTLET_IN = 1.5
ROUNDING_IN = 0.00005


def main():
    for number, (cell, printed) in enumerate(EXAMPLES.items(), 1):
        print(f"Example {number}: printed {printed} in, ours {diameter_in(*cell):.5f} in")
    gaps = {cell: abs(diameter_in(*cell) - printed) for cell, printed in table_2().items()}
    sound = [gap for (_, outlet), gap in gaps.items() if outlet != MISPRINTED_OUTLET_IN]
    print(f"Table 2: {len(sound)} cells within {max(sound):.6f} in (rounding: {ROUNDING_IN:.5f})")
    print(f"Its misprinted column: {len(gaps) - len(sound)} cells, up to {max(gaps.values()):.2f} in too small")
    return max(sound) > ROUNDING_IN


if __name__ == "__main__":
    sys.exit(main())
