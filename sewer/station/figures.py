"""Moved to `sewer.station.presentation.figures`. This path stays for programs that import it."""

from sewer.station.presentation.figures import curves as curves
from sewer.station.presentation.figures import history as history
from sewer.station.presentation.figures import level_marks as level_marks
from sewer.station.presentation.figures import profile as profile
