"""Moved to `pumps.presentation.site`. This path stays for programs that import it."""

from pumps.presentation.site import CHARTED_LINES as CHARTED_LINES
from pumps.presentation.site import context as context
from pumps.presentation.site import workbook as workbook
