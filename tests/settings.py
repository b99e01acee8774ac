from hydro_site.settings import *  # noqa: F403

SECRET_KEY = "tests"
