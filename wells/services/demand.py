"""A building's design flow from its fixtures: loading units and the simultaneity curve of UNI EN 806-3."""

import math
from collections.abc import Mapping

LOADING_UNITS: Mapping[str, Mapping[str, float]] = {
    # Table 1 of the Friuli Venezia Giulia document.
    "friuli": {
        "kitchen_sink": 1.5,
        "washbasin": 0.75,
        "bidet": 0.75,
        "shower": 1.5,
        "bath": 1.5,
        "wc_cistern": 3,
        "washing_machine": 2,
        "dishwasher": 2,
    },
    # The standard's own units, from a secondary source.
    "en806": {
        "kitchen_sink": 2,
        "washbasin": 1,
        "bidet": 1,
        "shower": 2,
        "bath": 4,
        "wc_cistern": 1,
        "washing_machine": 2,
        "dishwasher": 2,
    },
}
UNIT_FLOW_LS = 0.1
LOWEST_CURVE = 2
# The chart's curves all meet at this point, and go on as one.
KNEE_UNITS, KNEE_FLOW_LS, TAIL_EXPONENT = 300, 1.7, 0.5924


def curve_exponent(curve: float) -> float:
    """b, the slope on log-log paper of the line from (m, 0.1·m) to the knee."""
    return math.log(KNEE_FLOW_LS / (UNIT_FLOW_LS * curve)) / math.log(KNEE_UNITS / curve)


def design_flow_ls(total_units: float, curve: float) -> float:
    """Q = 0.1·S up to S = m; 0.1·m·(S/m)^b up to 300; 1.7·(S/300)^0.5924 beyond. A model of the standard's chart."""
    if total_units <= curve:
        return UNIT_FLOW_LS * total_units
    if total_units <= KNEE_UNITS:
        return UNIT_FLOW_LS * curve * (total_units / curve) ** curve_exponent(curve)
    return KNEE_FLOW_LS * (total_units / KNEE_UNITS) ** TAIL_EXPONENT
