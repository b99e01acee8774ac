"""Settings. Whatever differs between installations comes from the environment; docs/deployment.md lists it."""

from urllib.parse import urlsplit

import environ

from hydro_site import installation
from hydro_site.register.settings import *  # noqa: F403
from hydro_site.register.settings import REGISTER_APPS, REGISTER_MIDDLEWARE

env = environ.Env()

DOMAIN_APPS = ["wells", "gasnet", "sewer", "sewer.station", "pumps"]

DATA_DIR = installation.data_dir()
DEBUG = env.bool("PORTATA_DEBUG", default=False)
SECRET_KEY = env.str("PORTATA_SECRET_KEY", default="") or installation.stored_secret_key()

SITE_URL = env.str("PORTATA_URL", default="").rstrip("/")
ALLOWED_HOSTS = ["localhost", "127.0.0.1", "[::1]", *env.list("PORTATA_ALLOWED_HOSTS", default=[])]
if SITE_URL:
    ALLOWED_HOSTS.append(urlsplit(SITE_URL).hostname or "")
    CSRF_TRUSTED_ORIGINS = [SITE_URL]

INSTALLED_APPS = [
    *DOMAIN_APPS,
    "hydro_site.cases",
    *REGISTER_APPS,
    "hydro_site.offline",
    "hydro_site.guides",
    "hydro_site.drawing",
    "hydro_site.intake.tables",
    "hydro_site",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.messages",
    "django.contrib.sessions",
    "django.contrib.staticfiles",
    "django.forms",
    "js_lib_tabulator",
]

MIDDLEWARE = [
    "django.middleware.security.SecurityMiddleware",
    "hydro_site.middleware.TextGZipMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "csp.middleware.CSPMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "hydro_site.middleware.language",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    *REGISTER_MIDDLEWARE,
]

ROOT_URLCONF = "hydro_site.urls"
WSGI_APPLICATION = "hydro_site.wsgi.application"

TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [installation.ASSET_DIR / "templates"],
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
            ],
            "builtins": ["django.templatetags.i18n", "django.templatetags.static", "hydro_site.reports.tags"],
            "libraries": {"cases": "hydro_site.cases.tags"},
        },
    }
]
FORM_RENDERER = "hydro_site.intake.rendering.FormRenderer"

DATABASES = {
    "default": {
        "ENGINE": "django.db.backends.sqlite3",
        "NAME": DATA_DIR / "portata.sqlite3",
        # Writers queue for the lock at BEGIN instead of failing midway; readers never wait.
        "OPTIONS": {"transaction_mode": "IMMEDIATE", "timeout": 30, "init_command": "PRAGMA journal_mode=WAL"},
    }
}
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"
MEDIA_ROOT = DATA_DIR / "files"

LANGUAGE_CODE = "it"
LANGUAGES = [("it", "Italiano"), ("en", "English")]
TIME_ZONE = env.str("PORTATA_TIME_ZONE", default="Europe/Rome")
LANGUAGE_COOKIE_AGE = SESSION_COOKIE_AGE = 365 * 24 * 3600

# Static files are served from where they are installed, so no collect step can be forgotten.
STATIC_URL = "/static/"
STATICFILES_DIRS = [installation.ASSET_DIR / "static", ("fonts", installation.font_dir("titillium_web"))]
WHITENOISE_USE_FINDERS = True

DATA_UPLOAD_MAX_MEMORY_SIZE = 100 * 1024 * 1024
CSRF_FAILURE_VIEW = "hydro_site.errors.stale_form"
CONTENT_SECURITY_POLICY = {
    "DIRECTIVES": {
        "default-src": ["'self'"],
        "img-src": ["'self'", "data:", "blob:"],
        "style-src": ["'self'", "'unsafe-inline'"],
        "object-src": ["'none'"],
        "base-uri": ["'none'"],
        "form-action": ["'self'"],
        "frame-ancestors": ["'none'"],
    }
}

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "handlers": {"console": {"class": "logging.StreamHandler"}},
    "root": {"handlers": ["console"], "level": "WARNING"},
    # A warning about a request would carry its path, and a case's path is its key.
    "loggers": {"django": {"level": "ERROR"}, "pypdf": {"level": "CRITICAL"}},
}
