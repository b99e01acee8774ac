"""The real settings, with one more route: a view that does nothing."""

from hydro_site.settings import *  # noqa: F403

ROOT_URLCONF = "tests.benchmarks.bare_site.urls"
