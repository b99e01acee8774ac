"""The lists of wells that an office hands to installers. In code such a list is a round, and a well on it a stop."""

from django.conf import settings
from django.db import models
from django.urls import reverse
from django.utils import timezone

from hydro_site.cases.models import Case
from hydro_site.register.accounts.models import Office
from hydro_site.register.inventory.models import Well

__all__ = ["Call", "Round", "Stop"]


class Round(models.Model):
    office = models.ForeignKey(Office, models.PROTECT, related_name="+")
    installer = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="+")
    name = models.CharField(max_length=100)
    note = models.TextField(blank=True)
    officer_name = models.CharField(max_length=150)
    handed_at = models.DateTimeField(default=timezone.now)
    withdrawn_at = models.DateTimeField(null=True)
    request_key = models.CharField(max_length=64, unique=True)

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("rounds:round", args=[self.pk])


class Stop(models.Model):
    round = models.ForeignKey(Round, models.CASCADE, related_name="stops", db_index=False)
    well = models.ForeignKey(Well, models.CASCADE, related_name="+")

    class Meta:
        constraints = [models.UniqueConstraint(fields=["round", "well"], name="one_stop_a_well")]

    def __str__(self) -> str:
        return str(self.well)


class Call(models.Model):
    """A case that was begun from a list. Its code is that office's, and means another well to any other."""

    case = models.OneToOneField(Case, models.CASCADE, related_name="call")
    office = models.ForeignKey(Office, models.PROTECT, related_name="+")
    stop = models.ForeignKey(Stop, models.SET_NULL, null=True, related_name="calls")

    def __str__(self) -> str:
        return str(self.case)
