"""Moved to `sewer.presentation.formulas`. This path stays for programs that import it."""

from sewer.presentation.formulas import excavation as excavation
from sewer.presentation.formulas import flows as flows
from sewer.presentation.formulas import residents as residents
from sewer.presentation.formulas import uniform_flow as uniform_flow
