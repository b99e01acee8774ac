"""An office's wells, and the submissions that are about them."""

from django.db import models
from django.dispatch import Signal
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from hydro_site.register.accounts.models import Office
from hydro_site.register.models import Submission

merging = Signal()
"""Sent with the wells `merged` and `survivor` before the first is removed, for whatever else refers to it."""


class WellState(models.TextChoices):
    TO_SURVEY = "to_survey", pgettext_lazy("well", "To be surveyed")
    SURVEYED = "surveyed", pgettext_lazy("well", "Surveyed")
    FITTED = "fitted", pgettext_lazy("well", "Fitted")
    CHECKED = "checked", pgettext_lazy("well", "Checked")
    EXEMPT = "exempt", pgettext_lazy("well", "No work needed")


USES = {"domestic": _("Domestic"), "ornamental": pgettext_lazy("use of a well", "Ornamental")}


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
    given = models.JSONField(default=dict, blank=True)
    """For each field that a visit or a measurement sets: the office's own value, then the one set."""

    code_key = models.CharField(max_length=60)
    municipality_key = models.CharField(max_length=200, blank=True)
    parcel_key = models.CharField(max_length=200, blank=True)
    text_words = models.TextField(blank=True)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["office", "code_key"], name="one_well_a_code")]
        indexes = [
            models.Index(fields=["office", "state", "code_key"], name="well_state"),
            models.Index(fields=["office", "use", "code_key"], name="well_use"),
            models.Index(fields=["office", "municipality_key", "code_key"], name="well_municipality"),
            models.Index(fields=["office", "municipality_key", "parcel_key"], name="well_parcel"),
            models.Index(fields=["office", "latitude", "longitude"], name="well_position"),
        ]

    def __str__(self) -> str:
        return self.code

    def get_absolute_url(self) -> str:
        return f"/desk/wells/{self.pk}/"

    @property
    def use_title(self) -> str:
        return str(USES.get(self.use, self.use))


class Visit(Figures):
    """A submission about a well, with the figures of its latest revision.

    It has no `well` while its match is in `doubt`, or once the well that it made went with its rejection.
    """

    submission = models.OneToOneField(Submission, models.PROTECT, related_name="visit")
    well = models.ForeignKey(Well, models.PROTECT, null=True, related_name="visits")
    matched_by = models.CharField(max_length=16)
    is_confirmed = models.BooleanField(default=False)
    doubt = models.CharField(max_length=16, blank=True)
    work_done = models.CharField(max_length=16, blank=True)
    work_date = models.DateField(null=True)
    expected_flow_ls = models.FloatField(null=True)
    """What the work should leave."""
    code = models.CharField(max_length=60, blank=True, db_index=True)
    """The code that the submitter gave, as a key."""
    position_accuracy_m = models.FloatField(null=True)
    site_digest = models.CharField(max_length=64, blank=True)
    """Of the evidence that it was matched on, to tell when a correction changes that."""
    is_unread = models.BooleanField(default=False)
    """Its frozen case could not be read, so it has no figures."""

    class Meta:
        indexes = [models.Index(fields=["submission"], condition=~models.Q(doubt=""), name="visit_in_doubt")]

    def __str__(self) -> str:
        return self.matched_by


class FormerCode(models.Model):
    """The code of a well that was merged or renamed. It goes on finding the well."""

    office = models.ForeignKey(Office, models.PROTECT, related_name="+", db_index=False)
    well = models.ForeignKey(Well, models.CASCADE, related_name="former_codes")
    code_key = models.CharField(max_length=60)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["office", "code_key"], name="one_well_a_former_code")]

    def __str__(self) -> str:
        return self.code_key


class Measurement(models.Model):
    """A flow that the office measured itself."""

    well = models.ForeignKey(Well, models.CASCADE, related_name="measurements")
    day = models.DateField()
    flow_ls = models.FloatField()
    after_work = models.BooleanField()
    """Whether the office knew of a fitting when it recorded this. A dated statement of work overrules it."""
    actor_name = models.CharField(max_length=150)
    note = models.CharField(max_length=200, blank=True)

    def __str__(self) -> str:
        return f"{self.flow_ls} l/s"


class Change(models.Model):
    """A line of a well's log. See `history.py`."""

    well = models.ForeignKey(Well, models.CASCADE, related_name="changes")
    at = models.DateTimeField(default=timezone.now)
    actor_name = models.CharField(max_length=150, blank=True)
    what = models.TextField()
    details = models.JSONField(default=dict, blank=True)

    def __str__(self) -> str:
        return self.what
