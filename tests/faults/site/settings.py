"""The real settings, with some wells counted as long work so that they pass through the workers."""

from hydro_site.settings import *  # noqa: F403
from hydro_site.settings import INSTALLED_APPS

INSTALLED_APPS = [*INSTALLED_APPS, "tests.faults.site"]
