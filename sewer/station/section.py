"""Moved to `sewer.station.presentation.section`. This path stays for programs that import it."""

from sewer.station.presentation.section import CONCRETE as CONCRETE
from sewer.station.presentation.section import DEAD_WATER as DEAD_WATER
from sewer.station.presentation.section import Shape as Shape
from sewer.station.presentation.section import wet_well_section as wet_well_section
