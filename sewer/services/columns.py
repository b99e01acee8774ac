"""Between rows and arrays. In an array, NaN is a blank cell or a figure that does not exist."""

from collections.abc import Mapping
from typing import Any

from hydro_site.networks.columns import Columns as Columns
from hydro_site.networks.columns import Rows as Rows
from hydro_site.networks.columns import known_or as known_or
from hydro_site.networks.columns import plain as plain
from hydro_site.rows import ColumnRows


def to_rows(columns: Mapping[str, Any]) -> list[dict[str, Any]]:
    """JSON rows from arrays and lists of one length."""
    return list(ColumnRows(columns))
