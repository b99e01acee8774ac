"""The dashboard's charts. The parts of a bar differ in hatching or lightness, not in colour alone."""

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from django.utils.translation import gettext as _

from hydro_site.register.models import State
from hydro_site.reports.charts import AMBER, FAIL, GREY, TEAL, WATER, is_narrow

if TYPE_CHECKING:
    from matplotlib.figure import Figure

STACKED_STATES: dict[Any, dict[str, str]] = {
    State.ACCEPTED: {"color": TEAL},
    State.UNDER_REVIEW: {"color": GREY, "hatch": "...."},
    State.SUBMITTED: {"color": WATER},
    State.RETURNED: {"color": AMBER, "hatch": "////"},
    State.REJECTED: {"color": FAIL, "hatch": "xxxx"},
}
_CREDITED_AND_PENDING = ({"color": TEAL}, {"color": WATER})
_FITTED_DUE_AND_EXEMPT = ({"color": TEAL}, {"color": WATER}, {"color": GREY, "hatch": "...."})
_FEWEST_SLOTS = 6

Values = Sequence[float]


def _stack(figure: "Figure", parts: Sequence[tuple[str, Values, dict[str, str]]], across: bool = False) -> Any:
    axes = figure.subplots()
    base = np.zeros(count := len(parts[0][1]))
    bars: Any = axes.barh if across else axes.bar
    for label, values, style in parts:
        bars(range(count), values, 0.75, base, label=label, edgecolor="white", linewidth=0, **style)
        base = base + values
    room = (0, 1.05 * base.max() or 1)
    axes.set(**{"xlim" if across else "ylim": room})
    axes.grid(visible=False, axis="y" if across else "x")
    figure.legend(loc="outside upper left", ncols=3 if is_narrow(figure) else 5, columnspacing=1, handlelength=1.2)
    return axes


def _monthly(figure: "Figure", months: Sequence[str], parts: Sequence[Any], unit: str) -> Any:
    axes = _stack(figure, parts)
    step = math.ceil(len(months) / (4 if is_narrow(figure) else 8))
    ticks = range((len(months) - 1) % step, len(months), step)
    axes.set_xticks(ticks, [months[tick] for tick in ticks])
    axes.set(xlim=(-0.6, max(len(months), _FEWEST_SLOTS) - 0.4), ylabel=unit)
    return axes


def cases_by_month(figure: "Figure", months: Sequence[str], by_state: Sequence[tuple[str, str, Values]]) -> None:
    parts = [(label, counts, STACKED_STATES[state]) for state, label, counts in by_state]
    _monthly(figure, months, parts, _("Submissions")).locator_params(axis="y", integer=True)


def energy_by_month(figure: "Figure", months: Sequence[str], labels: Sequence[str], sums: Sequence[Values]) -> None:
    _monthly(figure, months, list(zip(labels, sums, _CREDITED_AND_PENDING, strict=True)), "MWh")


def _by_municipality(figure: "Figure", names: Sequence[str], parts: Sequence[Any], unit: str) -> Any:
    axes = _stack(figure, parts, across=True)
    room = 18 if is_narrow(figure) else 30
    axes.set_yticks(range(len(names)), [name if len(name) <= room else f"{name[: room - 1]}…" for name in names])
    axes.set(ylim=(max(len(names), _FEWEST_SLOTS) - 0.4, -0.6), xlabel=unit)
    axes.locator_params(axis="x", nbins=3 if is_narrow(figure) else 6)
    return axes


def water_by_municipality(
    figure: "Figure", names: Sequence[str], labels: Sequence[str], sums: Sequence[Values]
) -> None:
    _by_municipality(figure, names, list(zip(labels, sums, _CREDITED_AND_PENDING, strict=True)), _("m³/year"))


def wells_by_municipality(
    figure: "Figure", names: Sequence[str], labels: Sequence[str], counts: Sequence[Values]
) -> None:
    parts = list(zip(labels, counts, _FITTED_DUE_AND_EXEMPT, strict=True))
    _by_municipality(figure, names, parts, _("Wells")).locator_params(axis="x", integer=True)
