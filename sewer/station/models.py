"""The tie between a lift station and the outfall or the pumped reach that feeds it."""

from django.db import models

from hydro_site.cases.models import Case
from sewer.links import NetworkLink


class Link(NetworkLink):
    station = models.OneToOneField(Case, models.CASCADE, related_name="inflow_link")
    network = models.ForeignKey(Case, models.CASCADE, related_name="station_links")
    is_reach = models.BooleanField(default=False, help_text="Whether `outfall` names a pumped reach instead.")
