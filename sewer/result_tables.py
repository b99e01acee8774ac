"""Moved to `sewer.presentation.tables`. This path stays for programs that import it."""

from sewer.presentation.tables import SUMMED as SUMMED
from sewer.presentation.tables import ResultTables as ResultTables
