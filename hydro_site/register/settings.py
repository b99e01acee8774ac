"""The register's share of the settings: accounts, throttling, mail, seals and expiry."""

import re
from datetime import timedelta

import environ

from hydro_site.environment import mail_settings, server_url

_env = environ.Env()

REGISTER_APPS = [
    "hydro_site.register.accounts",
    "hydro_site.register",
    "hydro_site.register.inventory",
    "hydro_site.register.progress",
    "hydro_site.register.rounds",
    "hydro_site.register.seals",
    "axes",
]
REGISTER_MIDDLEWARE = ["axes.middleware.AxesMiddleware"]

AUTH_USER_MODEL = "accounts.User"
AUTHENTICATION_BACKENDS = ["axes.backends.AxesStandaloneBackend", "django.contrib.auth.backends.ModelBackend"]
_VALIDATORS = "django.contrib.auth.password_validation"
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": f"{_VALIDATORS}.MinimumLengthValidator", "OPTIONS": {"min_length": 10}},
    {"NAME": f"{_VALIDATORS}.UserAttributeSimilarityValidator", "OPTIONS": {"user_attributes": ["name", "email"]}},
    {"NAME": f"{_VALIDATORS}.CommonPasswordValidator"},
    {"NAME": f"{_VALIDATORS}.NumericPasswordValidator"},
]
LOGIN_URL = "accounts:sign_in"
LOGOUT_REDIRECT_URL = "cases:home"
PASSWORD_RESET_TIMEOUT = 24 * 3600

# Failures count against the account, not the caller's IP address: an office shares one, and a proxy hides it.
# Someone who is locked out by a stranger gets back in at once by resetting the password.
AXES_LOCKOUT_PARAMETERS = ["username"]
SILENCED_SYSTEM_CHECKS = ["axes.W006"]
AXES_FAILURE_LIMIT = 5
AXES_COOLOFF_TIME = timedelta(minutes=15)
AXES_RESET_ON_SUCCESS = True
AXES_RESET_COOL_OFF_ON_FAILURE_DURING_LOCKOUT = False
AXES_DISABLE_ACCESS_LOG = True
AXES_USERNAME_FORM_FIELD = "username"
AXES_USERNAME_CALLABLE = "hydro_site.register.accounts.throttle.attempted_email"
AXES_CLIENT_IP_CALLABLE = "hydro_site.register.accounts.throttle.no_address"
AXES_LOCKOUT_CALLABLE = "hydro_site.register.accounts.throttle.locked_out"

_MAIL = mail_settings()
globals().update(_MAIL)
# Mail that is written to the log or to a folder reaches nobody, so no link in it could be followed.
CONFIRM_EMAIL = ".smtp." in _MAIL["EMAIL_BACKEND"]
DEFAULT_FROM_EMAIL = _env.str("PORTATA_EMAIL_FROM", default="Portata <portata@localhost>")
EMAIL_TIMEOUT = 20

SIGNER_ROOTS = _env.str("PORTATA_SIGNER_ROOTS", default="")
TIME_STAMP_URL = server_url("PORTATA_TIME_STAMP_URL")
if TIME_STAMP_URL and not re.fullmatch(r"https?://[^/\s]+(/\S*)?", TIME_STAMP_URL):
    raise SystemExit("PORTATA_TIME_STAMP_URL must be an address such as https://user:password@tsa.example.org/")

UNOWNED_CASE_DAYS = _env.int("PORTATA_UNOWNED_CASE_DAYS", default=90)
