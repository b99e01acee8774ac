"""Moved to `pumps.presentation.worked`. This path stays for programs that import it."""

from pumps.presentation.worked import Worked as Worked
