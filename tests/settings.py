import os
import tempfile
from pathlib import Path

from hydro_site import catalogs

_data_dir = tempfile.TemporaryDirectory(prefix="portata-tests-")
os.environ["PORTATA_DATA_DIR"] = _data_dir.name
os.environ["PORTATA_SECRET_KEY"] = "tests"
catalogs.compile_stale(Path(__file__).resolve().parent.parent)

from hydro_site.settings import *  # noqa: E402, F403
from hydro_site.settings import DATA_DIR, DATABASES  # noqa: E402

# A file, unlike a database in memory, can be shared with the live server's threads and with other processes.
if DATABASES["default"]["ENGINE"].endswith("sqlite3"):
    DATABASES["default"]["TEST"] = {"NAME": DATA_DIR / "test.sqlite3"}
    DATABASES["default"]["OPTIONS"]["init_command"] += "; PRAGMA synchronous=OFF"
DATABASES["default"]["CONN_MAX_AGE"] = 0
JOBS_INLINE = True
RATE_LIMIT = 0
PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
WHITENOISE_AUTOREFRESH = True
