"""The tie between a basin and the outfall that feeds it."""

from django.db import models

from hydro_site.cases.models import Case
from sewer.links import NetworkLink

__all__ = ["Link"]


class Link(NetworkLink):
    basin = models.OneToOneField(Case, models.CASCADE, related_name="area_link")
    network = models.ForeignKey(Case, models.CASCADE, related_name="basin_links")
    takes_rain = models.BooleanField(default=True, help_text="Whether the rain too is the network's.")
