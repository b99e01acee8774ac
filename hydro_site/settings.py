"""Settings. Whatever differs between installations comes from the environment; docs/deployment.md lists it."""

import os
import re
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

import environ

from hydro_site import installation
from hydro_site.environment import server_url
from hydro_site.register.settings import *  # noqa: F403
from hydro_site.register.settings import REGISTER_APPS, REGISTER_MIDDLEWARE

env = environ.Env()

DOMAIN_APPS = ["wells", "gasnet", "sewer", "sewer.station", "sewer.detention", "pumps"]

DATA_DIR = installation.data_dir()
DEBUG = env.bool("PORTATA_DEBUG", default=False)
# `env` would take a value that starts with `$` for the name of another variable.
SECRET_KEY = os.environ.get("PORTATA_SECRET_KEY") or installation.stored_secret_key()

SITE_URL = env.str("PORTATA_URL", default="").rstrip("/")
if SITE_URL and not re.fullmatch(r"https?://[^/?#@]+", SITE_URL):
    raise SystemExit("PORTATA_URL must be an address with no path, such as https://portata.example.org")
ALLOWED_HOSTS = ["localhost", "127.0.0.1", "[::1]", *env.list("PORTATA_ALLOWED_HOSTS", default=[])]
if SITE_URL:
    ALLOWED_HOSTS.append(urlsplit(SITE_URL).hostname or "")
    CSRF_TRUSTED_ORIGINS = [SITE_URL]

_is_https = SITE_URL.startswith("https://")
PROXIES = env.int("PORTATA_PROXIES", default=int(_is_https))
SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https") if PROXIES else None
SECURE_SSL_REDIRECT = SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = LANGUAGE_COOKIE_SECURE = _is_https
SECURE_SSL_HOST = urlsplit(SITE_URL).netloc or None
SECURE_REDIRECT_EXEMPT = ["^health/?$"]
SECURE_HSTS_SECONDS = env.int("PORTATA_HSTS_SECONDS", default=365 * 24 * 3600) if _is_https else 0
SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = True

INSTALLED_APPS = [
    *DOMAIN_APPS,
    "hydro_site.cases",
    *REGISTER_APPS,
    "hydro_site.plan",
    "hydro_site.history",
    "hydro_site.projects",
    "hydro_site.bills",
    "hydro_site.api",
    "hydro_site.jobs",
    "hydro_site.operations",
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
    "crispy_forms",
    "js_lib_leaflet",
    "js_lib_tabulator",
]

MIDDLEWARE = [
    "hydro_site.operations.middleware.arrival",
    "django.middleware.security.SecurityMiddleware",
    "hydro_site.middleware.stated_length",
    "hydro_site.middleware.TextGZipMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "csp.middleware.CSPMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "hydro_site.middleware.language",
    "django.middleware.common.CommonMiddleware",
    "hydro_site.operations.middleware.Limits",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "hydro_site.api.tokens.token_user",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    *REGISTER_MIDDLEWARE,
    "hydro_site.plan.middleware.LeadToPlan",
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
            "builtins": [
                "django.templatetags.i18n",
                "django.templatetags.static",
                "crispy_forms.templatetags.crispy_forms_tags",
                "hydro_site.reports.tags",
                "hydro_site.reports.text_tags",
            ],
            "libraries": {"cases": "hydro_site.cases.tags"},
        },
    }
]
FORM_RENDERER = "hydro_site.intake.rendering.FormRenderer"
CRISPY_TEMPLATE_PACK = "portata"
CRISPY_ALLOWED_TEMPLATE_PACKS = [CRISPY_TEMPLATE_PACK]
CRISPY_FAIL_SILENTLY = False

_database: dict[str, Any] = {"ENGINE": "django.db.backends.sqlite3", "NAME": DATA_DIR / "portata.sqlite3"}
if env.str("DATABASE_URL", default=""):
    _database = env.db_url_config(server_url("DATABASE_URL"))
if _database["ENGINE"].endswith("sqlite3"):
    # Writers queue for the lock at BEGIN instead of failing midway; readers never wait.
    # With the usual 2 MB of cache, a long write spills its pages to the log again and again.
    _pragmas = "PRAGMA journal_mode=WAL; PRAGMA cache_size=-32000"
    _database["OPTIONS"] = {"transaction_mode": "IMMEDIATE", "timeout": 30, "init_command": _pragmas}
else:
    _database["OPTIONS"] = {"connect_timeout": 5, **_database.get("OPTIONS", {})}
DATABASES = {"default": {"CONN_MAX_AGE": 60, "CONN_HEALTH_CHECKS": True, **_database}}
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

# Redis holds nothing that cannot be lost: jobs are rows of the database, and the cache only counts requests.
REDIS_URL = server_url("REDIS_URL")
REDIS_OPTIONS = {"socket_connect_timeout": 1, "socket_timeout": 3}
if REDIS_URL:
    _cache = {"BACKEND": "django.core.cache.backends.redis.RedisCache", "LOCATION": REDIS_URL, "OPTIONS": REDIS_OPTIONS}
    CACHES = {"default": {**_cache, "KEY_PREFIX": "portata"}}

MEDIA_ROOT = Path(env.str("PORTATA_FILES_DIR", default="") or DATA_DIR / "files")
STORAGES = {
    "default": {
        "BACKEND": env.str("PORTATA_STORAGE_BACKEND", default="django.core.files.storage.FileSystemStorage"),
        "OPTIONS": env.json("PORTATA_STORAGE_OPTIONS", default={}),
    },
    "staticfiles": {"BACKEND": "django.contrib.staticfiles.storage.StaticFilesStorage"},
}

JOB_SECONDS = env.int("PORTATA_JOB_SECONDS", default=1800)
JOB_MEGABYTES = env.int("PORTATA_JOB_MEGABYTES", default=2000)
JOB_LEASE_SECONDS = env.int("PORTATA_JOB_LEASE_SECONDS", default=45)
JOBS_PER_CLIENT = env.int("PORTATA_JOBS_PER_CLIENT", default=20)
JOBS_INLINE = False

LANGUAGE_CODE = "it"
LANGUAGES = [("it", "Italiano"), ("en", "English")]
TIME_ZONE = env.str("PORTATA_TIME_ZONE", default="Europe/Rome")
LANGUAGE_COOKIE_AGE = SESSION_COOKIE_AGE = 365 * 24 * 3600

# Static files are served from where they are installed, so no collect step can be forgotten.
STATIC_URL = "/static/"
STATICFILES_DIRS = [installation.ASSET_DIR / "static", ("fonts", installation.font_dir("titillium_web"))]
WHITENOISE_USE_FINDERS = True
WHITENOISE_MIMETYPES = {".ttf": "font/ttf"}

REQUEST_MEGABYTES = env.int("PORTATA_REQUEST_MEGABYTES", default=120)
DATA_UPLOAD_MAX_MEMORY_SIZE = REQUEST_MEGABYTES * 2**20
RATE_LIMIT = env.int("PORTATA_RATE_LIMIT", default=600)
LIVE_EDIT_LIMIT = env.int("PORTATA_LIVE_EDIT_LIMIT", default=1200)
CSRF_FAILURE_VIEW = "hydro_site.errors.stale_form"

MAP_URL = env.str("PORTATA_MAP_URL", default="")
MAP_LAYERS = env.str("PORTATA_MAP_LAYERS", default="")
MAP_ATTRIBUTION = env.str("PORTATA_MAP_ATTRIBUTION", default="")
MAP_MAX_ZOOM = env.int("PORTATA_MAP_MAX_ZOOM", default=19)
_map_host = re.match(r"(https?://[A-Za-z0-9.-]+(?::\d+)?)/\S*$", MAP_URL)
if MAP_URL and not (_map_host and (MAP_LAYERS or all(f"{{{name}}}" in MAP_URL for name in "zxy"))):
    raise SystemExit(
        "PORTATA_MAP_URL must name one host, as https://maps.example.org/{z}/{x}/{y}.png does, "
        "or be a WMS whose layers are in PORTATA_MAP_LAYERS"
    )

CONTENT_SECURITY_POLICY = {
    "DIRECTIVES": {
        "default-src": ["'self'"],
        "img-src": ["'self'", "data:", "blob:", *([_map_host[1]] if _map_host else [])],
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
    "formatters": {"private": {"class": "hydro_site.operations.logs.PrivateFormatter"}},
    "handlers": {"console": {"class": "logging.StreamHandler", "formatter": "private"}},
    "root": {"handlers": ["console"], "level": "WARNING"},
    "loggers": {
        "hydro_site": {"level": env.str("PORTATA_LOG_LEVEL", default="WARNING").upper()},
        "django": {"level": "ERROR"},
        # These put what users sent into the text of their messages.
        "axes": {"level": "CRITICAL"},
        "pypdf": {"level": "CRITICAL"},
        "pyhanko": {"level": "CRITICAL"},
    },
}
