"""The limits that docs/file-formats.md states, and the errors for passing them."""

from django.utils.formats import number_format
from django.utils.translation import gettext as _

from hydro_site.intake.fields import InputError

MB = 1_000_000
MAX_ROWS = 200_000
MAX_COLUMNS = 200
MAX_CELLS = 10_000_000
MAX_FILE_BYTES = 50 * MB
MAX_UNPACKED_BYTES = 400 * MB
MAX_ERRORS = 50
# The header must be among the first rows that hold anything.
HEADER_ROWS = 50
# A longer table is kept packed in the page, and shown a page at a time.
GRID_ROWS = 5_000


def counted(number: int) -> str:
    return number_format(number, force_grouping=True)


def too_many_rows(limit: int = MAX_ROWS) -> InputError:
    return InputError(_("The table has more than %(limit)s rows, which is the limit.") % {"limit": counted(limit)})


def too_many_cells() -> InputError:
    message = _("The limit is %(columns)s columns and %(cells)s cells. Delete what lies outside the table.")
    return InputError(message % {"columns": MAX_COLUMNS, "cells": counted(MAX_CELLS)})


def too_large() -> InputError:
    message = _("The file is too large. The limit is %(packed)s MB, and %(unpacked)s MB once a workbook is unpacked.")
    return InputError(message % {"packed": MAX_FILE_BYTES // MB, "unpacked": MAX_UNPACKED_BYTES // MB})
