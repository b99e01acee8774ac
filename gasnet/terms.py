"""The words and units that the form, the result and the report share."""

from django.utils.text import format_lazy
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from gasnet.services.catalogue import every_series

FLOW_UNIT = _("Sm³/h")
SPREAD_UNIT = _("Sm³/h/m")

NODE = _("Node")
PIPE = pgettext_lazy("gas", "Pipe")
REGULATOR = pgettext_lazy("gas", "Regulator")
CONNECTION = pgettext_lazy("gas", "Connection")
NODES = _("Nodes")
PIPES = pgettext_lazy("gas", "Pipes")
REGULATORS = pgettext_lazy("gas", "Regulators")
CONNECTIONS = pgettext_lazy("gas", "Service connections")
FROM = pgettext_lazy("gas", "From node")
TO = pgettext_lazy("gas", "To node")
SIZE = pgettext_lazy("gas", "Size")
BORE = _("Bore")
LENGTH = _("Length")
ROUGHNESS = _("Roughness")
ELEVATION = pgettext_lazy("gas", "Elevation")
USERS = pgettext_lazy("gas", "Users")
DEMAND = pgettext_lazy("gas", "Further demand")
SPECIES = _("Species")
PRESSURE = _("Pressure")
LOWEST_PRESSURE = _("Lowest pressure")
HIGHEST_PRESSURE = _("Highest pressure")
HIGHEST_VELOCITY = _("Highest velocity")
POWER = _("Heat input")
EQUIVALENT_LENGTH = _("Equivalent length")
LOSS_COEFFICIENT = _("Sum of loss coefficients")
SUPPLY = _("Kind of supply")
STATE = pgettext_lazy("gas", "State")
RATED_FLOW = _("Rated flow")
LEAST_INLET = _("Least inlet pressure")
UNIT_PRICE = _("Unit price")

STEEL = _("Steel")
GASES = {
    "methane": _("Methane"),
    "russian": _("Russian natural gas"),
    "north_european": _("North European natural gas"),
    "algerian": _("Algerian natural gas"),
    "libyan": _("Libyan natural gas"),
}
SUPPLIES = {"one_way": _("One-way"), "two_way": _("Two-way")}
PIPE_STATES = {False: pgettext_lazy("pipe", "Open"), True: pgettext_lazy("pipe", "Closed")}
_SERIES = {"pe_sdr11": "SDR 11", "pe_sdr17": "SDR 17", "pe_sdr17_6": _("SDR 17.6")}
CATALOGUES = {
    "pe_sdr11": "PE SDR 11 (S5)",
    "pe_sdr17": "PE SDR 17 (S8)",
    "pe_sdr17_6": format_lazy("PE {}", _SERIES["pe_sdr17_6"]),
    "steel": STEEL,
}
SIZE_WORDS = {
    size.name: format_lazy("{} DN {:g}", STEEL, size.nominal_mm)
    if catalogue == "steel"
    else format_lazy("PE De {:g} {}", size.nominal_mm, _SERIES[catalogue])
    for catalogue, sizes in every_series().items()
    for size in sizes
}
"""The catalogue names as the trade writes them. Every spelling is read back."""
SPECIES_WORDS = {number: format_lazy(pgettext_lazy("species number", "{}"), number) for number in range(7, 0, -1)}
