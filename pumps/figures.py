"""Moved to `pumps.presentation.figures`. This path stays for programs that import it."""

from pumps.presentation.figures import Rows as Rows
from pumps.presentation.figures import before_and_after as before_and_after
from pumps.presentation.figures import duty_diagrams as duty_diagrams
from pumps.presentation.figures import lines_before_and_after as lines_before_and_after
