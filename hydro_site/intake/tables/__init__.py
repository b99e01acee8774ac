"""Tables as people type, paste and save them.

Bytes or text become a `Sheet` (`files`, `delimited`), whose header is matched to the columns (`headers`) to give a
`Draft` of raw cells (`placing`), which is validated a column at a time (`columns`) into a `Table`. On the way, each
column is a `Source` whose meaning is settled (`assigning`) by the user's choices, its header's `parts` and the
`evidence` of its values. What stays in doubt is kept with the case (`notes`).
"""

from hydro_site.intake.tables.columns import ChoiceColumn, Column, JoinedColumn, NumberColumn, TextColumn
from hydro_site.intake.tables.field import TableField
from hydro_site.intake.tables.limits import MAX_FILE_BYTES, MAX_ROWS
from hydro_site.intake.tables.table import Table
from hydro_site.intake.tables.views import show_table
from hydro_site.intake.tables.workbooks import read_workbook, write_workbook
from hydro_site.intake.tables.xlsx import XLSX_TYPE, rounded, write_sheets

__all__ = [
    "MAX_FILE_BYTES",
    "MAX_ROWS",
    "XLSX_TYPE",
    "ChoiceColumn",
    "Column",
    "JoinedColumn",
    "NumberColumn",
    "Table",
    "TableField",
    "TextColumn",
    "read_workbook",
    "rounded",
    "show_table",
    "write_sheets",
    "write_workbook",
]
