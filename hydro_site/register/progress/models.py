"""What can be worked out again from the wells and the submissions: running totals, and the wells' search index."""

from django.db import models

from hydro_site.register.accounts.models import Office
from hydro_site.register.inventory.models import Well

__all__ = ["EVERYWHERE", "CellTotal", "MonthTotal", "SavingTotal", "TownTotal", "WellWord"]

EVERYWHERE = "*"
"""The `municipality_key` of the rows that sum a whole office."""


class Total(models.Model):
    """Sums are whole numbers, so they never drift. A total is the sum of its lanes: see `totals._lane`."""

    office = models.ForeignKey(Office, models.CASCADE, related_name="+", db_index=False)
    municipality_key = models.CharField(max_length=200)
    state = models.CharField(max_length=16)
    lane = models.SmallIntegerField()
    count = models.IntegerField()

    class Meta:
        abstract = True

    def __str__(self) -> str:
        return f"{self.municipality_key} {self.state}: {self.count}"


def _one_row(name: str, *keys: str) -> list[models.BaseConstraint]:
    return [models.UniqueConstraint(fields=["office", *keys, "state", "lane"], name=name)]


class CellTotal(Total):
    """The wells in a cell of the grid. `north` and `east` sum their coordinates, in millionths of a degree."""

    level = models.SmallIntegerField()
    x = models.IntegerField()
    y = models.IntegerField()
    north = models.BigIntegerField()
    east = models.BigIntegerField()

    class Meta:
        constraints = _one_row("one_cell_total", "level", "municipality_key", "x", "y")


class TownTotal(Total):
    """The wells under one spelling of a municipality. `placed` counts those with a position."""

    municipality = models.CharField(max_length=200)
    placed = models.IntegerField()
    measured = models.IntegerField()
    measured_litres = models.BigIntegerField()
    estimated = models.IntegerField()
    estimated_litres = models.BigIntegerField()

    class Meta:
        constraints = _one_row("one_town_total", "municipality_key", "municipality")


class MonthTotal(Total):
    """The submissions of a month."""

    kind = models.CharField(max_length=40)
    year = models.SmallIntegerField()
    month = models.SmallIntegerField()
    kwh = models.BigIntegerField()

    class Meta:
        constraints = _one_row("one_month_total", "municipality_key", "year", "month", "kind")


class SavingTotal(Total):
    """The submissions that state a saving of water, under one spelling of a municipality."""

    municipality = models.CharField(max_length=200)
    kind = models.CharField(max_length=40)
    litres = models.BigIntegerField()

    class Meta:
        constraints = _one_row("one_saving_total", "municipality_key", "municipality", "kind")


class WellWord(models.Model):
    """A word by which a well is found."""

    office = models.ForeignKey(Office, models.CASCADE, related_name="+", db_index=False)
    well = models.ForeignKey(Well, models.CASCADE, related_name="+")
    word = models.CharField(max_length=40)

    class Meta:
        indexes = [models.Index(fields=["office", "word", "well"], name="well_word")]

    def __str__(self) -> str:
        return self.word
