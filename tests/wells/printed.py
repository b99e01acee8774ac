"""The annex's Table 2, as printed."""

import csv
from pathlib import Path

from wells.services.well import Well, calculate


def table_2():
    """The reducer's diameter, by flow ratio and outlet."""
    rows = csv.DictReader((Path(__file__).parent / "data" / "printed_table_2.csv").read_text().splitlines())
    return {
        (float(row["flow_ratio"]), float(outlet)): float(text)
        for row in rows
        for outlet, text in row.items()
        if outlet != "flow_ratio"
    }


def diameter_in(ratio, outlet_in):
    return calculate(Well(outlet_in, 0.5, target_flow_ls=0.5 * ratio)).result["reducer_diameter_in"]
