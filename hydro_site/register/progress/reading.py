"""Reading the running totals in place of the records that a form's filters pass."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from django.db.models import Q, Sum

from hydro_site.cases.registry import Json
from hydro_site.intake.places import display_name
from hydro_site.register import search
from hydro_site.register.progress.models import EVERYWHERE, CellTotal, MonthTotal
from hydro_site.register.progress.tallies import Rows

__all__ = ["BY_SPELLING", "Where", "kept_for", "rows", "summed", "town_names"]

BY_SPELLING = ("municipality_key", "municipality", "state")
_NOT_FILTERS = {"sort"}


class Where(NamedTuple):
    """`towns` are the keys of the municipalities asked for, or None for the whole office."""

    columns: Q
    towns: Sequence[str] | None = None


def kept_for(form: Any, columns: Sequence[str], by_town: Any) -> Where | None:
    """None if the form is not valid, or sets a filter other than these columns and the municipality."""
    if not form.is_valid():
        return None
    asked = {name: value for name, value in form.cleaned_data.items() if value and name not in _NOT_FILTERS}
    if asked.keys() - {*columns, "municipality"}:
        return None
    town = asked.pop("municipality", None)
    where = Q(office=form.office, **asked)
    return Where(where, None if town is None else _towns(by_town.objects.filter(office=form.office), town))


def _towns(totals: Rows, name: str) -> list[str]:
    """As in the lists: the one of that very name, or else those whose name begins so."""
    if not (key := search.municipality_key(name)):
        return []
    if totals.filter(municipality_key=key).aggregate(total=Sum("count"))["total"]:
        return [key]
    beginning = totals.filter(municipality_key__range=(key, key + "z" * 200)).exclude(municipality_key=EVERYWHERE)
    return list(beginning.values_list("municipality_key", flat=True).distinct())


def rows(model: Any, where: Where) -> Rows:
    found = model.objects.filter(where.columns)
    if where.towns is not None:
        return found.filter(municipality_key__in=where.towns)
    return found.filter(municipality_key=EVERYWHERE) if model in (CellTotal, MonthTotal) else found


def summed(totals: Rows, by: Sequence[str], sums: Sequence[str]) -> list[Json]:
    """In the shape that the direct sums of `tallies` have. Totals that have been emptied are left out."""
    found = (dict(zip((*by, *sums), row, strict=True)) for row in totals.values_list(*by).annotate(*map(Sum, sums)))
    return [row for row in found if row["count"]]


def town_names(groups: Iterable[Json]) -> dict[str, str]:
    """ISTAT's name for each key, or else its commonest spelling."""
    spellings: dict[str, Counter[str]] = defaultdict(Counter)
    for group in groups:
        spellings[group["municipality_key"]][group["municipality"]] += group["count"]
    return {key: display_name(max(sorted(counts), key=counts.__getitem__)) for key, counts in spellings.items()}
