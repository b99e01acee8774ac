"""The words and units that the form, the result and the report share."""

from django.utils.text import format_lazy
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from gasnet.services.catalogue import catalogues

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
UNIT_PRICE = _("Unit price")

STEEL = _("Steel")
CATALOGUES = {"pe_sdr11": "PE SDR11 (S5)", "pe_sdr17": "PE SDR17 (S8)", "steel": STEEL}
SIZE_WORDS = {size.name: format_lazy("{} {}", STEEL, size.name.split()[-1]) for size in catalogues()["steel"]}
"""The catalogue names that differ between the languages. Either spelling is read back."""
SPECIES_WORDS = {number: format_lazy(pgettext_lazy("species number", "{}"), number) for number in range(7, 0, -1)}
