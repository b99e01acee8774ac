"""Moved to `wells.presentation.figures`. This path stays for programs that import it."""

from wells.presentation.figures import simultaneity as simultaneity
