"""The rows of the pipes: what a line's attributes become once it is split, taken apart or turned."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hydro_site.cases.geography.attributes import Cells
from hydro_site.cases.geography.options import named
from hydro_site.geo.model import Lines, Remark
from hydro_site.geo.topology.model import Flags, Floats, Indices

__all__ = [
    "AREAS",
    "LOADS",
    "Shares",
    "distinct",
    "divide",
    "keep_at_head",
    "listing",
    "reversed_where",
    "turn",
    "with_names",
]

LOADS = (
    *("users", "demand_sm3h", "power_kw", "inflow_ls"),
    *("residents", "future_residents", "equivalent_inhabitants"),
)
"""The columns that add up."""
AREAS = ("area_ha", "impervious_area_ha", "semipervious_area_ha", "pervious_area_ha")
_TOTALS = (*LOADS, *AREAS, "equivalent_length_m", "loss_coefficient")
_ENDS = ("invert_from_m", "invert_to_m")
_FAR_SHARE, _FAR_M = 0.2, 2.0


@dataclass(frozen=True)
class Shares:
    """For each piece: its feature, its own length as drawn, and its feature's. A feature's pieces are together."""

    feature: Indices
    drawn_m: Floats
    whole_m: Floats

    def stretch(self) -> tuple[Floats, Floats]:
        """From where to where each piece covers what is left of its feature, from 0 to 1."""
        weight = np.maximum(self.drawn_m, 1e-6)
        until, is_first = np.cumsum(weight), np.diff(self.feature, prepend=-1) != 0
        until -= (until - weight)[is_first][np.cumsum(is_first) - 1]
        until /= np.bincount(self.feature, weight)[self.feature]
        until[np.append(is_first[1:], True)] = 1
        return np.where(is_first, 0, np.roll(until, 1)), until

    @property
    def is_split(self) -> Flags:
        return np.bincount(self.feature)[self.feature] > 1


def listing(code: str, names: Sequence[Any] | NDArray[Any], *, is_doubt: bool = True, **more: Any) -> list[Remark]:
    """A remark about these elements, if there are any."""
    return [Remark(code, {"count": len(names), "ids": named(names), **more}, is_doubt)] if len(names) else []


def with_names(given: NDArray[Any], prefix: str) -> NDArray[Any]:
    """Each blank gets a name that is not among the others."""
    names, blank = given.copy(), np.flatnonzero(given == "")
    taken = set(given.tolist())
    free = (name for number in range(1, len(given) + 1) if (name := f"{prefix}{number}") not in taken)
    names[blank] = [next(free) for _each in range(len(blank))]
    return names


def distinct(names: NDArray[Any]) -> NDArray[Any]:
    """Those that are repeated become `name.1`, `name.2`…"""
    counts, last, result = Counter(names.tolist()), Counter[str](), names.copy()
    for at, name in enumerate(names.tolist() if len(counts) < len(names) else ()):
        while name and counts[name] > 1 and result[at] in counts:
            last[name] += 1
            result[at] = f"{name}.{last[name]}"
    return result


def divide(
    features: Cells, shares: Shares, ids: NDArray[Any], *, as_exported: NDArray[np.bool_]
) -> tuple[Cells, list[Remark]]:
    """A row for each piece. Features still drawn `as_exported` by Portata need not be to scale."""
    rows, (since, until), is_split = features.take(shares.feature), shares.stretch(), shares.is_split
    remarks = []
    if not rows.is_faulty("length_m"):
        given = rows.numbers("length_m")
        is_far = np.abs(given - shares.whole_m) > np.maximum(_FAR_SHARE * shares.whole_m, _FAR_M)
        far = np.unique(shares.feature[is_far])
        remarks += listing("length_far", ids[far[~as_exported[far]]])
        remarks += listing("length_far", ids[far[as_exported[far]]], is_doubt=False)
        part = np.where(is_split, given * shares.drawn_m / np.maximum(shares.whole_m, 1e-6), given)
        part = np.where(is_split, np.maximum(part.round(4), 0.01), part)
        rows.columns["length_m"] = np.where(np.isnan(given), np.maximum(shares.drawn_m.round(3), 0.01), part)
    for name in [name for name in _TOTALS if name in rows.columns and not rows.is_faulty(name)]:
        total, digits = rows.numbers(name), 0 if name == "users" else 9
        part = ((total * until).round(digits) - (total * since).round(digits)).round(digits)
        rows.columns[name] = np.where(is_split, part, total)
    if all(name in rows.columns and not rows.is_faulty(name) for name in _ENDS):
        first, last = map(rows.numbers, _ENDS)
        rows.columns[_ENDS[0]] = np.where(since > 0, (first + (last - first) * since).round(5), first)
        rows.columns[_ENDS[1]] = np.where(until < 1, (first + (last - first) * until).round(5), last)
    else:
        for name, is_inner in zip(_ENDS, (since > 0, until < 1), strict=True):
            if name in rows.columns and not rows.is_faulty(name):
                rows.columns[name][is_inner] = np.nan
    if is_split.any() and (unread := [header for header, (source, _cells) in rows.others.items() if source.is_doubt]):
        remarks.append(Remark("unread_repeated", {"headers": named(unread)}))
    return rows, remarks


def turn(rows: Cells, is_turned: Flags) -> None:
    """Swap what belongs to each end. A slope that rose as it was drawn now falls."""
    for first, second in [("from", "to"), _ENDS]:
        if is_turned.any() and (first in rows.columns or second in rows.columns):
            start, end = (rows.columns.get(name, rows.numbers(name)) for name in (first, second))
            rows.columns[first], rows.columns[second] = np.where(is_turned, end, start), np.where(is_turned, start, end)
    if "slope_permille" in rows.columns and not rows.is_faulty("slope_permille"):
        slope = rows.numbers("slope_permille")
        rows.columns["slope_permille"] = np.where(is_turned, np.abs(slope), slope)


def keep_at_head(rows: Cells, feature: Indices) -> None:
    """How a flow divides at a reach's first node is no business of the pieces below it."""
    for name in rows.columns.keys() & {"share_percent", "onward_flow_ls", "onward_dilution"}:
        inner = set(zip(feature.tolist(), rows.columns["to"], strict=True))
        is_below = [head in inner for head in zip(feature.tolist(), rows.columns["from"], strict=True)]
        rows.columns[name][is_below] = "" if rows.is_faulty(name) else np.nan


def reversed_where(lines: Lines, is_turned: Flags) -> Lines:
    line = np.repeat(np.arange(len(lines)), np.diff(lines.offsets))
    at = np.arange(len(lines.xy))
    mirrored = lines.offsets[line] + lines.offsets[line + 1] - 1 - at
    return Lines(lines.xy[np.where(is_turned[line], mirrored, at)], lines.offsets)
