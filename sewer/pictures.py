"""Moved to `sewer.presentation.drawings`. This path stays for programs that import it."""

from sewer.presentation.drawings import COLOURED as COLOURED
from sewer.presentation.drawings import DETAILED as DETAILED
from sewer.presentation.drawings import long_sections as long_sections
from sewer.presentation.drawings import plan as plan
from sewer.presentation.drawings import wetted_section as wetted_section
