"""The real settings, with tasks that misbehave on request."""

from hydro_site.settings import *  # noqa: F403
from hydro_site.settings import INSTALLED_APPS

INSTALLED_APPS = [*INSTALLED_APPS, "tests.jobs.trial"]
