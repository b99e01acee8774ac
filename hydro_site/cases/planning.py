"""What a network's calculator gives to the plan, where it is drawn and edited."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Literal

import numpy as np
from django.utils.translation import gettext_lazy as _
from numpy.typing import NDArray

from hydro_site.findings import Check, Status
from hydro_site.intake.tables import ChoiceColumn
from hydro_site.reports.outputs import Output
from hydro_site.rows import ColumnRows, cells_of

if TYPE_CHECKING:
    from hydro_site.cases.calculation import Calculation

__all__ = ["EXISTING", "Gauge", "Plan", "Shown", "Sizing", "Tool", "cells", "figures"]

Json = dict[str, Any]
Floats = NDArray[np.float64]

EXISTING = ChoiceColumn(
    "existing",
    _("Already laid"),
    {False: _("No"), True: _("Yes")},
    usual=False,
    help_text=_("On the plan, Size all leaves this pipe as it is."),
)


@dataclass(frozen=True)
class Tool:
    """Sets `cells` on a node or a line, or adds a row with them to a table of links or of areas."""

    name: str
    label: Any
    symbol: str
    on: Literal["node", "line", "new_link", "new_area"]
    table: str
    cells: Json


@dataclass(frozen=True)
class Shown:
    """The result of one table. A status is None for a row that nothing was proved of."""

    ids: Sequence[str]
    statuses: Sequence[Status | None]
    labels: Sequence[str]
    columns: Sequence[tuple[Output, Any]]


@dataclass(frozen=True)
class Gauge:
    """How much of its limit each row uses, by table: 1 is at the limit. It shades only the rows that pass."""

    label: Any
    shares: Mapping[str, Floats]


@dataclass(frozen=True)
class Sizing:
    """`trial` is the input to calculate, and `accept` turns its calculation into the input to propose."""

    trial: Json
    accept: Callable[["Calculation"], Json]
    wider: Json | None = None
    """A trial with more sizes to choose from, for when `trial` is refused."""


@dataclass(frozen=True, kw_only=True)
class Plan:
    settings: Sequence[str]
    """The fields that are edited beside the plan."""
    tools: Sequence[Tool]
    sizes: Callable[[Json], list[Json]]
    """The pipes to draw with, for this input: each has a `label` and the cells to `set`."""
    show: Callable[["Calculation"], tuple[dict[str, Shown], list[Gauge]]]
    place: Callable[[Check], str | None]
    """The table in which a check's subject is."""
    sizing: Callable[[Json, Collection[str], Json], Sizing]
    """Takes the input, the ids of the lines to size, and the options `catalogue` and `keep_levels`."""
    catalogues: Mapping[str, Any] = field(default_factory=dict)
    failures: Collection[str] = ()
    """The codes of the refusals which mean that a complete network fails, though it has no result."""
    ends: Sequence[tuple[str, str]] = ()
    """Pairs of columns that swap when a line is reversed."""
    shared: Sequence[str] = ()
    """Columns that are divided by length when a line is split."""
    rare_settings: Sequence[str] = ()
    """Further fields, which are folded away while they are blank."""
    usual_columns: Callable[[Json], Collection[str]] = lambda data: ()
    """The columns that few cases use, and that this input needs at hand."""


def cells(table: Sequence[Json], name: str) -> list[Any]:
    """A column of a table, whether that is kept by column or by row."""
    if isinstance(table, ColumnRows):
        return list(cells_of(table.columns[name])) if name in table.columns else [None] * len(table)
    return [row.get(name) for row in table]


def figures(table: Sequence[Json], name: str) -> Floats:
    """NaN where there is none."""
    is_kept = isinstance(table, ColumnRows) and name in table.columns
    return np.array(table.columns[name] if is_kept else cells(table, name), float)  # type: ignore[attr-defined]
