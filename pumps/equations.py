"""Moved to `pumps.presentation.equations`. This path stays for programs that import it."""

from pumps.presentation.equations import ALT as ALT
from pumps.presentation.equations import DP as DP
from pumps.presentation.equations import ETA_CF as ETA_CF
from pumps.presentation.equations import ETA_M as ETA_M
from pumps.presentation.equations import ETA_P as ETA_P
from pumps.presentation.equations import NEU as NEU
from pumps.presentation.equations import SAVING as SAVING
from pumps.presentation.equations import drive_expression as drive_expression
from pumps.presentation.equations import equations as equations
from pumps.presentation.equations import pump_polynomial as pump_polynomial
