"""Secrets reach the settings as they were typed."""

import json
import subprocess
import sys

import pytest
from redis.connection import parse_url

from tests.servers import ROOT, own_environment

PRINT = "import json, sys, hydro_site.settings as s; print(json.dumps([getattr(s, name) for name in sys.argv[1:]]))"


def start(*names, **variables):
    command = [sys.executable, "-c", PRINT, *names]
    return subprocess.run(command, cwd=ROOT, env=own_environment(**variables), capture_output=True, text=True)


def settings(*names, **variables):
    run = start(*names, **variables)
    assert run.stderr == ""
    return json.loads(run.stdout)


@pytest.mark.parametrize("key", ["$k3y-of-ours", "$PATH"])
def test_a_secret_key_may_start_with_a_dollar(tmp_path, key):
    assert settings("SECRET_KEY", PORTATA_SECRET_KEY=key, PORTATA_DATA_DIR=tmp_path) == [key]


@pytest.mark.parametrize(
    ("typed", "password"), [("pa#ss", "pa#ss"), ("12#34", "12#34"), ("a/b?c@d:[e]+", "a/b?c@d:[e]+"), ("a%23b", "a#b")]
)
def test_a_mail_password_may_hold_any_sign(typed, password):
    names = "EMAIL_HOST_USER", "EMAIL_HOST_PASSWORD", "EMAIL_HOST", "EMAIL_PORT"
    found = settings(*names, PORTATA_EMAIL_URL=f"smtp+tls://ufficio@example.org:{typed}@localhost:587")
    assert found == ["ufficio@example.org", password, "localhost", 587]


def test_the_passwords_of_the_database_and_of_redis_may_hold_a_hash():
    addresses = {"DATABASE_URL": "postgres://u:pa#ss@localhost/db", "REDIS_URL": "redis://:pa#ss@localhost/0"}
    databases, redis = settings("DATABASES", "REDIS_URL", **addresses)
    assert (databases["default"]["PASSWORD"], parse_url(redis)["password"]) == ("pa#ss", "pa#ss")


@pytest.mark.parametrize("address", ["smtp://user:hunter2", "smpt://user:hunter2@localhost", "smtp://user:hunter2@"])
def test_a_wrong_mail_address_is_named_and_its_password_is_not(address):
    run = start(PORTATA_EMAIL_URL=address)
    assert run.returncode == 1
    assert run.stderr.startswith("PORTATA_EMAIL_URL must") and "hunter2" not in run.stderr
