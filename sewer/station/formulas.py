"""Moved to `sewer.station.presentation.formulas`. This path stays for programs that import it."""

from sewer.station.presentation.formulas import force_main as force_main
from sewer.station.presentation.formulas import formulas as formulas
from sewer.station.presentation.formulas import uplift as uplift
from sewer.station.presentation.formulas import water_hammer as water_hammer
from sewer.station.presentation.formulas import wet_well as wet_well
