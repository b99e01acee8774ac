"""Moved to `pumps.columns` and `pumps.forms`. This path stays for programs that import it."""

from pumps.columns import LINE as LINE
from pumps.columns import MAX_LINES as MAX_LINES
from pumps.columns import line_input as line_input
from pumps.forms import SiteForm as SiteForm
