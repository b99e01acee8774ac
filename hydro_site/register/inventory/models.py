"""An office's wells, and the submissions that are about them."""

from django.db import models
from django.utils import timezone
from django.utils.translation import pgettext_lazy

from hydro_site.register.accounts.models import Office
from hydro_site.register.models import Submission


class WellState(models.TextChoices):
    TO_SURVEY = "to_survey", pgettext_lazy("well", "To be surveyed")
    SURVEYED = "surveyed", pgettext_lazy("well", "Surveyed")
    FITTED = "fitted", pgettext_lazy("well", "Fitted")
    CHECKED = "checked", pgettext_lazy("well", "Checked")
    EXEMPT = "exempt", pgettext_lazy("well", "No work needed")


class Figures(models.Model):
    """`flow_after_ls` and `measured_saving_m3_year` are measured, never estimated."""

    owner = models.CharField(max_length=200, blank=True)
    use = models.CharField(max_length=100, blank=True)
    outlet_in = models.FloatField(null=True)
    reducer_in = models.FloatField(null=True)
    flow_before_ls = models.FloatField(null=True)
    flow_after_ls = models.FloatField(null=True)
    estimated_saving_m3_year = models.FloatField(null=True)
    measured_saving_m3_year = models.FloatField(null=True)

    class Meta:
        abstract = True


class Well(Figures):
    """Write it through `store`, which keeps the keys, the search index and the totals in step."""

    office = models.ForeignKey(Office, models.PROTECT, related_name="+", db_index=False)
    code = models.CharField(max_length=60)
    state = models.CharField(max_length=16, choices=WellState, default=WellState.TO_SURVEY)
    municipality = models.CharField(max_length=200, blank=True)
    address = models.CharField(max_length=200, blank=True)
    cadastral_reference = models.CharField(max_length=200, blank=True)
    latitude = models.FloatField(null=True)
    longitude = models.FloatField(null=True)
    note = models.TextField(blank=True)
    updated_at = models.DateTimeField(default=timezone.now)

    code_key = models.CharField(max_length=60)
    municipality_key = models.CharField(max_length=200, blank=True)
    parcel_key = models.CharField(max_length=200, blank=True)
    text_words = models.TextField(blank=True)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["office", "code_key"], name="one_well_a_code")]
        indexes = [
            models.Index(fields=["office", "state", "code_key"], name="well_state"),
            models.Index(fields=["office", "municipality_key", "code_key"], name="well_municipality"),
            models.Index(fields=["office", "municipality_key", "parcel_key"], name="well_parcel"),
            models.Index(fields=["office", "latitude", "longitude"], name="well_position"),
        ]

    def __str__(self) -> str:
        return self.code

    def get_absolute_url(self) -> str:
        return f"/desk/wells/{self.pk}/"


class Visit(Figures):
    """A submission about a well, with the figures of its latest revision."""

    submission = models.OneToOneField(Submission, models.PROTECT, related_name="visit")
    well = models.ForeignKey(Well, models.PROTECT, related_name="visits")
    matched_by = models.CharField(max_length=16)
    is_confirmed = models.BooleanField(default=False)
    work_done = models.CharField(max_length=16, blank=True)

    def __str__(self) -> str:
        return self.matched_by
